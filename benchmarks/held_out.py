"""Trains the weights that each leave some recordings out, to score those recordings with."""

import functools
import hashlib
import multiprocessing
from collections.abc import Collection
from pathlib import Path

from benchmarks.public_data import (
    CYCLISTS,
    ENCOUNTERS,
    ETH_UCY,
    OUTDOOR,
    SOURCES,
    data_folder,
    load,
    path_of,
)
from sfm_predictor import Config
from sfm_predictor.fitting.augmentation import examples_of
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.metadata import Metadata, read_metadata, source_of
from sfm_predictor.fitting.simulated import simulated_examples
from sfm_predictor.settings.ros_file import parameter_file
from sfm_predictor.settings.weights import SHIPPED, weights_beside

ROOT = Path(__file__).parent.parent
KEPT = ROOT / "config/benchmark"
# The tables that each file leaves out: a scene of ETH/UCY, or else a site, a source of trackers and
# a kind of encounter. The shipped weights leave out whatever recordings.yaml does not list.
LEFT_OUT = {
    "without_thor1": ("thor1", "frontal"),
    "without_magni_a": ("magni_a", "offices_walkers", "obstruction"),  # which has its walks
    "without_citr": (*SOURCES["citr"], "corner"),
    "without_zara": ("zara1", "zara2", "zara3", *SOURCES["vru"], CYCLISTS, "crossing"),
    "without_navware13": ("navware13", "dut_intersection", *ENCOUNTERS),  # these share a room
    **ETH_UCY,
}
# For a scene of ETH/UCY, its other scenes count this many times, and alone teach belief and blend.
ALIKE = 4
SEED = 0
_examples: dict[str, list[Examples]] = {}


def file_of(name: str) -> Path:
    """Those of ETH/UCY are kept. The others are made when they are needed."""
    return (KEPT if name in ETH_UCY else _made_folder()) / f"{name}.yaml"


@functools.cache
def _made_folder() -> Path:
    """A new one whenever the shipped weights or the trainer change."""
    sources = SHIPPED, *sorted((ROOT / "sfm_predictor/fitting").rglob("*.py"))
    digest = hashlib.sha256(b"".join(one.read_bytes() for one in sources)).hexdigest()[:8]
    return ROOT / "out/benchmark" / digest


def fitted_without(table: str) -> Config:
    """With the first file that leaves the table out. If none does, the defaults."""
    name = next((name for name, tables in LEFT_OUT.items() if table in tables), None)
    return Config.load(file_of(name)) if name else Config()


def train_missing(data: Path, names: Collection[str] = LEFT_OUT) -> None:
    if missing := [name for name in names if not file_of(name).exists()]:
        train_all(data, missing)


def train_all(data: Path, names: Collection[str]) -> None:
    forking = multiprocessing.get_context("fork")
    with forking.Pool() as pool:
        collected = pool.map(functools.partial(_collect, data), _metadata(), chunksize=1)
    _examples.update(
        zip(_metadata(), collected, strict=True), simulated=[*simulated_examples(SEED)]
    )
    with forking.Pool(maxtasksperchild=1) as pool:  # made now, so that it inherits the examples
        pool.map(functools.partial(_train, data), names, chunksize=1)
    _examples.clear()


@functools.cache
def _metadata() -> dict[str, Metadata]:
    return {Path(name).stem: one for name, one in read_metadata(KEPT / "recordings.yaml").items()}


def _collect(data: Path, table: str) -> list[Examples]:
    about, total = _metadata()[table], sum(one.weight for one in _metadata().values())
    return [*examples_of(load(data, table), about, about.weight / total, SEED)]


def _train(data: Path, name: str) -> None:
    from sfm_predictor.fitting.training import train  # the benchmarks may not need PyTorch

    tables = [table for table in _metadata() if table not in LEFT_OUT[name]]
    sets = []
    for table in (*tables, "simulated"):
        for examples in _examples[table]:
            if name in ETH_UCY and examples.teaches_places:
                alike = table in OUTDOOR
                weight = examples.weight * (ALIKE if alike else 1)
                examples = examples._replace(weight=weight, teaches_places=alike)
            sets.append(examples)
    sources = [source_of(path_of(data, table), _metadata()[table]) for table in tables]
    fitted, weights = train(sets, sources, None, SEED)
    path = file_of(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    weights.save(weights_beside(path))
    comment = f"Trained on the public recordings but for {', '.join(LEFT_OUT[name])}."
    fitted = fitted._replace(estimators=weights_beside(path).name)
    values = {f"fitted.{key}": one for key, one in fitted.rounded().items()}
    path.write_text(parameter_file(comment, values), encoding="utf-8")
    print(f"wrote {path}", flush=True)


if __name__ == "__main__":
    train_all(data_folder(__doc__), LEFT_OUT)
