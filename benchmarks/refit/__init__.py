"""Rebuilds every shipped fitted value: the defaults, and those in config/benchmark."""

from pathlib import Path

from benchmarks.public_data import ETH_UCY, INDOOR, OUTDOOR, SOURCES, TRACKED
from sfm_predictor import Config

HELD_OUT = Path(__file__).parents[2] / "config/benchmark"
LOBBY, STEADY = "simulated lobby", "simulated steady walkers"
EVERYTHING = (*OUTDOOR, *INDOOR, *TRACKED, LOBBY, STEADY)
# Each of these files leaves out a site and a source of trackers' output.
LEFT_OUT = {
    "without_thor1": ("thor1", *SOURCES["lcas"]),
    "without_magni_a": ("magni_a", *SOURCES["pets"]),
    "without_atc_10h": ("atc_10h", *SOURCES["citr"]),
    "without_navware13": ("navware13", *SOURCES["drones"]),
    "without_zara": ("zara1", "zara2", "zara3", *SOURCES["vru"]),  # all three are of one street
}
# The tables that each file is fitted on.
FOLDS = {
    name: tuple(table for table in EVERYTHING if table not in without)
    for name, without in (LEFT_OUT | ETH_UCY).items()
}
# For a scene of ETH/UCY, its other scenes count this many times, and alone teach belief and blend.
ALIKE = 4


def fitted_without(table: str) -> Config:
    """With the first file that leaves the table out. If none does, the defaults."""
    name = next((name for name, tables in FOLDS.items() if table not in tables), None)
    return Config.load(HELD_OUT / f"{name}.yaml") if name and table in EVERYTHING else Config()
