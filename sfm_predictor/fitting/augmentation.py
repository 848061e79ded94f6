"""The examples that a recording gives: its own, and those of its altered copies."""

import dataclasses
import math
import zlib
from collections.abc import Iterator

import numpy as np

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.degrading import Tracker, degraded
from sfm_predictor.fitting.examples import Examples, collect
from sfm_predictor.fitting.metadata import Metadata
from sfm_predictor.scene.scene import Scene

# The examples that are kept of all recordings together, and the most of one.
ALL_EXAMPLES, MOST_OF_ONE = 240_000, 60_000
# A copy's weight at most, and the examples that are kept of it. Degraded ones are many, and small.
COPY_WEIGHT, COPY_EXAMPLES = 0.3, 4500
DEGRADED_WEIGHT, DEGRADED_EXAMPLES = 0.13, 1800
# A degraded copy for each of these rates, in Hz, takes turns at these metres of noise.
RATES, NOISES = (10, 15, 2.5, 7.5, 10, 5, 2.5, 20, 1.2), (0.008, 0.02, 0.04, 0.1)
# It is a stretch with about this many seconds of tracks.
DEGRADED_TRACK_TIME = 800
# Seconds: between the frames of a thinned copy, and of a restarted one's memory at most.
THINNED_PERIOD, RESTARTED_FOR = 0.4, 180


def examples_of(
    recorded: Recorded, about: Metadata, share: float, seed: int, until: float = math.inf
) -> Iterator[Examples]:
    """`share` is the recording's of all their weight. Nothing from `until` on is used."""
    most = min(max(math.ceil(share * ALL_EXAMPLES), COPY_EXAMPLES), MOST_OF_ONE)
    memory, places = about.memory, about.places and about.memory
    recorded = recorded if about.standing else recorded.without_fixed_things()
    yield collect(recorded, about.weight, until, most, memory, places)
    recorded = recorded.before(until)
    if not any(len(track) > 2 for track in recorded.tracks.values()):
        return
    # Seeded by name, so that a recording's copies do not depend on which others there are.
    rng = np.random.default_rng([seed, zlib.crc32(recorded.name.encode())])
    first, last = recorded.observations[0].stamp, recorded.observations[-1].stamp

    def of_copy(copy: Recorded, memory: bool = memory) -> Examples:
        weight = min(COPY_WEIGHT, about.weight / 2)
        return collect(copy, weight, math.inf, COPY_EXAMPLES, memory, places and memory)

    if "noisy" in about.copies:
        yield of_copy(recorded.with_noise(rng.uniform(0.02, 0.15)))
    if "hurried" in about.copies:
        hurried = _hurried(recorded)
        yield of_copy(hurried if about.standing else hurried.without_fixed_things())
    if "thinned" in about.copies:
        period = np.median(np.diff(np.unique([one.stamp for one in recorded.observations])))
        frames = recorded.observations[:: max(round(THINNED_PERIOD / period), 1)]
        yield of_copy(recorded._replace(observations=frames), memory=False)
    for start in (first, (first + last) / 2) if "restarted" in about.copies else ():
        yield of_copy(recorded._replace(scene=Scene()).between(start, start + RESTARTED_FOR))
    if "degraded" in about.copies:
        tracked = sum(track[-1, 0] - track[0, 0] for track in recorded.tracks.values())
        seconds = (last - first) * min(DEGRADED_TRACK_TIME / tracked, 1)
        weight = min(DEGRADED_WEIGHT, about.weight / 4)
        for number, tracker in enumerate(_any_trackers(rng)):
            copy, remembers = degraded(recorded, tracker, rng, seconds), memory and number % 3 == 0
            yield collect(
                copy, weight, math.inf, DEGRADED_EXAMPLES, remembers, places and remembers
            )


def _any_trackers(rng: np.random.Generator) -> Iterator[Tracker]:
    for turn, rate in enumerate(RATES, int(rng.integers(len(NOISES)))):
        yield Tracker(
            rate=rate * rng.uniform(0.8, 1.2),
            noise=NOISES[turn % len(NOISES)] * rng.uniform(0.7, 1.4),
            hurry=rng.choice([1, 1, 1, 1.2, 1.7]),
            track_time=rng.choice([2, 4, 10, 100]),
            clutter=rng.choice([0, 0, 0.3, 0.8]),
        )


def _hurried(recorded: Recorded) -> Recorded:
    """Hardly anyone in most recordings runs, so twice the speed stands for those who do."""
    frames = (dataclasses.replace(one, stamp=one.stamp / 2) for one in recorded.observations[::2])
    return Recorded.of(recorded.name, None, ((frame, Pose2D()) for frame in frames))
