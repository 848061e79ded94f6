"""The rows of the tables, and many drives at once."""

import contextlib
import copy
import functools
import json
import multiprocessing
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from benchmarks.driving.bare_laser import BareLaser
from benchmarks.driving.crowds import Crowd, People
from benchmarks.driving.drive import CRITIC, GRIDS, WATCHING, Outcome, Robot, drive, watch
from benchmarks.driving.foresight import Foresight, Kalman, Ours, Tracked, Truth, config_for
from benchmarks.driving.measures import Measures
from benchmarks.driving.places import crowd_of
from benchmarks.driving.robots import Platform
from benchmarks.driving.sensors import Tracker
from benchmarks.driving.stack import Stack
from benchmarks.driving.wheels import Wheels
from sfm_predictor.base.arrays import Floats
from sfm_predictor.guard.limiter import GuardConfig, Limiter
from sfm_predictor.messages.outgoing.topics import Output
from sfm_predictor.ros.round_trip import keep_dds_local
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.settings.nav2_recipe import with_forecasts
from sfm_predictor.settings.ros_file import RosFile

# m/s², the best of those tried at the places for tuning.
ACCELERATION_NOISE = 0.3


class Row(NamedTuple):
    outputs: tuple[Output, ...] = ()
    source: str = ""  # "ours", "laser", "kalman", "truth", or none
    guarded: bool = False
    platform: Platform = Platform()
    controller: Mapping[str, Any] | None = None  # changes to the recipe

    def key(self, seed: int) -> str:
        return f"{self.platform.name}; {self.source}; {self.guarded}; {seed}"

    def parameters(self, folder: Path) -> Path:
        path = folder / "nav2.yaml"
        path.write_text(_parameters(self.platform, self.outputs))
        file = RosFile(path)
        for name, value in (self.controller or {}).items():
            file.nodes("controller_server")[0].set(f"FollowPath.{name}", value)
        path.write_text(file.text())
        return path

    def settings(self) -> Settings:
        radius = max(self.platform.radius, Config().robot_radius)
        return Settings.from_parameters(
            {"robot_radius": radius, "robot_speed": self.platform.speed}
        )

    def foresight(self, crowd: Crowd, past: list[People], seed: int) -> Foresight | None:
        tracker = Tracker(seed, crowd.walls)
        if self.source == "laser":
            return BareLaser(crowd, config_for(crowd.values), past, seed)
        if self.source == "kalman":
            return Tracked(tracker, Kalman(ACCELERATION_NOISE))
        if self.source == "truth":
            return Tracked(tracker, Truth(crowd, tracker))
        return Tracked(tracker, Ours(crowd)) if self.source else None


STOCK_NAV2, WITH_GRIDS, WITH_CRITIC = Row(), Row(GRIDS, "ours"), Row(CRITIC, "ours")


@functools.cache
def _parameters(platform: Platform, outputs: tuple[Output, ...]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        platform.write_parameters(path := Path(folder, "nav2.yaml"))
        if not {*outputs} & {*GRIDS, *CRITIC}:
            return path.read_text()
        return with_forecasts(path, critic=CRITIC[0] in outputs)


def drive_all(
    program: Path, data: Path, rows: Sequence[Row], seeds: Sequence[int], log: Path
) -> Floats:
    """Rows, seeds, `Measures`. Those that are in the `log` are not driven again.

    There is a Nav2 on each core, each on a DDS domain of its own.
    """
    log.parent.mkdir(exist_ok=True)
    with log.open("a+") as file, multiprocessing.Pool(initializer=keep_dds_local) as pool:
        file.seek(0)
        done = dict(map(json.loads, file))
        jobs = [(seed, [one for one in rows if one.key(seed) not in done]) for seed in seeds]
        work = functools.partial(_drive_each, program, data)
        for found in tqdm(pool.imap_unordered(work, jobs), total=len(jobs), unit="seed"):
            file.writelines(f"{json.dumps(one)}\n" for one in found.items())
            file.flush()
            done |= found
    return np.array([[done[row.key(seed)] for seed in seeds] for row in rows], float)


def _drive_each(program: Path, data: Path, job: tuple[int, list[Row]]) -> dict[str, Measures]:
    seed, rows = job
    crowd = crowd_of(data, seed, WATCHING)
    past = watch(crowd) if rows else []
    return {row.key(seed): drive_once(program, row, crowd, past, seed).measures for row in rows}


def drive_once(program: Path, row: Row, crowd: Crowd, past: list[People], seed: int) -> Outcome:
    crowd = copy.deepcopy(crowd)
    with started(program, row, crowd) as robot:
        return drive(robot, row.platform.footprint, crowd, past, row.foresight(crowd, past, seed))


@contextlib.contextmanager
def started(program: Path, row: Row, crowd: Crowd) -> Iterator[Robot]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Stack(program, row.parameters(Path(folder))) as stack,
    ):
        wheels = Wheels(
            row.platform, Limiter(GuardConfig()) if row.guarded else None, stack.monitor
        )
        yield Robot(stack, crowd, row.outputs, row.settings(), wheels)
