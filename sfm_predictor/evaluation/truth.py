"""What people really did, looked up at any time. For judging and fitting, never for forecasting."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import PLACE_RADIUS
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracker import REWIND_TIME, Tracker

UNKNOWN = -1


class Recorded(NamedTuple):
    """A recording in memory, in the scene's frame, with an id for each unbroken track."""

    name: str
    scene: Scene
    observations: list[Observation]  # what a predictor is shown
    tracks: dict[int, Floats]  # rows of t, x, y
    labels: Mapping[PersonId, PersonId] = {}  # what the tracker called each
    repairs: Mapping[str, int] = {}

    @classmethod
    def of(
        cls, name: str, scene: Scene | None, frames: Iterable[tuple[Observation, Pose2D]]
    ) -> "Recorded":
        """Each frame comes with the pose that takes it to the scene's frame."""
        tracker, observations = Tracker(Config()), []
        last_good: dict[int, float] = {}
        numbers: dict[tuple[int, PersonId, str], int] = {}
        shift, newest = 0.0, -np.inf
        for frame, pose in frames:
            frame = frame.usable()
            if frame.stamp + shift < newest - REWIND_TIME:  # a loop: go on as a later run
                shift = newest + 60 - frame.stamp
            stamp = frame.stamp + shift
            newest = max(newest, stamp)
            labels = tracker.update(frame)
            kept = np.flatnonzero(tracker.serials_of_frame >= 0)
            # The tracker may guess that a new id is an old person. The truth does not rest on that.
            keys = [(int(tracker.serials_of_frame[row]), labels[row], frame.source) for row in kept]
            frame, ids = frame.rows(kept), [numbers.setdefault(key, len(numbers)) for key in keys]
            positions = pose.apply(frame.positions)
            observations.append(
                Observation(
                    stamp,
                    [*ids],
                    positions,
                    pose.rotate(frame.velocities),
                    frame.variances,
                    frame.source,
                )
            )
            good = itertools.compress(ids, ~tracker.held_of_frame[kept])
            last_good |= dict.fromkeys(good, stamp)
        # A track that ends in wild readings had gone over to somebody else.
        tracks = {
            person: track[track[:, 0] <= max(last_good.get(person, -np.inf), track[0, 0])]
            for person, track in _tracks_in(observations).items()
        }
        names: dict[PersonId, PersonId] = {
            number: label for (_, label, _), number in numbers.items()
        }
        return cls(name, scene or Scene(), observations, tracks, names, +tracker.repairs)

    def with_noise(self, noise: float) -> "Recorded":
        """The same truth, seen by a worse tracker."""
        rng = np.random.default_rng(1)
        noisy = [
            Observation.of(one.stamp, one.ids, rng.normal(one.positions, noise))
            for one in self.observations
        ]
        return self._replace(observations=noisy)

    def as_seen(self) -> "Recorded":
        """With the tracks as a predictor sees them, noise and all."""
        return self._replace(tracks=_tracks_in(self.observations))

    def between(self, start: float, end: float) -> "Recorded":
        return self._replace(
            observations=[one for one in self.observations if start <= one.stamp < end]
        )

    def beginnings(self, people: Ints) -> Floats:
        return np.array([self.tracks[person][0, 0] for person in people.tolist()])

    def positions(self, people: Sequence[int] | Ints, times: Floats) -> Floats:
        """N, T, 2 at `times` of N, T. NaN before and after each track."""
        people, result = np.asarray(people), np.full((*times.shape, 2), np.nan)
        order = np.argsort(people, kind="stable")
        for rows in (
            np.split(order, np.flatnonzero(np.diff(people[order])) + 1) if len(order) else ()
        ):
            t, x, y = self.tracks[people[rows[0]]].T
            at = times[rows]
            within = (at > t[0] - 1e-3) & (at < t[-1] + 1e-3)
            found = np.stack([np.interp(at, t, x), np.interp(at, t, y)], axis=-1)
            result[rows] = np.where(within[..., None], found, np.nan)
        return result


def next_arrival(path: Floats, destinations: Floats) -> int:
    """The first destination that a path comes near. It is unknown for someone already at one."""
    if not len(path) or not len(destinations):
        return UNKNOWN
    distances = norm(path[:, None] - destinations)
    near = np.flatnonzero(distances.min(axis=1) < PLACE_RADIUS)
    if not len(near):
        return len(destinations)
    return int(distances[near[0]].argmin()) if near[0] else UNKNOWN


def _tracks_in(observations: list[Observation]) -> dict[int, Floats]:
    rows: dict[int, list[list[float]]] = {}
    for one in observations:
        for person, (x, y) in zip(np.array(one.ids).tolist(), one.positions.tolist(), strict=True):
            rows.setdefault(person, []).append([one.stamp, x, y])
    return {person: np.array(sorted(track)) for person, track in rows.items()}
