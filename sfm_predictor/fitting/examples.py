"""Replays recordings once, and keeps the evidence at each moment beside what happened next."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.truth import Recorded, next_arrival
from sfm_predictor.inference.infer import Evidence, in_the_world
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.obstacles import NO_OBSTACLES
from sfm_predictor.scene.walls import NO_WALLS
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.motion import Motion

MOST_EXAMPLES = 6000
# The truth is kept at these times ahead, and the first twelve are fitted.
AHEAD = 0.4 * np.arange(1, 31)
NEAR_FUTURE = 12
FRAME_SPACING = 1000.0


class Examples(NamedTuple):
    """From one recording. The evidence is in runs, each with one set of destinations."""

    name: str
    weight: float
    runs: list[Evidence]
    frames: Ints  # the rest have a row for each person of each frame
    stamps: Floats
    people: Ints
    futures: Floats  # along and across the heading, at AHEAD; NaN once the track has ended
    arrivals: Ints  # the next destination, D for elsewhere, or UNKNOWN

    def complete(self) -> Bools:
        return np.isfinite(self.futures[:, NEAR_FUTURE - 1, 0])

    def each_run(self) -> Iterator[tuple[Evidence, slice]]:
        first = 0
        for run in self.runs:
            yield run, slice(first, first := first + len(run.motion.speed))

    def all_apart(self) -> Evidence:
        """Every frame at once, on an open floor."""
        whole = spread_out(_one_run(self.runs), self.frames)
        return whole._replace(walls=NO_WALLS, obstacles=NO_OBSTACLES)


def collect(
    recorded: Recorded,
    weight: float = 1.0,
    until: float = math.inf,
    most: int = MOST_EXAMPLES,
    memory: bool = True,
) -> Examples:
    """Only what happened before `until` is used, as evidence or as truth."""
    pipeline = Pipeline(Config(constants={"audit": 0, "memory": int(memory)}), recorded.scene)
    observations = [one for one in recorded.observations if one.stamp < until]
    keep_one_in = max(sum(len(one.positions) for one in observations) // most, 1)
    kept: list[tuple[Evidence, float, tuple[Any, ...]]] = []
    for index, observation in enumerate(
        progress(observations, f"watching {recorded.name}", "frames")
    ):
        pipeline.observe(observation)
        # Frames are kept two at a time, to show how a forecast changes from one to the next.
        if index // 2 % keep_one_in == 0 and len(observation.positions):
            tracks = pipeline.tracker.visible()
            ids = pipeline.tracker.identities.labels(tracks.serials.tolist())
            kept.append((pipeline.evidence(tracks), pipeline.tracker.stamp, ids))
    if not kept:
        none, futures = np.zeros(0, int), np.zeros((0, len(AHEAD), 2))
        return Examples(recorded.name, weight, [], none, np.zeros(0), none, futures, none)
    runs = [
        _one_run([one for one, _, _ in run])
        for _, run in itertools.groupby(kept, lambda one: id(one[0].goals.routes))
    ]
    counts = [len(ids) for _, _, ids in kept]
    frames = np.repeat(np.arange(len(kept)), counts)
    stamps = np.repeat([stamp for _, stamp, _ in kept], counts)
    people = np.concatenate([ids for _, _, ids in kept])
    motion = joined([run.motion for run in runs])
    times = stamps[:, None] + AHEAD
    truth = recorded.positions(people, np.where(times < until, times, np.inf))
    futures = as_seen_by(motion, truth).astype(np.float32)
    goals = [run.goals.routes.goals for run in runs for _ in run.motion.speed]
    arrivals = [
        next_arrival(track[slice(*np.searchsorted(track[:, 0], [stamp, until])), 1:], places)
        for track, stamp, places in zip(
            map(recorded.tracks.__getitem__, people), stamps, goals, strict=True
        )
    ]
    return Examples(
        recorded.name, weight, runs, frames, stamps, people, futures, np.array(arrivals)
    )


def as_seen_by(motion: Motion, places: Floats) -> Floats:
    """N, T, 2: from each person, along and across their heading."""
    return in_the_world(places - motion.positions[:, None], motion.heading * [1, -1])


def spread_out(run: Evidence, frames: Ints) -> Evidence:
    """Frames set far apart, so that one search for neighbours serves them all."""
    positions = run.motion.positions + FRAME_SPACING * np.column_stack(np.divmod(frames, 97))
    return run._replace(motion=run.motion._replace(positions=positions))


def _one_run(frames: list[Evidence]) -> Evidence:
    social = joined([one.social for one in frames])
    counts = [len(one.motion.speed) for one in frames]
    first_rows = np.repeat(np.cumsum(counts) - counts, counts)[:, None]
    return frames[-1]._replace(
        motion=joined([one.motion for one in frames]),
        cues=joined([one.cues for one in frames]),
        social=social._replace(
            nearest=np.where(social.nearest == NOBODY, NOBODY, social.nearest + first_rows),
            friends=np.where(social.friends == NOBODY, NOBODY, social.friends + first_rows),
        ),
        precedents=joined([one.precedents for one in frames]),
    )
