"""The C++ library's time for a sampling planner's paths, beside Python's."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks import pages
from benchmarks.speed.crowds import median_ms, watched
from sfm_predictor import Forecast
from sfm_predictor.base.arrays import Floats

LIBRARY = Path(__file__).parents[2] / "cpp"
PATHS, PEOPLE, TOP_SPEED = 1000, 20, 1.2
FLAGS = ("-O3", "-fno-trapping-math")


def build(source: str, folder: Path, *flags: str) -> Path:
    program = folder / Path(source).stem
    command = ["c++", "-std=c++17", f"-I{LIBRARY}/include", *FLAGS, *flags]
    subprocess.run([*command, LIBRARY / source, "-o", program], check=True)
    return program


def ask(
    program: Path, forecast: Forecast, plans: Sequence[Floats], radius: float, calls: int = 1
) -> tuple[Floats, float]:
    """A row of the chance, the person's index and the time for each plan; and a call's ms."""
    origin, spread = forecast.positions[0], forecast.covariances
    columns = np.broadcast_arrays(
        *np.moveaxis(forecast.modes - origin, -1, 0),
        forecast.weights[..., None],
        *(spread[..., row, column] for row, column in ((0, 0), (0, 1), (1, 1))),
        forecast.radii[:, None, None],
    )
    words = [*origin, len(forecast.ids), len(forecast.times), *forecast.times, columns[0].size]
    words += [*np.stack(columns, -1).flat, radius, len(plans)]
    words += [word for plan in plans for word in (len(plan), *np.ravel(plan))]
    text = " ".join(map(str, words))
    done = subprocess.run([program, str(calls)], input=text, capture_output=True, text=True)
    if done.returncode:
        raise ValueError(done.stderr)
    *answers, ms = map(float, done.stdout.split())
    return np.reshape(answers, (-1, 3)), ms


def arcs(start: Floats, count: int, times: Floats) -> list[Floats]:
    """Of any speed and turn, as a sampling planner tries them."""
    rng = np.random.default_rng(0)
    speeds, turns = rng.uniform(0, TOP_SPEED, (count, 1)), rng.normal(0, 0.4, (count, 1))
    moves = speeds * np.diff(times, prepend=0) * np.exp(1j * turns * times)
    places = complex(*start) + moves.cumsum(axis=1)
    return [np.column_stack([times, one.real, one.imag]) for one in places]


def publish() -> None:
    predictor, streams = watched(PEOPLE, 4, modes=6)
    forecast = predictor.predict()
    plans = arcs(np.full(2, streams.side / 2), PATHS, forecast.times)
    with tempfile.TemporaryDirectory() as folder:
        portable, native = (
            ask(build("test/answer.cpp", Path(folder), *flags), forecast, plans, 0.5, 201)[1]
            for flags in ((), ("-march=native",))
        )
    python = median_ms(lambda: forecast.path_risk(plans), 11)
    pages.publish(
        "speed.md",
        "paths",
        f"{PATHS:,} paths from the middle of {PEOPLE} people take {native:.2f} ms in C++ with "
        f"`{' '.join(FLAGS)} -march=native`, {portable:.2f} ms without the last flag, and "
        f"{python:.0f} ms in Python.",
    )
