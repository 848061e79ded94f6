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
OPEN = "`full`, open floor"
HALL = "`full`, map, six destinations and a full site memory"
JUPEDSIM = "JuPedSim 1.4.2, social force, one rollout"


def _timers(count: int) -> dict[str, Callable[[], float]]:
    return {
        OPEN: timer(count),
        f"{OPEN}, two threads": timer(count, threads=2),
        HALL: timer(count, hall=True),
        f"{OPEN}, the default 6 modes": timer(count, modes=6),
        "`constant_velocity`, one mode": timer(count, model="constant_velocity", modes=1),
        JUPEDSIM: functools.partial(jupedsim, count),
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
    rows.append(["PySocialForce, one rollout", *slowest, "not run"])
    pages.publish("speed.md", "core", pages.table(["ms, for this many people", *SIZES], rows))
    ours = ms[100][OPEN]
    pairs = [
        ("100 people, against JuPedSim", ours, ms[100][JUPEDSIM], "1, with 0.25 the aim"),
        ("With map and memory, against the open floor", ms[100][HALL], ours, "2"),
        ("1,000 people against 100", ms[1000][OPEN], ours, "12"),
    ]
    ratios = [
        [title, np.median(over) / np.median(under), over.min() / under.min(), target]
        for title, over, under, target in pairs
    ]
    header = ["Ratio", "Of the medians", "Of the fastest", "Target"]
    pages.publish("speed.md", "ratios", pages.table(header, ratios))
