"""Simulated examples of what recordings seldom hold, for training from scratch."""

from collections.abc import Iterator

import numpy as np

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.augmentation import COPY_EXAMPLES, COPY_WEIGHT
from sfm_predictor.fitting.degrading import Tracker, degraded
from sfm_predictor.fitting.examples import Examples, collect
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import Simulator
from sfm_predictor.scene.scene import Scene
from sfm_predictor.tracking.observation import Observation

# The lobby has both walls and given destinations. The demo's own seed is left out.
LOBBY_SEEDS = (1, 2)
# A simulator's people keep a velocity exactly, with little or no noise, and change it at once.
STEADY_NOISES = (0,) * 7 + (0.001, 0.002, 0.005, 0.01, 0.02, 0.02, 0.03, 0.05)
STEADY_RATES = (10, 30, 5, 15, 10, 2.5, 20)
STEADY_SECONDS, STEADY_WEIGHT, STEADY_EXAMPLES = 40, 0.12, 2500


def simulated_examples(seed: int) -> Iterator[Examples]:
    for number in LOBBY_SEEDS:
        lobby = simulated("lobby", number).with_noise(0.02 * number)
        yield collect(lobby, COPY_WEIGHT, most=COPY_EXAMPLES)
    rng = np.random.default_rng(seed)
    for number, noise in enumerate(STEADY_NOISES):
        tracker = Tracker(STEADY_RATES[number % len(STEADY_RATES)], noise, track_time=12, sway=0)
        seen = degraded(_steady_walkers(rng), tracker, rng, STEADY_SECONDS)
        yield collect(seen, STEADY_WEIGHT, most=STEADY_EXAMPLES, memory=False, teaches_places=False)


def simulated(name: str, seed: int) -> Recorded:
    scenario = Scenario.load(name)
    ticks = Simulator(scenario, seed).run()
    frames = ((Observation.of(one.time, one.ids, one.positions), Pose2D()) for one in ticks)
    return Recorded.of(f"simulated {name}", scenario.scene, frames)


def _steady_walkers(rng: np.random.Generator) -> Recorded:
    times, tracks = np.arange(0, STEADY_SECONDS, 0.05), {}
    for person in range(80):
        legs = np.cumsum(rng.random(len(times)) < 0.05 / 15)
        count, fast = legs[-1] + 1, rng.random() < 0.15
        speeds = rng.uniform(2, 8, count) if fast else rng.uniform(0.3, 2, count)
        speeds *= rng.random(count) > 0.15
        velocities = speeds * np.exp(1j * rng.normal(0, 1, count).cumsum())
        places = 1000 * person + 0.05 * velocities[legs].cumsum()
        tracks[person] = np.column_stack([times, places.real, places.imag])
    return Recorded("simulated steady walkers", Scene(), [], tracks)
