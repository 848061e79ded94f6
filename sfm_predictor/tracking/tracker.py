"""Keeps one track for each person, whichever trackers see them and whatever they call them."""

import dataclasses
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.association import assign
from sfm_predictor.tracking.fusion import duplicates, misjoined
from sfm_predictor.tracking.history import CAPACITY, TIME, WEIGHT, X, Y, expectations, record
from sfm_predictor.tracking.identities import Identities
from sfm_predictor.tracking.observation import Observation

# A source whose stamps step back by more than this has restarted or looped.
REWIND_TIME = 1.0
# No track outlasts a step in time that is this much longer than an occlusion.
ANOTHER_TIME = 4.0
# How fast a person can stray from a track's line, once and before its velocity is known.
STRAY_SPEED, UNKNOWN_SPEED = 1.0, 2.5
# An id that lands further off than this many gates is on somebody else.
TELEPORT_GATES = 2.0
# One id twice, this close, is one person reported twice.
SAME_SPOT = 0.2
# A new id takes over a track within this many gates, once it is this share of a period late.
RELINK_GATES, OVERDUE = 1.25, 0.8
# Seconds. A tracker slower than the first may miss one frame, even if that outlasts an occlusion.
SLOW_PERIOD, SLOWEST_PERIOD = 0.5, 1.5
TYPICAL_VARIANCE = 0.1**2
# m² and m/s. Trackers use larger values to mean that they do not know.
MAX_VARIANCE, MAX_REPORTED_SPEED = 100.0, 10.0
UNMATCHED, REPEATED = -1, -2


class Tracks(NamedTuple):
    """One row for each person, oldest track first."""

    serials: Ints
    histories: Floats
    last_seen: Floats
    reported_velocities: Floats
    reported_variances: Floats

    @classmethod
    def blank(cls, serials: Ints) -> "Tracks":
        count = len(serials)
        unknown = np.full((count, 2), np.nan), np.full(count, np.nan)
        return cls(serials, np.zeros((count, CAPACITY, 4)), np.full(count, -np.inf), *unknown)

    def rows(self, rows: Ints) -> "Tracks":
        return Tracks(*(column[rows] for column in self))

    def moved(self, pose: Pose2D) -> "Tracks":
        if pose == Pose2D():
            return self
        histories = self.histories.copy()
        histories[..., X : Y + 1] = pose.apply(histories[..., X : Y + 1])
        velocities = pose.rotate(self.reported_velocities)
        return self._replace(histories=histories, reported_velocities=velocities)


