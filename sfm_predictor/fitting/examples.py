"""Replays recordings once, and keeps the evidence at each moment beside what happened next."""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.parallel import joined
from sfm_predictor.evaluation.truth import Recorded, next_arrival
from sfm_predictor.inference.infer import Evidence
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.settings.config import Config

MOST_EXAMPLES = 6000
# The truth is kept at these times ahead, and the first twelve are fitted.
AHEAD = 0.4 * np.arange(1, 31)
NEAR_FUTURE = 12


class Examples(NamedTuple):
    """From one recording. The evidence is in runs, each with one set of destinations."""

    name: str
    weight: float
    runs: list[Evidence]
    frames: Ints  # the rest have a row for each person of each frame
    futures: Floats  # along and across the heading, at AHEAD; NaN once the track has ended
    arrivals: Ints  # the next destination, D for elsewhere, or UNKNOWN

    def complete(self) -> Bools:
        return np.isfinite(self.futures[:, NEAR_FUTURE - 1, 0])


def collect(recorded: Recorded, weight: float = 1.0, until: float = math.inf) -> Examples:
    """Only what happened before `until` is used, as evidence or as truth."""
    pipeline = Pipeline(Config(constants={"audit": 0}), recorded.scene)
    observations = [one for one in recorded.observations if one.stamp < until]
    keep_one_in = max(sum(len(one.positions) for one in observations) // MOST_EXAMPLES, 1)
    kept: list[tuple[Evidence, float, tuple[Any, ...]]] = []
    for index, observation in enumerate(observations):
        pipeline.observe(observation)
        if index % keep_one_in == 0 and len(observation.positions):
            tracks = pipeline.tracker.visible()
            ids = pipeline.tracker.identities.labels(tracks.serials.tolist())
            kept.append((pipeline.evidence(tracks), pipeline.tracker.stamp, ids))
    if not kept:
        return Examples(
            recorded.name,
            weight,
            [],
            np.zeros(0, int),
            np.zeros((0, len(AHEAD), 2)),
            np.zeros(0, int),
        )
    runs = [
        _one_run([one for one, _, _ in run])
        for _, run in itertools.groupby(kept, lambda one: id(one[0].goals.routes))
    ]
    counts = [len(ids) for _, _, ids in kept]
    stamps = np.repeat([stamp for _, stamp, _ in kept], counts)
    people = np.concatenate([ids for _, _, ids in kept])
    motion = joined([run.motion for run in runs])
    times = stamps[:, None] + AHEAD
    moves = (
        recorded.positions(people, np.where(times < until, times, np.inf))
        - motion.positions[:, None]
    )
    x, y = motion.heading.T[..., None]
    futures = np.stack(
        [x * moves[..., 0] + y * moves[..., 1], x * moves[..., 1] - y * moves[..., 0]], axis=-1
    )
    goals = [run.goals.routes.goals for run in runs for _ in run.motion.speed]
    arrivals = [
        next_arrival(track[(track[:, 0] >= stamp) & (track[:, 0] < until), 1:], places)
        for track, stamp, places in zip(
            map(recorded.tracks.__getitem__, people), stamps, goals, strict=True
        )
    ]
    return Examples(
        recorded.name,
        weight,
        runs,
        np.repeat(np.arange(len(kept)), counts),
        futures,
        np.array(arrivals),
    )


def _one_run(frames: list[Evidence]) -> Evidence:
    social = joined([one.social for one in frames])
    counts = [len(one.motion.speed) for one in frames]
    first_rows = np.repeat(np.cumsum(counts) - counts, counts)[:, None]
    return frames[-1]._replace(
        motion=joined([one.motion for one in frames]),
        social=social._replace(
            friends=np.where(social.friends < 0, -1, social.friends + first_rows)
        ),
        precedents=joined([one.precedents for one in frames]),
    )
