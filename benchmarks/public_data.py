"""The public tables, and which of them belong to one site."""

import argparse
from pathlib import Path

import numpy as np

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.recordings.recording import Reading, open_recording
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.tracking.observation import Observation

ETH_UCY = {
    "eth": ("eth",),
    "hotel": ("hotel",),
    "univ": ("univ1", "univ3"),
    "zara1": ("zara1",),
    "zara2": ("zara2",),
}
OUTDOOR = ("eth", "hotel", "univ1", "univ3", "zara1", "zara2", "zara3", "uni_examples")
INDOOR = ("thor1", "magni_a", "atc_10h", "navware13")
# Trackers' raw output, by source.
SOURCES = {
    "lcas": ("lcas",),
    "pets": ("pets_tracker", "pets_matched"),
    "vru": ("vru_moving", "vru_starting", "vru_stopping", "vru_waiting"),
    "citr": ("citr_people", "citr_cart"),
    "drones": ("dut_intersection", "sind_changchun", "sind_chongqing"),
}
TRACKED = tuple(table for tables in SOURCES.values() for table in tables)
# Never fitted: their terms allow benchmarking only.
CIRCLES = ("circle_5m_8", "circle_5m_16", "circle_10m_32")
# Their people repeat one walk, which a site memory would learn by heart.
REPEATING = SOURCES["citr"] + CIRCLES


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of public recordings: see docs/data.md")
    data: Path = parser.parse_args().data
    if not (data / "tracks").is_dir():
        parser.error(f"{data} has no folder 'tracks': see docs/data.md")
    return data


def path_of(data: Path, name: str) -> Path:
    return data / ("robot" if name in TRACKED + CIRCLES else "tracks") / f"{name}.csv"


def load(data: Path, name: str, with_scene: bool = True) -> Recorded:
    path = path_of(data, name)
    described = path.with_suffix(".scene.yaml")
    scene = Scene.load(described) if with_scene and described.exists() else None
    frames = open_recording(path, Reading(), Settings()).frames()
    return Recorded.of(name, scene, ((frame.observation, Pose2D()) for frame in frames))


def as_tracked(data: Path, name: str) -> Recorded:
    """With the tracker's own ids, and the true places where a table has them beside it."""
    path = path_of(data, name)
    known = path.with_suffix(".truth.csv")
    seen, truth = (
        np.loadtxt(one, delimiter=",", skiprows=1)
        for one in (path, known if known.exists() else path)
    )
    frames = [
        Observation.of(rows[0, 0], rows[:, 1].astype(int), rows[:, 2:])
        for rows in np.split(seen, np.flatnonzero(np.diff(seen[:, 0])) + 1)
    ]
    tracks = {int(one): truth[truth[:, 1] == one][:, [0, 2, 3]] for one in np.unique(truth[:, 1])}
    return Recorded(name, Scene(), frames, tracks)
