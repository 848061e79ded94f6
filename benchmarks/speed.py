"""Rewrites the tables of speed in docs/speed.md. Run it on an idle machine."""

import contextlib
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jupedsim as jps
import numpy as np

from benchmarks import pages
from benchmarks.live.rig import POSES, running
from examples.sampling_planner import manoeuvres
from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.arrays import Floats
from sfm_predictor.geometry import Pose2D
from sfm_predictor.messages.encoders import encode_pose_array
from sfm_predictor.recordings.writers import open_mcap
from sfm_predictor.ros.process import ros_running
from sfm_predictor.ros.round_trip import keep_dds_local
from sfm_predictor.scene.occupancy import OccupancyMap


class Streams:
    """Two opposed streams on a square, one person to 4 m². Whoever leaves is replaced."""

    def __init__(self, count: int) -> None:
        rng, columns = np.random.default_rng(0), int(np.ceil(count**0.5))
        self.side = 2 * count**0.5
        cells = np.column_stack(np.divmod(np.arange(count), columns))
        self.starts = (cells + rng.uniform(0.2, 0.8, (count, 2))) * self.side / columns
        self.velocities = np.outer(
            rng.choice([-1, 1], count) * rng.uniform(1.1, 1.5, count), [1, 0]
        )

    def at(self, t: float) -> tuple[list[int], Floats]:
        laps, x = np.divmod(self.starts[:, 0] + t * self.velocities[:, 0], self.side)
        y = self.starts[:, 1] + 0.3 * np.sin(0.5 * t + np.arange(len(x)))
        return (np.arange(len(x)) + len(x) * np.abs(laps).astype(int)).tolist(), np.column_stack(
            [x, y]
        )

    def hall(self) -> Scene:
        """A map with side walls and nine pillars, and three exits at each end."""
        occupied = np.zeros((round((self.side + 4) / 0.05),) * 2, bool)
        occupied[:20] = occupied[-20:] = True
        quarters = [len(occupied) * k // 4 for k in (1, 2, 3)]
        for row in quarters:
            for column in quarters:
                occupied[row : row + 10, column : column + 10] = True
        exits = {f"{x} {k}": [x, self.side * k / 4] for x in (0, self.side) for k in (0.6, 2, 3.4)}
        return Scene(map=OccupancyMap(occupied, 0.05, Pose2D(-2, -2)), destinations=exits)


def median_ms(work: Callable[[int], Any], repeats: int) -> float:
    times = []
    for repeat in range(repeats):
        began = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - began)
    return 1e3 * float(np.median(times))


def watched(
    count: int, seconds: float, hall: bool = False, **changes: Any
) -> tuple[Predictor, Streams]:
    streams = Streams(count)
    changes.setdefault("modes", 20)
    predictor = Predictor(Config(**changes), streams.hall() if hall else None)
    for t in np.arange(-seconds, 0, 0.4):
        predictor.observe(t, *streams.at(1000 + t))
    predictor.predict()
    return predictor, streams


def ours(count: int, seconds: float = 4, hall: bool = False, **changes: Any) -> float:
    """The mean over blocks of 1.2 s, which hold the learning and auditing that some frames do."""
    predictor, streams = watched(count, seconds, hall, **changes)
    frames = [streams.at(1000 + tick / 10) for tick in range(60)]

    def block(repeat: int) -> None:
        for tick in range(12 * repeat, 12 * repeat + 12):
            predictor.observe(tick / 10, *frames[tick])
            predictor.predict()

    return median_ms(block, 5) / 12


def jupedsim(count: int) -> float:
    """48 iterations alone, without building the simulation or reading it out."""
    streams, times = Streams(count), []
    for _ in range(9):
        low, high = -30.0, streams.side + 30
        corners = [(low, low), (high, low), (high, high), (low, high)]
        simulation = jps.Simulation(model=jps.SocialForceModel(), geometry=corners, dt=0.02)
        stage = simulation.add_direct_steering_stage()
        journey = simulation.add_journey(jps.JourneyDescription([stage]))
        for (x, y), (vx, _) in zip(streams.starts, streams.velocities, strict=True):
            parameters = jps.SocialForceModelAgentParameters(
                position=(x, y),
                velocity=(vx, 0),
                journey_id=journey,
                stage_id=stage,
                desired_speed=abs(vx),
                radius=0.2,
            )
            simulation.agent(simulation.add_agent(parameters)).target = (x + 15 * vx, y)
        times.append(median_ms(lambda _, one=simulation: one.iterate(48), 1))  # type: ignore[misc]
    return float(np.median(times))


