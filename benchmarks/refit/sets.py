"""The examples that everything is fitted on."""

import dataclasses
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.public_data import (
    INDOOR,
    OUTDOOR,
    REPEATING,
    SOURCES,
    TRACKED,
    as_tracked,
    load,
    path_of,
)
from benchmarks.refit import LOBBY, STEADY
from benchmarks.refit.degrading import Tracker, degraded
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.examples import Examples, collect
from sfm_predictor.scene.scene import Scene
from sfm_predictor.simulation.scenario import Scenario
from sfm_predictor.simulation.simulator import Simulator
from sfm_predictor.tracking.observation import Observation

# thor1 is the only small indoor space with a true map. The others are long, or few of their kind.
WEIGHTS = {"thor1": 2.0, "magni_a": 2.0, "atc_10h": 2.0, "lcas": 2.0, "dut_intersection": 1.5}
WEIGHTS |= dict.fromkeys(SOURCES["vru"], 0.6) | {"univ1": 1.5, "univ3": 1.5, "navware13": 2.0}
NOISY = {"zara1": 0.02, "zara2": 0.1, "zara3": 0.05, "univ3": 0.07, "uni_examples": 0.15}
# Hardly anyone in the public sets runs, so copies at twice the speed stand for those who do.
HURRIED = ("hotel", "zara1", "zara3", "univ3")
# The tables that are clean enough to degrade, and the seconds of each that make one copy.
DEGRADED = {
    **dict.fromkeys(("hotel", "zara1", "zara2", "zara3", "uni_examples", "thor1"), 120),
    **dict.fromkeys(("magni_a", "citr_people", "citr_cart", "dut_intersection"), 150),
    **dict.fromkeys(("univ1", "univ3"), 30),
    **dict.fromkeys(("sind_changchun", "sind_chongqing"), 300),
    **dict.fromkeys(SOURCES["vru"], 900),
}
COPIES = 8
# A simulator's people keep a velocity exactly, with little or no noise, and change it at once.
STEADY_NOISES = (0,) * 7 + (0.001, 0.002, 0.005, 0.01, 0.02, 0.02, 0.03, 0.05)


class Recipe(NamedTuple):
    table: str
    kind: str = "as it is"
    number: int = 0

    @property
    def teaches_places(self) -> bool:
        """Whether the belief and the blend are fitted on it too."""
        return (
            self.kind not in ("degraded", "thinned", "steady")
            and self.table not in REPEATING + SOURCES["vru"]
        )


def recipes() -> Iterator[Recipe]:
    yield from map(Recipe, OUTDOOR + INDOOR + TRACKED)
    yield from (Recipe(table, "noisy") for table in NOISY)
    yield from (Recipe(table, "hurried") for table in HURRIED)
    # The tables at 2.5 Hz were smoothed by their authors, and a slow tracker's output is not.
    yield from (Recipe(table, "thinned") for table in (*TRACKED[1:], "navware13"))
    # A robot is often new to a place, so some examples have a memory of only a few minutes.
    yield from (Recipe("magni_a", "new", start) for start in (0, 900))
    # No public set has both walls and given destinations. The demo's own seed is left out.
    yield from (Recipe(LOBBY, "simulated", seed) for seed in (1, 2))
    yield from (Recipe(STEADY, "steady", seed) for seed in range(len(STEADY_NOISES)))
    for index, table in enumerate(DEGRADED):
        yield from (Recipe(table, "degraded", index * COPIES + copy) for copy in range(COPIES))


def examples_of(data: Path, recipe: Recipe) -> Examples:
    table, kind, number = recipe
    if kind == "simulated":
        return collect(_lobby(number).with_noise(0.02 * number), 0.3, most=4000)
    if kind == "steady":
        rate, noise = (10, 30, 5, 15, 10, 2.5, 20)[number % 7], STEADY_NOISES[number]
        copy = degraded(_steady(number), Tracker(rate, noise, track_time=12, sway=0), number, 40)
        return collect(copy, 0.12, most=2500, memory=False)
    recorded, memory = _table(data, table), table not in REPEATING
    if kind == "noisy":
        return collect(recorded.with_noise(NOISY[table]), 0.3, most=5000)
    if kind == "hurried":
        return collect(_hurried(recorded), 0.3, most=4000)
    if kind == "new":
        start = recorded.observations[0].stamp + number
        return collect(load(data, table, False).between(start, start + 180), 0.3)
    if kind == "degraded":
        copy = degraded(recorded, _any_tracker(number), number, DEGRADED[table])
        return collect(copy, 0.13, most=1800, memory=memory and number % 3 == 0)
    if kind == "thinned":
        return collect(_thinned(recorded), 0.3, most=4000, memory=False)
    weight = WEIGHTS.get(table, 1.0)
    return collect(recorded, weight, most=round(8000 * weight), memory=memory)


@functools.lru_cache(1)
def _table(data: Path, name: str) -> Recorded:
    with_truth = path_of(data, name).with_suffix(".truth.csv").exists()
    return as_tracked(data, name) if with_truth else load(data, name)


def _any_tracker(seed: int) -> Tracker:
    rng = np.random.default_rng([seed, 1])
    return Tracker(
        rate=(10, 15, 2.5, 7.5, 10, 5, 2.5, 20)[seed % COPIES] * rng.uniform(0.8, 1.2),
        noise=(0.008, 0.02, 0.04, 0.1)[(seed + seed // COPIES) % 4] * rng.uniform(0.7, 1.4),
        hurry=rng.choice([1, 1, 1, 1.2, 1.7]),
        track_time=rng.choice([2, 4, 10, 100]),
        clutter=rng.choice([0, 0, 0.3, 0.8]),
    )


def _hurried(recorded: Recorded) -> Recorded:
    frames = (dataclasses.replace(one, stamp=one.stamp / 2) for one in recorded.observations[::2])
    return Recorded.of(recorded.name, None, ((frame, Pose2D()) for frame in frames))


def _thinned(recorded: Recorded) -> Recorded:
    period = np.median(np.diff([one.stamp for one in recorded.observations]))
    return recorded._replace(observations=recorded.observations[:: round(0.4 / period)])


def _steady(seed: int) -> Recorded:
    rng, times, tracks = np.random.default_rng([seed, 2]), np.arange(0, 40, 0.05), {}
    for person in range(80):
        legs = np.cumsum(rng.random(len(times)) < 0.05 / 15)
        count, fast = legs[-1] + 1, rng.random() < 0.15
        speeds = (rng.uniform(2, 8, count) if fast else rng.uniform(0.3, 2, count)) * (
            rng.random(count) > 0.15
        )
        velocities = speeds * np.exp(1j * rng.normal(0, 1, count).cumsum())
        places = 1000 * person + 0.05 * velocities[legs].cumsum()
        tracks[person] = np.column_stack([times, places.real, places.imag])
    return Recorded(STEADY, Scene(), [], tracks)


def _lobby(seed: int) -> Recorded:
    lobby = Scenario.load("lobby")
    frames = (
        (Observation.of(one.time, one.ids, one.positions), Pose2D())
        for one in Simulator(lobby, seed).run()
    )
    return Recorded.of(LOBBY, lobby.scene, frames)
