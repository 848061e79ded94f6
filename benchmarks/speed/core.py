"""A forecast's time beside other libraries'."""

import functools
from collections.abc import Callable

import numpy as np
from tqdm import trange

from benchmarks import pages
from benchmarks.speed.crowds import timer
from benchmarks.speed.rivals import jupedsim, pysocialforce
from sfm_predictor.base.arrays import Floats

SIZES = (20, 100, 1000)
ROUNDS = 9


def _timers(count: int) -> dict[str, Callable[[], float]]:
    return {
        "Open floor": timer(count, modes=6),
        "With a map, six destinations and a full site memory": timer(count, hall=True, modes=6),
        "Open floor, 20 modes": timer(count),
        "Open floor, 20 modes, two threads": timer(count, threads=2),
        "Open floor, 20 modes, with the robot's plan": timer(count, planned=[True]),
        "The same, and again without it, as for Nav2": timer(count, planned=[True, False]),
        "`model: constant_velocity`, one mode": timer(count, model="constant_velocity", modes=1),
        "JuPedSim 1.4.2, social force": functools.partial(jupedsim, count),
    }


def _rounds(count: int) -> dict[str, Floats]:
    """Taken in turns, so that a slow spell of the machine falls on all alike."""
    timers = _timers(count)
    rounds = [[run() for run in timers.values()] for _ in trange(ROUNDS, desc=f"{count} people")]
    return dict(zip(timers, np.transpose(rounds), strict=True))


def publish(folder: str) -> None:
    ms = {count: _rounds(count) for count in SIZES}
    rows = [
        [name, *(f"{np.median(ms[n][name]):.2f} ({ms[n][name].min():.2f})" for n in SIZES)]
        for name in ms[100]
    ]
    slowest = [f"{pysocialforce(n, folder):.0f}" for n in SIZES[:2]]
    rows.append(["PySocialForce", *slowest, "not run"])
    pages.publish("speed.md", "core", pages.table(["ms, for this many people", *SIZES], rows))
