"""The rows of the tables, and many drives at once."""

import contextlib
import copy
import functools
import multiprocessing
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from benchmarks.driving.crowds import Crowd, People
from benchmarks.driving.drive import CRITIC, GRIDS, WATCHING, Outcome, Robot, drive, watch
from benchmarks.driving.foresight import Foresight, Kalman, Ours, Truth
from benchmarks.driving.measures import Measures
from benchmarks.driving.places import crowd_of
from benchmarks.driving.robots import Platform
from benchmarks.driving.sensors import Tracker
from benchmarks.driving.stack import Stack
from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.outgoing.topics import Output
from sfm_predictor.ros.round_trip import keep_dds_local
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.settings.nav2_recipe import with_forecasts
from sfm_predictor.settings.ros_file import RosFile

# m/s², the best of those tried at the places for tuning.
ACCELERATION_NOISE = 0.3


class Row(NamedTuple):
    outputs: tuple[Output, ...] = ()
    source: str = ""  # "ours", "kalman", "truth", or none
    platform: Platform = Platform()
    controller: Mapping[str, Any] | None = None  # changes to the recipe
    predictor: Mapping[str, Any] | None = None  # and to the node's parameters

    def parameters(self, folder: Path) -> Path:
        path = folder / "nav2.yaml"
        self.platform.write_parameters(path)
        if {*self.outputs} & {*GRIDS, *CRITIC}:
            path.write_text(with_forecasts(path, critic=CRITIC[0] in self.outputs))
        file = RosFile(path)
        for name, value in (self.controller or {}).items():
            file.nodes("controller_server")[0].set(f"FollowPath.{name}", value)
        path.write_text(file.text())
        return path

    def settings(self) -> Settings:
        radius = max(self.platform.radius, Config().robot_radius)
        usual = {"robot_radius": radius, "robot_speed": self.platform.speed}
        return Settings.from_parameters({**usual, **(self.predictor or {})})

    def foresight(self, crowd: Crowd, tracker: Tracker) -> Foresight | None:
        if self.source == "kalman":
            return Kalman(ACCELERATION_NOISE)
        if self.source == "truth":
            return Truth(crowd, tracker)
        changes = {k: v for k, v in (self.predictor or {}).items() if hasattr(Config, k)}
        radius = self.settings().config.robot_radius
        return Ours(crowd, **{"robot_radius": radius} | changes) if self.source else None


STOCK_NAV2, WITH_GRIDS, WITH_CRITIC = Row(), Row(GRIDS, "ours"), Row(CRITIC, "ours")


def drive_all(program: Path, data: Path, rows: Sequence[Row], seeds: Iterable[int]) -> Floats:
    """Rows, seeds, `Measures`. There is a Nav2 on each core, each on a DDS domain of its own."""
    seeds, work = list(seeds), functools.partial(_drive_each, program, data, rows)
    with multiprocessing.Pool(initializer=keep_dds_local) as pool:
        done = list(tqdm(pool.imap(work, seeds), total=len(seeds), unit="seed"))
    return np.array(done, float).swapaxes(0, 1)


def _drive_each(program: Path, data: Path, rows: Sequence[Row], seed: int) -> list[Measures]:
    crowd = crowd_of(data, seed, WATCHING)
    past = watch(crowd)
    return [drive_once(program, row, crowd, past, seed).measures for row in rows]


def drive_once(program: Path, row: Row, crowd: Crowd, past: list[People], seed: int) -> Outcome:
    crowd, tracker = copy.deepcopy(crowd), Tracker(seed, crowd.walls)
    with started(program, row, crowd) as robot:
        return drive(
            robot, row.platform.radius, crowd, past, tracker, row.foresight(crowd, tracker)
        )


@contextlib.contextmanager
def started(program: Path, row: Row, crowd: Crowd) -> Iterator[Robot]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(program, row.parameters(Path(folder))) as stack,
    ):
        yield Robot(stack, crowd, row.outputs, row.settings())
