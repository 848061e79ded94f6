"""What people really did, looked up at any time. For judging and fitting, never for forecasting."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.inference.evidence import has_moved, measured
from sfm_predictor.scene.robot import RobotTrack
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import PLACE_RADIUS
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import turned
from sfm_predictor.tracking.tracker import REWIND_TIME, Tracker

UNKNOWN = -1
# Seconds before and after a moment, and the least metres and metres a second that are walked then.
AROUND, WALKED_DISTANCE, WALKED_SPEED = 2.0, 1.0, 0.5


class Recorded(NamedTuple):
    """A recording in memory, in the scene's frame, with an id for each unbroken track."""

    name: str
    scene: Scene
    observations: list[Observation]  # what a predictor is shown
    tracks: dict[int, Floats]  # rows of t, x, y, without the tracker's extrapolations
    labels: Mapping[PersonId, PersonId] = {}  # what the tracker called each
    repairs: Mapping[str, int] = {}
    robot: RobotTrack = RobotTrack(np.zeros((0, 3)))
    in_odometry: bool = False  # whose origin is elsewhere in each run

    @classmethod
    def of(
        cls,
        name: str,
        scene: Scene | None,
        frames: Iterable[tuple[Observation, Pose2D]],
        robots: Iterable[Floats | None] = (),
    ) -> "Recorded":
        """Each frame comes with the pose that takes it to the scene's frame."""
        driven, places = [np.zeros((0, 3))], iter(robots)
        tracker, observations = Tracker(Config()), []
        last_good: dict[int, float] = {}
        numbers: dict[tuple[int, PersonId, str], int] = {}
        shift, newest = 0.0, -np.inf
        for frame, pose in frames:
            frame = frame.usable()
            if frame.stamp + shift < newest - REWIND_TIME:  # a loop: go on as a later run
                shift = newest + 60 - frame.stamp
            stamp = frame.stamp + shift
            if (place := next(places, None)) is not None and stamp > newest:
                driven.append(np.r_[stamp, pose.apply(place)])
            newest = max(newest, stamp)
            labels = tracker.update(frame)
            kept = np.flatnonzero((serials := tracker.serials_of_frame) >= 0)
            # The tracker may guess that a new id is an old person. The truth does not rest on that.
            keys = [(int(serials[row]), labels[row], frame.source) for row in kept]
            frame, ids = frame.rows(kept), [numbers.setdefault(key, len(numbers)) for key in keys]
            origin = complex(*pose.apply(np.array([frame.origin.real, frame.origin.imag])))
            frame = replace(frame, stamp=stamp, ids=[*ids], positions=pose.apply(frame.positions))
            frame = replace(frame, origin=origin, reported=turned(frame.reported, pose.yaw))
            observations.append(frame)
            states = tracker.tracks.states[tracker.tracks.serials.searchsorted(serials[kept])]
            last_good |= dict.fromkeys(itertools.compress(ids, states["offset"] == 0), stamp)
        # A track that ends in wild readings had gone over to somebody else.
        tracks = {
            person: measured(track[track[:, 0] <= max(last_good.get(person, -np.inf), track[0, 0])])
            for person, track in _tracks_in(observations).items()
        }
        names: dict[Any, PersonId] = {number: label for (_, label, _), number in numbers.items()}
        robot = RobotTrack(np.vstack(driven))
        return cls(name, scene or Scene(), observations, tracks, names, +tracker.repairs, robot)

    def with_noise(self, noise: float) -> "Recorded":
        """The same truth, seen by a worse tracker."""
        rng, frames = np.random.default_rng(1), self.observations
        noisy = [replace(one, positions=rng.normal(one.positions, noise)) for one in frames]
        return self._replace(observations=noisy)

    def as_seen(self) -> "Recorded":
        """The recording with its tracks as a predictor sees them, noise and all."""
        return self._replace(tracks=_tracks_in(self.observations))

    def without_fixed_things(self) -> "Recorded":
        """A track that never moves is still shown, but has no future to fit."""
        tracks = {n: one if has_moved(one) else one[:1] for n, one in self.tracks.items()}
        return self._replace(tracks=tracks)

    def between(self, start: float, end: float) -> "Recorded":
        frames = [one for one in self.observations if start <= one.stamp < end]
        return self._replace(observations=frames)

    def before(self, end: float) -> "Recorded":
        """The recording up to a stamp, with no later truth either."""
        tracks = {person: track[track[:, 0] < end] for person, track in self.tracks.items()}
        tracks = {person: track for person, track in tracks.items() if len(track)}
        return self.between(-np.inf, end)._replace(tracks=tracks)

    def with_truth(self, frames: Iterable[Observation]) -> "Recorded":
        """The same observations, judged by the true places of those ids."""
        truth = {str(label): track for label, track in _tracks_in(frames).items()}
        if missing := [one for one in self.labels.values() if str(one) not in truth]:
            raise InputError(f"{self.name} has the id {missing[0]}, which its truth lacks")
        return self._replace(tracks={one: truth[str(self.labels[one])] for one in self.tracks})

    def beginnings(self, people: Ints) -> Floats:
        return np.array([self.tracks[person][0, 0] for person in people.tolist()])

    def positions(self, people: Sequence[int] | Ints, times: Floats) -> Floats:
        """N, T, 2 positions at `times` of T, or of N, T. They are NaN outside each track."""
        people, times = np.asarray(people), np.broadcast_to(times, (len(people), times.shape[-1]))
        order, result = np.argsort(people, kind="stable"), np.full((*times.shape, 2), np.nan)
        for rows in filter(len, np.split(order, np.flatnonzero(np.diff(people[order])) + 1)):
            t, x, y = self.tracks[people[rows[0]]].T
            at = times[rows]
            within = (at > t[0] - 1e-3) & (at < t[-1] + 1e-3)
            found = np.stack([np.interp(at, t, x), np.interp(at, t, y)], axis=-1)
            result[rows] = np.where(within[..., None], found, np.nan)
        return result

    def are_walking(self, people: Ints, stamps: Floats) -> Bools:
        """Whether each person walks at their stamp. It is judged end to end, unlike jitter."""
        lives = np.reshape([self.tracks[one][[0, -1], 0] for one in people.tolist()], (-1, 2))
        times = np.clip(np.add.outer(stamps, [-AROUND, AROUND]), lives[:, :1], lives[:, 1:])
        start, end = self.positions(people, times).swapaxes(0, 1)
        return norm(end - start) >= np.maximum(WALKED_DISTANCE, WALKED_SPEED * np.diff(times)[:, 0])


def next_arrival(path: Floats, destinations: Floats) -> int:
    """The first destination that a path comes near. It is unknown for someone already at one."""
    if not len(path) or not len(destinations):
        return UNKNOWN
    distances = norm(path[:, None] - destinations)
    near = np.flatnonzero(distances.min(axis=1) < PLACE_RADIUS)
    if not len(near):
        return len(destinations)
    return int(distances[near[0]].argmin()) if near[0] else UNKNOWN


def _tracks_in(observations: Iterable[Observation]) -> dict[int, Floats]:
    rows: dict[Any, list[list[float]]] = {}
    for one in observations:
        for person, (x, y) in zip(one.ids or (), one.positions.tolist(), strict=False):
            rows.setdefault(person, []).append([one.stamp, x, y])
    return {person: np.array(sorted(track)) for person, track in rows.items()}
