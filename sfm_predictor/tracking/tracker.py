"""Keeps one track for each person, whichever sensors see them and whatever they call them."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Ints, Struct, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.association import NEW_ID, PAIR, Detections, assign, candidates
from sfm_predictor.tracking.identities import Identities
from sfm_predictor.tracking.observation import Observation, Sensor
from sfm_predictor.tracking.tracks import CONFIRMED, NEW_SENSOR, Tracks
from sfm_predictor.tracking.updates import LONGEST_WAIT, fade, start_tracks, take_pairs

# Seconds. A sensor whose stamps step back by more than this has restarted or looped.
REWIND_TIME = 1.0
# Seconds in which a track ends if its place is seen to be empty.
GONE_TIME = 0.5
# Two sensors' tracks are one person if they are this close in m, and in m/s.
SAME_PLACE, SAME_VELOCITY = 0.45, 0.7
# A walker is looked for on their forecast after these seconds, in a gate that widens at this m/s.
HIDDEN_FOR, DOUBT = 0.7, 0.2
# Gives N, K: where the people of these tracks may be by now.
Foresee = Callable[[Tracks], Vectors]


class Tracker:
    def __init__(self, config: Config) -> None:
        self.config, self.stamp, self.identities = config, -np.inf, Identities()
        self.tracks, self.repairs = Tracks.blank(0, 0), Counter[str]()
        self.serials_of_frame = np.zeros(0, int)  # of each row, or -1 for a repeat
        self._sensors, self._next_serial = dict[Sensor, Struct](), 0

    def update(self, seen: Observation, foresee: Foresee | None = None) -> tuple[PersonId, ...]:
        """Take in a frame of usable positions, and give the id of each."""
        sensor, count = self._advance(seen), len(seen.positions)
        self.serials_of_frame, kept = np.full(count, -1), np.arange(count)
        given: list[Any] = seen.ids or [None] * count
        if repeats := self.identities.repeats(seen):
            seen = seen.rows(kept := np.delete(kept, repeats))
        self.serials_of_frame[kept] = self._take(seen, sensor, foresee)
        if seen.is_empty:
            gone = self.tracks.states["missed"] & seen.is_empty(self.tracks.positions(seen.stamp))
            self.tracks.states["score"] -= gone * CONFIRMED * sensor["period"] / GONE_TIME
        if len(self._sensors) > 1:
            self._merge_duplicates()
        self._end_lost_tracks()
        return tuple(map(self.identities.labels.get, self.serials_of_frame.tolist(), given))

    def follow_jump(self, pose: Pose2D, seen: Observation | None) -> None:
        """The frame itself has moved. Given what is `seen` next, follow only if that moved too."""
        moved = self.tracks.moved(pose)
        if seen is None:
            self.tracks = moved
        elif len(seen.positions) and len(moved.serials):
            trees = (cKDTree(as_points(one.positions(seen.stamp))) for one in (self.tracks, moved))
            before, after = (np.median(tree.query(seen.positions)[0]) for tree in trees)
            self.tracks = moved if after < before else self.tracks

    def visible(self) -> Tracks:
        """Those who are taken for people, but for the hidden who were never confirmed."""
        states = self.tracks.states
        shown = self.tracks.are_people() & (states["confirmed"] | ~states["missed"])
        return self.tracks if shown.all() else self.tracks.rows(shown.nonzero()[0])

    def people_of_frame(self) -> Ints:
        """The rows of the last frame that are taken for people."""
        serials = self.tracks.serials[self.tracks.are_people()]
        return np.flatnonzero(np.isin(self.serials_of_frame, serials))

    def labels(self, tracks: Tracks) -> tuple[PersonId, ...]:
        return tuple(map(self.identities.labels.__getitem__, tracks.serials.tolist()))

    def _advance(self, seen: Observation) -> Struct:
        """Move the clock on, or start afresh if it has jumped. Gives the sensor's record."""
        sensor = self._sensors.get(seen.sensor)
        since = self.stamp if sensor is None else sensor["last_seen"]
        if seen.stamp < since - REWIND_TIME or abs(seen.stamp - self.stamp) > LONGEST_WAIT:
            self.stamp, self.tracks, sensor = seen.stamp, Tracks.blank(0, 0), None
            self.identities, self._sensors = Identities(self.identities.made_up), {}
        fade(self.tracks.states, self.stamp, seen.stamp, self.config.occlusion_time)
        self._end_lost_tracks()
        if sensor is None:
            sensor = self._sensors[seen.sensor] = NEW_SENSOR.copy()[0]
            sensor["number"] = len(self._sensors)
        elif seen.stamp > since:
            sensor["period"] = (sensor["period"] + seen.stamp - since) / 2
        self.stamp, sensor["last_seen"] = max(self.stamp, seen.stamp), seen.stamp
        return sensor

    def _take(self, seen: Observation, sensor: Struct, foresee: Foresee | None) -> Ints:
        """Assign, update, and start tracks for the rest. Gives the serial of each detection's."""
        tracks, identities, first = self.tracks, self.identities, len(self.tracks.serials)
        ids, holders = identities.look_up(seen, tracks.serials)
        at = as_vectors(seen.positions)
        found = Detections(seen.stamp, at, seen.reported, holders, seen.origin, seen.is_camera)
        pairs = candidates(tracks.states, sensor, found, self.config.association_gate)
        for k in np.flatnonzero(holders[pairs["detection"]] == NEW_ID).tolist():
            person, row = ids[pairs["detection"][k]], pairs["track"][k]
            serial, track = tracks.serials[row], tracks.states[row]
            pairs["odds"][k] *= identities.chance(seen, person, serial, track)
        pairs = pairs.take(assign(pairs["detection"], pairs["track"], pairs["odds"]))
        if foresee and len(pairs) < len(ids):
            pairs = self._with_returns(pairs, at, foresee)
        take_pairs(tracks, sensor, found, pairs, rows := np.full(len(ids), -1))
        if len(new := np.flatnonzero(rows < 0)):
            rows[new] = first + np.arange(len(new))
            self.tracks = tracks = joined([tracks, Tracks.blank(self._next_serial, len(new))])
            self._next_serial += len(new)
            start_tracks(tracks, sensor, found, rows, first)
        serials = tracks.serials[rows]
        self.repairs.update(identities.note(seen, ids, serials, np.flatnonzero(rows != holders)))
        self.repairs["wild readings"] += int(np.count_nonzero(tracks.states["offset"][rows]))
        self.repairs["tracks that leapt elsewhere"] += len(pairs) + len(new) - len(ids)
        return serials

    def _with_returns(self, pairs: Structs, positions: Vectors, foresee: Foresee) -> Structs:
        """Someone who was hidden may have left their line, as round a corner."""
        states, left = self.tracks.states, np.delete(np.arange(len(positions)), pairs["detection"])
        hidden = states["confirmed"] & (self.stamp - states["last_seen"] > HIDDEN_FOR)
        hidden[pairs["track"]] = False
        (rows,), states = hidden.nonzero(), states[hidden]
        unseen, speeds = self.stamp - states["last_seen"], np.abs(states["velocity"])
        gates = 1.25 * self.config.association_gate + DOUBT * unseen
        # A forecast takes time, so it is only made for those who could have walked on to there.
        moves = positions[left, None] - states["position"]
        onward = (moves * states["velocity"].conj()).real > np.maximum(0.3 * speeds**2, 0.1)
        found, near = np.nonzero(onward & (np.abs(moves) < gates + speeds * unseen))
        if not len(found):
            return pairs
        some, which = np.unique(rows[near], return_inverse=True)
        apart = np.abs(foresee(self.tracks.rows(some))[which] - positions[left[found], None]).min(1)
        best = assign(found, near, gates[near] / (apart + 1e-3))
        return np.r_[pairs, np.array([(left[found[k]], rows[near[k]], 1, 0) for k in best], PAIR)]

    def _merge_duplicates(self) -> None:
        """Two sensors may each have started a track before it was clear that they agree."""
        (serials, states, _), places = self.tracks, as_points(self.tracks.positions(self.stamp))
        for rows in map(list, sorted(cKDTree(places).query_pairs(SAME_PLACE))):
            (older, younger), both = serials[rows].tolist(), states[rows]
            alike = abs(np.diff(both["velocity"])[0]) < SAME_VELOCITY
            alike &= both["sightings"].min() > 1 and both["score"].min() > 0
            if alike and self.identities.merge(older, younger):
                self.serials_of_frame[self.serials_of_frame == younger] = older
                states["missed"][rows], states["score"][rows[1]] = both["missed"].all(), 0

    def _end_lost_tracks(self) -> None:
        if (lost := self.tracks.states["score"] <= 0).any():
            for serial in self.tracks.serials[lost].tolist():
                self.identities.remove(serial)
            self.tracks = self.tracks.rows(np.flatnonzero(~lost))