class Tracker:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.stamp = -np.inf
        self.tracks = Tracks.blank(np.zeros(0, int))
        self.identities = Identities()
        self.serials_of_frame = np.zeros(0, int)  # of the last frame's rows; -1 for a repeated id
        self._source_stamps: dict[str, float] = {}
        self._next_serial = 0
        self._set_aside: tuple[float, Tracks, Identities, dict[str, float]] | None = None

    def update(self, observation: Observation) -> tuple[PersonId, ...]:
        """Take in a frame of usable positions, and give the id that each is published under."""
        self._advance(observation)
        if not len(observation.positions):
            self.serials_of_frame = np.zeros(0, int)
            return ()
        observation = self._without_shared_ids(observation)
        rows = self._known_rows(observation)
        if (rows < 0).any():
            rows = self._associate(observation, rows)
        placed = np.flatnonzero(rows >= 0)
        self._record(
            observation if len(placed) == len(rows) else observation.rows(placed), rows[placed]
        )
        self.serials_of_frame = np.where(rows >= 0, self.tracks.serials[rows.clip(0)], -1)
        if len(self._source_stamps) > 1:
            self._merge_duplicates(observation.source)
        ids = observation.ids or [None] * len(rows)
        serials = self.serials_of_frame.tolist()
        return tuple(
            self.identities.label(serial) if one is None else one
            for one, serial in zip(ids, serials, strict=True)
        )

    def follow_jump(self, pose: Pose2D, seen: Observation | None) -> None:
        """The frame itself has moved. Given what is `seen` next, follow only if that moved too."""
        moved = self.tracks.moved(pose)
        if seen is not None:
            if not len(seen.positions) or not len(moved.serials):
                return
            trees = (
                cKDTree(expectations(one.histories, seen.stamp).positions)
                for one in (self.tracks, moved)
            )
            before, after = (np.median(tree.query(seen.positions)[0]) for tree in trees)
            if before <= after:
                return
        self.tracks = moved

    def visible(self) -> Tracks:
        """Everyone but the hidden who were seen only once, and are likely to be clutter."""
        tracks = self.tracks
        shown = (tracks.histories[:, 1, WEIGHT] > 0) | (tracks.last_seen >= self._oldest_frame())
        return tracks if shown.all() else tracks.rows(shown)

    def _oldest_frame(self) -> float:
        return min(self._source_stamps.values(), default=self.stamp)

    def _advance(self, observation: Observation) -> None:
        """Move the clock on, and forget those who have been away too long."""
        stamp = observation.stamp
        if self._set_aside and abs(stamp - self._set_aside[0]) < REWIND_TIME:  # one stray stamp
            self.stamp, self.tracks, self.identities, self._source_stamps = self._set_aside
        self._set_aside = None
        gap = stamp - self._source_stamps.get(observation.source, min(stamp, self.stamp))
        if (
            gap < -REWIND_TIME
            or abs(stamp - self.stamp) > ANOTHER_TIME + self.config.occlusion_time
        ):
            self._set_aside = self.stamp, self.tracks, self.identities, self._source_stamps
            self.stamp, self.tracks, self._source_stamps = (
                stamp,
                self.tracks.rows(np.zeros(0, int)),
                {},
            )
            self.identities = self.identities.successor()
        self.stamp = max(self.stamp, stamp)
        self._source_stamps[observation.source] = stamp
        frames = 2 if gap > SLOW_PERIOD else 1
        patience = max(self.config.occlusion_time, min(gap, SLOWEST_PERIOD) * frames * 1.1)
        self._remove(np.flatnonzero(self.tracks.last_seen < self.stamp - patience))

    def _expected(self, stamp: float) -> tuple[Floats, Floats, Floats]:
        """For each track: where it should be, how far off it may be, and its sampling period."""
        state = expectations(self.tracks.histories, stamp)
        elapsed = np.abs(stamp - self.tracks.histories[:, 0, TIME])
        periods = state.periods
        drift = np.where(periods > 0, STRAY_SPEED, UNKNOWN_SPEED) * elapsed
        return state.positions, self.config.association_gate + drift, periods

    def _without_shared_ids(self, observation: Observation) -> Observation:
        """Of two people under one id, the one further from its track becomes a bare detection."""
        ids = observation.ids
        if ids is None or len(set(ids)) == len(ids):
            return observation
        serials = np.array(self.identities.find(observation.source, ids), int)
        distances, known = np.zeros(len(ids)), serials >= 0
        expected = self._expected(observation.stamp)[0][
            np.searchsorted(self.tracks.serials, serials[known])
        ]
        distances[known] = norm(observation.positions[known] - expected)
        renamed = list(ids)
        owners: dict[PersonId | None, int] = {}
        for row in np.argsort(distances, kind="stable").tolist():
            owner = owners.setdefault(ids[row], row)
            if norm(observation.positions[owner] - observation.positions[row]) > SAME_SPOT:
                renamed[row] = None
        return dataclasses.replace(observation, ids=renamed)

    def _known_rows(self, observation: Observation) -> Ints:
        """The track of each id that has one. Otherwise UNMATCHED, or REPEATED."""
        count = len(observation.positions)
        if observation.ids is None:
            return np.full(count, UNMATCHED)
        serials = np.array(self.identities.find(observation.source, observation.ids), int)
        known = np.flatnonzero(serials >= 0)
        expected, gates, _ = self._expected(observation.stamp)
        rows = np.searchsorted(self.tracks.serials, serials[known])
        strayed = np.zeros(count)
        strayed[known] = norm(observation.positions[known] - expected[rows]) / gates[rows]
        repeated = _repeats(observation.ids, strayed)
        if len(self._source_stamps) > 1 and len(known):
            shared = np.array(
                [len(self.identities.sources(one)) > 1 for one in serials[known].tolist()]
            )
            wrong = (strayed[known] > 1) | misjoined(observation.positions[known], expected, rows)
            strayed[known[shared & wrong]] = np.inf
        for index in np.flatnonzero((strayed > TELEPORT_GATES) & ~repeated):
            if not self.identities.unname(serials[index], observation.source):
                self._remove(np.flatnonzero(self.tracks.serials == serials[index]))
            serials[index] = -1
        rows = np.where(serials >= 0, np.searchsorted(self.tracks.serials, serials), UNMATCHED)
        return np.where(repeated, REPEATED, rows)

    def _associate(self, observation: Observation, rows: Ints) -> Ints:
        """Join detections and new ids to the tracks that nothing else claimed, or start tracks."""
        unmatched = np.flatnonzero(rows == UNMATCHED)
        expected, gates, periods = self._expected(observation.stamp)
        free = np.ones(len(gates), bool)
        free[rows[rows >= 0]] = False
        if observation.ids is not None:
            gates = np.minimum(gates, RELINK_GATES * self.config.association_gate)
            # A new id takes over from an old one only once the old one is overdue.
            overdue = (periods > 0) & (
                observation.stamp - self.tracks.last_seen > OVERDUE * periods
            )
            for row in np.flatnonzero(free & ~overdue):
                names = self.identities.sources(self.tracks.serials[row])
                free[row] = len(names) > 1 or names.get(observation.source) is None
        candidates = np.flatnonzero(free)
        found, to = assign(observation.positions[unmatched], expected[free], gates[free])
        rows[unmatched[found]] = candidates[to]
        rows[rows == UNMATCHED] = self._add(len(unmatched) - len(found))
        serials = self.tracks.serials[rows[unmatched]].tolist()
        for index, serial in zip(unmatched.tolist(), serials, strict=True):
            person = None if observation.ids is None else observation.ids[index]
            self.identities.name(serial, observation.source, person)
        return rows

    def _record(self, observation: Observation, rows: Ints) -> None:
        tracks = self.tracks
        given = (observation.variances > 0) & (observation.variances < MAX_VARIANCE)
        variances = np.where(given, observation.variances, np.nan)
        # Bounded, since trackers' covariances are often a constant or a guess.
        weights = np.where(given, TYPICAL_VARIANCE / variances, 1.0).clip(0.1, 10)
        record(tracks.histories, rows, observation.stamp, observation.positions, weights)
        newest = tracks.last_seen[rows] <= observation.stamp
        sane = (np.abs(observation.velocities) < MAX_REPORTED_SPEED).all(axis=1, keepdims=True)
        tracks.last_seen[rows[newest]] = observation.stamp
        tracks.reported_velocities[rows[newest]] = np.where(sane, observation.velocities, np.nan)[
            newest
        ]
        tracks.reported_variances[rows[newest]] = variances[newest]

    def _merge_duplicates(self, source: str) -> None:
        """Two trackers may each have started a track before it was clear that they agree."""
        if len(self.tracks.serials) < 2:
            return
        names = [self.identities.sources(serial) for serial in self.tracks.serials.tolist()]
        states = expectations(self.tracks.histories, self.stamp)
        moving = states.periods > 0
        mine = np.flatnonzero(moving & [set(one) == {source} for one in names])
        others = np.flatnonzero(moving & [source not in one for one in names])
        pairs = [sorted(pair) for pair in duplicates(states, mine, others)]
        for older, younger in pairs:
            kept, merged = self.tracks.serials[[older, younger]].tolist()
            self.identities.merge(kept, merged)
            self.tracks.last_seen[older] = self.tracks.last_seen[[older, younger]].max()
            self.serials_of_frame[self.serials_of_frame == merged] = kept
        self._remove(np.array([younger for _, younger in pairs], int))

    def _add(self, count: int) -> Ints:
        first = len(self.tracks.serials)
        if count:
            added = Tracks.blank(self._next_serial + np.arange(count))
            self.tracks = Tracks(*map(np.concatenate, zip(self.tracks, added, strict=True)))
            self._next_serial += count
        return first + np.arange(count)

    def _remove(self, rows: Ints) -> None:
        if len(rows):
            for serial in self.tracks.serials[rows].tolist():
                self.identities.remove(serial)
            self.tracks = self.tracks.rows(np.delete(np.arange(len(self.tracks.serials)), rows))


def _repeats(ids: list[PersonId | None], strayed: Floats) -> Ints:
    """Marks all but one position of each id. The one nearest to the id's track stays."""
    repeated = np.zeros(len(ids), bool)
    if len(set(ids)) < len(ids):
        seen = set()
        for index in np.argsort(strayed, kind="stable"):
            repeated[index] = ids[index] is not None and ids[index] in seen
            seen.add(ids[index])
    return repeated
