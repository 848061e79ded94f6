"""The node and the commands, each in a process of its own."""

import functools
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import pages
from benchmarks.live.rig import POSES, Rig, encode_pose_array, running
from benchmarks.speed.crowds import Streams, median_ms, watched
from examples.sampling_planner import manoeuvres
from sfm_predictor.messages.wire.names import TF_TYPE
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.ros.interfaces import is_installed

Row = tuple[str, str]
IDLE_TIME = 20
# A child's `ru_maxrss` starts at its parent's, so the command reports its own peak.
COMMAND = """
from sfm_predictor.cli.main import main
assert not main()
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def risk() -> float:
    predictor, streams = watched(20, 4)
    forecast, rng = predictor.predict(), np.random.default_rng(0)
    middle = np.full(2, streams.side / 2)
    paths = np.vstack(
        [manoeuvres(middle, middle + rng.normal(0, 9, 2), forecast.times) for _ in range(7)]
    )[:1000]
    return median_ms(lambda: forecast.risk(paths), 15)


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
    return seconds / _timed("replay", str(bag), "-o", f"{folder}/a.csv")[0]


def _tracks_of_an_hour(folder: str) -> str:
    streams, table = Streams(20), Path(folder, "hour.csv")
    with table.open("w") as file:
        file.write("t,id,x,y\n")
        for tick in range(36_000):
            rows = zip(*streams.at(tick / 10), strict=True)
            file.writelines(f"{tick / 10},{one},{x:.3f},{y:.3f}\n" for one, (x, y) in rows)
    return "{:.1f} s, {:.0f} MB".format(*_timed("tracks", str(table), "-o", f"{folder}/a.csv"))


def _timed(*arguments: str) -> tuple[float, float]:
    """The median seconds and megabytes of three runs of a command, start-up included."""
    command, runs = [sys.executable, "-c", COMMAND, *arguments], []
    for _ in range(3):
        began = time.perf_counter()
        kilobytes = int(subprocess.check_output(command).split()[-1])
        runs.append((time.perf_counter() - began, kilobytes / 1e3))
    seconds, megabytes = np.median(runs, axis=0)
    return seconds, megabytes


def starts(folder: str) -> Iterator[Row]:
    own, made = ({"NUMBA_CACHE_DIR": f"{folder}/{name}"} for name in ("own", "made"))
    compiling = [sys.executable, "-m", "sfm_predictor", "compile"]
    subprocess.run(compiling, env=os.environ | made, check=True)
    for title, cache in (("the first time", own), ("after that", own), ("after `compile`", made)):
        began = time.perf_counter()
        with running(environment=cache) as rig:
            rig.await_first_answer()
            yield f"Start to first forecast, {title}", f"{time.perf_counter() - began:.1f} s"
            if title == "the first time":
                rig.await_the_model()
                yield "Straight lines, that time, until", f"{time.perf_counter() - began:.0f} s"


def _delays() -> Iterator[Row]:
    for people in (20, 100):
        with running(listen=("forecast",)) as rig:
            rig.await_first_answer()
            rig.walk(people, 3)
            median, worst = np.percentile(rig.walk(people, 30), [50, 99]) * 1e3
            title = f"Frame sent to `~/paths` received, {people} people: median, 99th percentile"
            yield title, f"{median:.1f}, {worst:.1f} ms"
            if people == 100:
                yield "The node's memory at 100 people", f"{rig.megabytes():.0f} MB"


def _load(rig: Rig, wait: Callable[[float], Any]) -> str:
    wait(3)
    before, began = rig.cpu_seconds(), time.perf_counter()
    wait(IDLE_TIME)
    return f"{100 * (rig.cpu_seconds() - before) / (time.perf_counter() - began):.1f} %"


def _idling() -> Iterator[Row]:
    with running(listen=("forecast",)) as rig:
        rig.await_first_answer()
        yield "Share of a core with nobody around: the tracker silent", _load(rig, rig.spin)
        yield ("The same, with empty frames at 10 Hz", _load(rig, functools.partial(rig.walk, 0)))
        if is_installed(TF_TYPE):
            rig.send_transforms(rate=50)
            title = "The same, with the tracker silent and `/tf` at 50 Hz"
            yield title, _load(rig, rig.spin)
    with running(command=[sys.executable, "-m", "benchmarks.live.echo"]) as rig:
        rig.await_first_answer()
        title = "For comparison, a bare rclpy node that answers empty frames"
        yield title, _load(rig, functools.partial(rig.walk, 0))


def publish(folder: str) -> None:
    rows = [*starts(folder), *_delays(), *_idling()]
    rows += [
        (
            "`replay` to CSV: ten minutes of 20 people at 10 Hz",
            f"{replay_pace(folder):.0f} times real time",
        ),
        ("`tracks`: a table of an hour of the same", _tracks_of_an_hour(folder)),
        ("`risk`: 1,000 paths from the midst of 20 people with 20 modes", f"{risk():.1f} ms"),
    ]
    pages.publish("speed.md", "live", pages.table(["Measure", "Result"], rows))