def pysocialforce(count: int, folder: str) -> float:
    with contextlib.ExitStack() as stack:  # importing it opens a log file, and turns on debug logs
        stack.callback(os.chdir, Path.cwd())
        os.chdir(folder)
        import pysocialforce as library
    logging.getLogger().setLevel(logging.WARNING)
    streams = Streams(count)
    state = np.hstack(
        [streams.starts, streams.velocities, streams.starts + 15 * streams.velocities]
    )
    return median_ms(lambda _: library.Simulator(state.copy()).step(48), 3)


def core(folder: str) -> None:
    sizes = (20, 100, 1000)
    results = {
        "`full`, open floor": [ours(n) for n in sizes],
        "`full`, open floor, two threads": [ours(n, threads=2) for n in sizes],
        "`full`, map, six destinations and a full site memory": [
            ours(n, 200, hall=True) for n in sizes
        ],
        "`full`, open floor, the default 6 modes": [ours(n, modes=6) for n in sizes],
        "`constant_velocity`, one mode": [
            ours(n, model="constant_velocity", modes=1) for n in sizes
        ],
        "JuPedSim 1.4.2, social force, one rollout": [jupedsim(n) for n in sizes],
    }
    rows: list[list[object]] = [[name, *times] for name, times in results.items()]
    rows.append(
        ["PySocialForce, one rollout", *(pysocialforce(n, folder) for n in sizes[:2]), "not run"]
    )
    pages.publish("speed.md", "core", pages.table(["ms, for this many people", *sizes], rows))


def risk() -> float:
    predictor, streams = watched(20, 4)
    forecast, rng = predictor.predict(), np.random.default_rng(0)
    middle = np.full(2, streams.side / 2)
    paths = np.vstack(
        [manoeuvres(middle, middle + rng.normal(0, 9, 2), forecast.times) for _ in range(7)]
    )[:1000]
    return median_ms(lambda _: forecast.risk(paths), 15)


def replay_pace(folder: str) -> float:
    streams, bag, seconds = Streams(20), Path(folder, "a.mcap"), 600
    with open_mcap(bag) as writer:
        for tick in range(1, 10 * seconds):
            writer.write(
                "/legs",
                POSES,
                tick * 10**8,
                encode_pose_array(tick * 10**8, "odom", streams.at(tick / 10)[1]),
            )
    command = [sys.executable, "-m", "sfm_predictor", "replay", str(bag), "-o", f"{folder}/a.csv"]
    return (
        1e3
        * seconds
        / median_ms(lambda _: subprocess.run(command, check=True, capture_output=True), 1)
    )


def live(folder: str) -> None:
    rows = []
    for title in ("the first time", "after that"):
        began = time.perf_counter()
        with running(environment={"NUMBA_CACHE_DIR": folder}) as rig:
            rig.await_first_answer()
            rows.append(
                [f"Start to first forecast, {title}", f"{time.perf_counter() - began:.1f} s"]
            )
    for people in (20, 100):
        with running(listen=("forecast",)) as rig:
            rig.await_first_answer()
            rig.walk(people, 3)
            median, worst = np.percentile(rig.walk(people, 20), [50, 99]) * 1e3
            rows.append(
                [
                    f"Frame sent to `~/paths` received, {people} people: median, 99th percentile",
                    f"{median:.1f}, {worst:.1f} ms",
                ]
            )
            if people == 100:
                rows.append(["The node's memory at 100 people", f"{rig.megabytes():.0f} MB"])
                rig.spin(2)
                for title, wait in (
                    ("with the tracker silent", lambda: rig.spin(8)),
                    ("with empty frames at 10 Hz", lambda: rig.walk(0, 8)),
                ):
                    before = rig.cpu_seconds()
                    wait()
                    rows.append(
                        [f"Its CPU {title}", f"{(rig.cpu_seconds() - before) / 8:.1%} of a core"]
                    )
    rows.append(
        [
            "`replay` to CSV: ten minutes of 20 people at 10 Hz",
            f"{replay_pace(folder):.0f} times real time",
        ]
    )
    rows.append(
        ["`risk`: 1,000 paths from the midst of 20 people with 20 modes", f"{risk():.1f} ms"]
    )
    pages.publish("speed.md", "live", pages.table(["Measure", "Result"], rows))


if __name__ == "__main__":
    keep_dds_local()
    with tempfile.TemporaryDirectory() as scratch, ros_running():
        core(scratch)
        live(scratch)
