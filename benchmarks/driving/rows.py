"""The rows of the table and the places that each drives through, and many drives at once."""

import contextlib
import functools
import multiprocessing
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.driving import crowds
from benchmarks.driving.drive import CRITIC, GRIDS, WATCHING, Outcome, drive
from benchmarks.driving.foresight import Foresight, Kalman, Ours, Truth
from benchmarks.driving.sensors import Tracker
from benchmarks.driving.stack import Stack, stock_text
from sfm_predictor.messages.outgoing.topics import Output
from sfm_predictor.ros.round_trip import keep_dds_local
from sfm_predictor.settings.nav2_recipe import with_forecasts
from sfm_predictor.settings.ros_file import RosFile

# Each with the values that were fitted without it.
TABLES = {
    "zara1": "zara1",
    "zara2": "zara2",
    "univ3": "univ",
    "hotel": "hotel",
    "magni_a": "without_magni_a",
}
LAYOUTS = {"hall": crowds.HALL, "corridor": crowds.CORRIDOR, "doorway": crowds.DOORWAY}
PLACES = (*TABLES, *LAYOUTS)


class Row(NamedTuple):
    outputs: tuple[Output, ...] = ()
    source: str = ""  # a model of ours, "kalman" or "truth"
    controller: Mapping[str, Any] | None = None  # changes to the recipe
    acceleration_noise: float = 0.0  # of the Kalman filter

    def parameters(self, folder: Path) -> Path:
        path, critic = folder / "nav2.yaml", CRITIC[0] in self.outputs
        path.write_text(stock_text())
        if self.outputs:
            path.write_text(with_forecasts(path, critic))
        file = RosFile(path)
        for name, value in (self.controller or {}).items():
            file.nodes("controller_server")[0].set(f"FollowPath.{name}", value)
        path.write_text(file.text())
        return path

    def foresight(self, crowd: crowds.Crowd, tracker: Tracker) -> Foresight | None:
        if self.source == "kalman":
            return Kalman(self.acceleration_noise)
        if self.source == "truth":
            return Truth(crowd, tracker)
        return Ours(crowd, self.source) if self.source else None


STOCK_NAV2, WITH_GRIDS, WITH_CRITIC = Row(), Row(GRIDS, "full"), Row(CRITIC, "full")


def place_of(seed: int) -> str:
    return PLACES[seed % len(PLACES)]


def crowd_of(data: Path, seed: int) -> crowds.Crowd:
    if (place := place_of(seed)) in LAYOUTS:
        return crowds.Reacting(LAYOUTS[place], seed)
    return crowds.Replayed(data, place, TABLES[place], seed, WATCHING)


class Drives:
    """A Nav2 on each core, each on a DDS domain of its own."""

    def __init__(self, program: Path, data: Path) -> None:
        self._program, self._data = program, data
        self._pool = multiprocessing.Pool(initializer=keep_dds_local)

    def __call__(self, row: Row, seeds: Iterable[int], filming: bool = False) -> list[Outcome]:
        work = functools.partial(_by_seed, self._program, self._data, row, filming)
        return self._pool.map(work, seeds, chunksize=1)


def _by_seed(program: Path, data: Path, row: Row, filming: bool, seed: int) -> Outcome:
    outcome = drive_once(program, row, crowd_of(data, seed), seed)
    return outcome if filming else outcome._replace(film=[])


def drive_once(
    program: Path, row: Row, crowd: crowds.Crowd, seed: int, watching: float = WATCHING
) -> Outcome:
    tracker = Tracker(seed, crowd.walls)
    with started(program, row) as stack:
        return drive(stack, crowd, tracker, row.foresight(crowd, tracker), row.outputs, watching)


@contextlib.contextmanager
def started(program: Path, row: Row) -> Iterator[Stack]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(program, row.parameters(Path(folder))) as stack,
    ):
        yield stack
