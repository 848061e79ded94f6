"""Decides which track each reading of a frame belongs to. An id is evidence, and not the truth."""

from collections.abc import Callable, Mapping

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.tracking.association import assign
from sfm_predictor.tracking.fusion import misjoined
from sfm_predictor.tracking.identities import Identities
from sfm_predictor.tracking.matching import (
    CONFIRMED,
    FIXED_SPEED,
    Whereabouts,
    could_reach,
    fast_starts,
    swaps,
)
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.source import Source
from sfm_predictor.tracking.tracks import Tracks

# A new id takes over a track within this many gates, once it is this share of a period late.
RELINK_GATES, OVERDUE = 1.25, 0.8
# Seconds, until which a straight line is as good as a forecast.
HIDDEN_FOR = 0.7
# m/s by which the gate round a forecast place widens.
DOUBT = 0.2
UNMATCHED, REPEATED = -1, -2
# Gives N, K, 2: where the people of these tracks may be by now, the likeliest first.
Foresee = Callable[[Tracks], Floats]


class Linking:
    """For one frame."""

    def __init__(
        self,
        observation: Observation,
        where: Whereabouts,
        identities: Identities,
        sources: Mapping[str, Source],
        foresee: Foresee | None = None,
    ) -> None:
        self.observation, self._where, self._identities = observation, where, identities
        self._source, self._fusing = sources[observation.source], len(sources) > 1
        self.ids = observation.ids or [None] * len(observation.positions)
        self.shared = self._source.shared(
            observation.stamp, observation.ids or [], observation.positions
        )
        if self.shared:
            self.ids = [None if one in self.shared else one for one in self.ids]
        self.unknown = np.zeros(0, int)  # the readings whose id, if any, led to no track
        self.swapped, self._foresee = 0, foresee

    def rows(self, gate: float) -> Ints:
        """The track of each reading. Otherwise UNMATCHED, or REPEATED."""
        rows = self._by_id()
        if self.observation.ids is not None and len(set(self.ids)) < len(self.ids):
            rows[_repeats(self.ids)] = REPEATED
        if self._fusing:
            self._part_from_others(rows, gate)
        self._undo_swaps(rows)
        (self.unknown,) = (rows == UNMATCHED).nonzero()
        if len(self.unknown):
            self._join(rows, gate)
        return rows

    def _by_id(self) -> Ints:
        serials = np.array(self._identities.find(self.observation.source, self.ids), int)
        rows = self._where.tracks.serials.searchsorted(serials)
        rows[serials < 0] = UNMATCHED
        return rows

    def _part_from_others(self, rows: Ints, gate: float) -> None:
        """Take this source's ids off the tracks that other sources see to be someone else's."""
        if not len(known := np.flatnonzero(rows >= 0)):
            return
        where, positions, own = self._where, self.observation.positions[known], rows[known]
        expected, serials = where.expected.positions, where.tracks.serials[own]
        fused = np.array([len(self._identities.sources(one)) > 1 for one in serials.tolist()])
        strayed = norm(positions - expected[own]) > where.gates(gate)[own]
        parted = fused & (strayed | misjoined(positions, expected, own))
        for serial in serials[parted].tolist():
            self._identities.unname(serial, self.observation.source)
        rows[known[parted]] = UNMATCHED

    def _undo_swaps(self, rows: Ints) -> None:
        """The ids go with the tracker, and the histories stay with the people."""
        (known,), source = (rows >= 0).nonzero(), self.observation.source
        moves = swaps(self._where, self.observation.positions.take(known, 0), rows[known])
        for reading, row in moves.items():
            serial, person = int(self._where.tracks.serials[row]), self.ids[known[reading]]
            if person is not None and source in self._identities.sources(serial):
                self._identities.exchange(serial, source, person)
        if moves:
            self.swapped = len(moves)
            rows[known] = self._by_id()[known]

    def _join(self, rows: Ints, gate: float) -> None:
        """Join detections and new ids to the tracks that nothing else claimed."""
        where, positions, unknown = self._where, self.observation.positions, self.unknown
        free, gates = self._free_tracks(rows, gate)
        candidates = np.flatnonzero(free)
        found, to = assign(positions[unknown], where.expected.positions[free], gates[free])
        rows[unknown[found]], free[candidates[to]] = candidates[to], False
        if self._foresee and len(found) < len(unknown):
            self._join_as_forecast(rows, free, gate, self._foresee)
        if len(left := np.flatnonzero(rows == UNMATCHED)):
            starts = fast_starts(where, positions[left], free, self._source.period)
            for reading, newer, older in starts.tolist():
                where.tracks.prepend(newer, where.tracks.histories[older, 0])
                rows[left[reading]] = newer

    def _join_as_forecast(self, rows: Ints, free: Bools, gate: float, foresee: Foresee) -> None:
        """Someone who was hidden may have left their line, as round a corner."""
        where, left = self._where, np.flatnonzero(rows == UNMATCHED)
        tracks, positions = where.tracks, self.observation.positions
        walked = (tracks.sightings >= CONFIRMED) & (norm(where.expected.velocities) > FIXED_SPEED)
        hidden = np.flatnonzero(free & walked & (where.stamp - tracks.last_seen > HIDDEN_FOR))
        # A forecast takes time, so it is only made for those who could have got there.
        if not len(hidden) or not len(hidden := could_reach(where, hidden, positions[left], gate)):
            return
        for places in foresee(tracks.rows(hidden)).swapaxes(0, 1):
            left, open_ = np.flatnonzero(rows == UNMATCHED), hidden[free[hidden]]
            gates = RELINK_GATES * gate + DOUBT * (where.stamp - tracks.last_seen[open_])
            found, to = assign(positions[left], places[free[hidden]], gates)
            rows[left[found]], free[open_[to]] = open_[to], False

    def _free_tracks(self, rows: Ints, gate: float) -> tuple[Bools, Floats]:
        """The tracks that a detection or a new id may join, and from how far."""
        where, tracks, source = self._where, self._where.tracks, self.observation.source
        gates, flickering = where.gates(gate), where.flickering(self._source.period)
        in_place = where.in_place()
        for row in np.flatnonzero(flickering).tolist():
            # What another tracker sees comes at that tracker's rate, and with its bias.
            if not self._fusing or set(self._identities.sources(tracks.serials[row])) == {source}:
                gates[row] = min(gates[row], in_place[row])
        free = np.ones(len(gates), bool)
        free[rows[rows >= 0]] = False
        if self.observation.ids is None:
            return free, gates
        # An id that comes back is steady, so its tracker does not just count its detections.
        counting = not any(self.ids[one] in self._source.gone for one in self.unknown.tolist())
        elapsed, periods = where.stamp - tracks.last_seen, tracks.periods()
        fleeting = counting & (tracks.named_at == tracks.last_seen) & (elapsed > 0)
        overdue = (periods > 0) & (elapsed > OVERDUE * periods)
        for row in np.flatnonzero(free).tolist():
            names = self._identities.sources(tracks.serials[row])
            if source in names and (fleeting[row] or names[source] in (None, *self.shared)):
                continue
            gates[row] = min(gates[row], RELINK_GATES * gate)
            free[row] = overdue[row] or len(names) > 1 or source not in names
        return free, gates


def _repeats(ids: list[PersonId | None]) -> Bools:
    """Marks all but the first of each id."""
    first: dict[PersonId | None, int] = {}
    return np.array([one is not None and first.setdefault(one, n) < n for n, one in enumerate(ids)])
