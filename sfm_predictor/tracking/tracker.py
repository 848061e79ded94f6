"""Keeps one track for each person, whichever sensors see them and whatever they call them."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.association import (
    NEW_ID,
    NO_ID,
    PAIR,
    RANGE_ERROR,
    WALL_BEHIND,
    Detections,
    assign,
    find_pairs,
)
from sfm_predictor.tracking.headings import FIRST_AGREEMENT
from sfm_predictor.tracking.identities import Identities
from sfm_predictor.tracking.observation import Observation, Sensor
from sfm_predictor.tracking.tracks import SENSOR, USUAL_NOISE, Tracks
from sfm_predictor.tracking.updates import LONGEST_WAIT, fade, start_tracks, take_pairs

# A sensor whose stamps step back by more than this has restarted or looped.
REWIND_TIME = 1.0
# The chance that a tracker gives a person a new id.
ID_CHANGE = 0.1
# Two sensors' tracks are one person if they are this close in m, and in m/s.
SAME_PLACE, SAME_VELOCITY = 0.45, 0.7
# A walker is looked for on their forecast after these seconds, in a gate that widens at this m/s.
HIDDEN_FOR, DOUBT = 0.7, 0.2
# Gives N, K: where the people of these tracks may be by now.
Foresee = Callable[[Tracks], Vectors]
Ids = list[PersonId | None]


class Tracker:
    def __init__(self, config: Config) -> None:
        self.config, self.stamp, self.identities = config, -np.inf, Identities()
        self.tracks, self.repairs = Tracks.blank(np.zeros(0, int)), Counter[str]()
        self.serials_of_frame = np.zeros(0, int)  # of each row, or -1 for a repeat
        self._sensors, self._next_serial = dict[Sensor, Structs](), 0
        self._set_aside: tuple[float, Tracks, Identities, dict[Sensor, Structs]] | None = None

    def update(self, seen: Observation, foresee: Foresee | None = None) -> tuple[PersonId, ...]:
        """Take in a frame of usable positions, and give the id of each."""
        sensor, given = self._advance(seen), seen.ids or [None] * len(seen.positions)
        self.serials_of_frame, kept = np.full(len(given), -1), np.arange(len(given))
        if repeats := self.identities.repeats(seen):
            seen = seen.rows(kept := np.delete(kept, repeats))
        self.serials_of_frame[kept] = self._take(seen, sensor, foresee)
        self._end(np.flatnonzero(self.tracks.states["score"] <= 0))
        if len(self._sensors) > 1:
            self._merge_duplicates()
        return tuple(map(self.identities.labels.get, self.serials_of_frame.tolist(), given))

    def follow_jump(self, pose: Pose2D, seen: Observation | None) -> None:
        """The frame itself has moved. Given what is `seen` next, follow only if that moved too."""
        both = self.tracks, self.tracks.moved(pose)
        if seen is None:
            self.tracks = both[1]
        elif len(seen.positions) and len(self.tracks.serials):
            trees = (cKDTree(as_points(one.positions(seen.stamp))) for one in both)
            self.tracks = both[
                np.argmin([np.median(one.query(seen.positions)[0]) for one in trees])
            ]

    def visible(self) -> Tracks:
        """Everyone but ghosts, and the hidden who were never confirmed."""
        states = self.tracks.states
        hidden = (states["missed"] & ~states["confirmed"]) | states["ghost"]
        return self.tracks.rows(np.flatnonzero(~hidden)) if hidden.any() else self.tracks

    def labels(self, tracks: Tracks) -> tuple[PersonId, ...]:
        return tuple(map(self.identities.labels.__getitem__, tracks.serials.tolist()))

    def _advance(self, seen: Observation) -> Structs:
        """Move the clock on, or start afresh if it has jumped. Gives the sensor's record."""
        if self._set_aside and abs(seen.stamp - self._set_aside[0]) < REWIND_TIME:  # a stray stamp
            self.stamp, self.tracks, self.identities, self._sensors = self._set_aside
        self._set_aside, known = None, self._sensors.get(seen.sensor)
        since = self.stamp if known is None else known["last_seen"]
        if seen.stamp < since - REWIND_TIME or abs(seen.stamp - self.stamp) > LONGEST_WAIT:
            self._set_aside = self.stamp, self.tracks, self.identities, self._sensors
            self.stamp, self.tracks = seen.stamp, Tracks.blank(np.zeros(0, int))
            self.identities, self._sensors = Identities(self.identities.made_up), {}
        fade(self.tracks.states, self.stamp, seen.stamp, self.config.occlusion_time)
        self._end(np.flatnonzero(self.tracks.states["score"] <= 0))
        self.stamp = max(self.stamp, seen.stamp)
        if seen.sensor not in self._sensors:
            first = len(self._sensors), FIRST_AGREEMENT, USUAL_NOISE**2, USUAL_NOISE, seen.stamp, 1
            self._sensors[seen.sensor] = np.array([first], SENSOR)[0]
        sensor = self._sensors[seen.sensor]
        if (gap := seen.stamp - sensor["last_seen"]) > 0:
            sensor["period"] = (sensor["period"] + gap) / 2
        sensor["last_seen"] = seen.stamp
        return sensor

    def _take(self, seen: Observation, sensor: Structs, foresee: Foresee | None) -> Ints:
        """Gives the serial of each detection's track."""
        tracks, positions, first = self.tracks, as_vectors(seen.positions), len(self.tracks.serials)
        shared, known = self.identities.shared[seen.sensor], self.identities.holders[seen.sensor]
        ids = [None if one in shared else one for one in seen.ids or [None] * len(positions)]
        holders = np.array([NO_ID if one is None else known.get(one, NEW_ID) for one in ids], int)
        holders = np.where(holders < 0, holders, tracks.serials.searchsorted(holders))
        furthest = WALL_BEHIND if seen.is_camera else RANGE_ERROR
        found = Detections(seen.stamp, positions, seen.reported, holders, seen.origin, furthest)
        pairs, order = np.empty(len(ids) + 8 * first, PAIR), positions.real.argsort()
        pairs = pairs[
            : find_pairs(tracks.states, sensor, found, order, self.config.association_gate, pairs)
        ]
        for k in np.flatnonzero(holders[pairs["detection"]] == NEW_ID).tolist():
            pairs["odds"][k] *= self._chance_of_id(
                ids[pairs["detection"][k]], pairs["track"][k], seen
            )
        pairs = pairs.take(assign(pairs["detection"], pairs["track"], pairs["odds"]))
        if foresee and len(pairs) < len(ids):
            pairs = self._with_those_come_back(pairs, positions, foresee)
        take_pairs(tracks, sensor, found, pairs, rows := np.full(len(ids), -1))
        if len(new := np.flatnonzero(rows < 0)):
            rows[new] = first + np.arange(len(new))
            self.tracks = joined([tracks, Tracks.blank(self._next_serial + np.arange(len(new)))])
            self._next_serial += len(new)
            start_tracks(self.tracks, sensor, found, rows, first)
        serials = self.tracks.serials[rows]
        for n in np.flatnonzero(rows != holders).tolist():
            self._name(int(serials[n]), seen.sensor, ids[n])
        for person in shared.keys() & (seen.ids or ()):  # every id of a frame is published
            if known.get(person) not in (
                bearers := serials[[one == person for one in seen.ids or ()]]
            ):
                self.identities.name(int(bearers[0]), seen.sensor, person)
        self.repairs["wild readings"] += int(np.count_nonzero(self.tracks.states["offset"][rows]))
        self.repairs["tracks that leapt elsewhere"] += len(pairs) + len(new) - len(ids)
        self.repairs["frames with one id on several people"] += bool(shared)
        return serials

    def _chance_of_id(self, person: PersonId | None, row: int, seen: Observation) -> float:
        """Of a new one on that track. People who come in a message each must not swap tracks."""
        track, names = self.tracks.states[row], self.identities.names[self.tracks.serials[row]]
        if names.get(seen.sensor) in (None, *self.identities.shared[seen.sensor]):
            return 1.0
        due = seen.stamp - track["last_seen"] > 0.8 * track["period"] * (track["sightings"] > 1)
        return ID_CHANGE * (due and (track["confirmed"] or person not in self.identities.replaced))

    def _with_those_come_back(
        self, pairs: Structs, positions: Vectors, foresee: Foresee
    ) -> Structs:
        """Someone who was hidden may have left their line, as round a corner."""
        states = self.tracks.states
        hidden = states["confirmed"] & (self.stamp - states["last_seen"] > HIDDEN_FOR)
        hidden[pairs["track"]] = False
        left, rows = np.delete(np.arange(len(positions)), pairs["detection"]), hidden.nonzero()[0]
        moves, velocities = (
            positions[left, None] - states["position"][rows],
            states["velocity"][rows],
        )
        unseen, speeds = self.stamp - states["last_seen"][rows], np.abs(velocities)
        gates = 1.25 * self.config.association_gate + DOUBT * unseen
        # A forecast takes time, so it is only made for those who could have walked on to there.
        onward = (moves * velocities.conj()).real > np.maximum(0.3 * speeds**2, 0.1)
        found, near = np.nonzero(onward & (np.abs(moves) < gates + speeds * unseen))
        if not len(found):
            return pairs
        some, which = np.unique(rows[near], return_inverse=True)
        apart = np.abs(foresee(self.tracks.rows(some))[which] - positions[left[found], None]).min(1)
        best = assign(found, near, gates[near] / (apart + 1e-3))
        return np.append(
            pairs, np.array([(left[found[k]], rows[near[k]], 1, 0) for k in best], PAIR)
        )

    def _name(self, serial: int, sensor: Sensor, person: PersonId | None) -> None:
        """The ids go with the tracker, and the histories stay with the people."""
        names = self.identities.names[serial]
        if person is None and sensor in names:
            return
        if names and person in self.identities.holders[sensor]:
            self.repairs["swapped ids"] += 1
        elif (former := names.get(sensor)) is not None:
            self.repairs["ids that changed mid-walk"] += 1
            self.identities.replaced.append(former)
        self.identities.name(serial, sensor, person)

    def _merge_duplicates(self) -> None:
        """Two sensors may each have started a track before it was clear that they agree."""
        (serials, states, _), names, merged = self.tracks, self.identities.names, list[int]()
        for pair in sorted(
            cKDTree(as_points(self.tracks.positions(self.stamp))).query_pairs(SAME_PLACE)
        ):
            (older, younger), both = serials[[*pair]].tolist(), states[[*pair]]
            alike = (
                abs(np.diff(both["velocity"])[0]) < SAME_VELOCITY and both["sightings"].min() > 1
            )
            if alike and names[older].keys().isdisjoint(names[younger]) and not {*pair} & {*merged}:
                merged.append(pair[1])
                self.serials_of_frame[self.serials_of_frame == younger] = older
                states[pair[0]]["missed"] = both["missed"].all()
                for sensor, person in [*names[younger].items()]:
                    self.identities.name(older, sensor, person)
        self._end(np.array(merged, int))

    def _end(self, rows: Ints) -> None:
        if len(rows):
            for serial in self.tracks.serials[rows].tolist():
                self.identities.remove(serial)
            self.tracks = self.tracks.rows(np.delete(np.arange(len(self.tracks.serials)), rows))
