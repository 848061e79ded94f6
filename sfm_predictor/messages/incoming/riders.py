"""Makes one detection of a rider and what they ride, which a COCO detector reports apart."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.settings.bodies import RIDERS, body_of, wheels_in
from sfm_predictor.tracking.person import kinds_of

# Metres. A parked vehicle's box shifts by less than this when someone hides a part of it.
SAME_PLACE = 0.6
# Seconds for which a detector may miss a rider, and for which a parked vehicle may be hidden.
MISSED, HIDDEN = 1.0, 30.0
MOST_REMEMBERED = 200


class _Vehicle(NamedTuple):
    place: Floats
    seen: float
    ridden: float = -math.inf  # when it last was

    @property
    def parked(self) -> bool:
        return self.seen - self.ridden > MISSED


class Riders:
    """Of one sensor. A vehicle that was seen with nobody on it has no rider until it moves."""

    def __init__(self) -> None:
        self._vehicles: list[_Vehicle] = []

    def mount(self, positions: Floats, reported: Structs, now: float) -> list[int]:
        """Gives each rider their vehicle's kind and size, in place. Returns those vehicles' rows.

        A vehicle's rider is the nearest person within its usual radius.
        """
        kinds = kinds_of(reported)
        if not (empty := {kind for kind in set(kinds) if wheels_in(kind) not in ("", *RIDERS)}):
            return []
        is_vehicle = np.array([kind in empty for kind in kinds])
        rows, people = np.flatnonzero(is_vehicle), np.flatnonzero(~is_vehicle)
        vehicles, hidden = self._recall(positions[rows], now)
        reach = [
            0 if one and one.parked else body_of(kinds[row]).radius
            for one, row in zip(vehicles, rows, strict=True)
        ]
        riders = _pairs(positions[rows], positions[people], np.array(reach)[:, None])
        self._vehicles = []
        for index, (before, row) in enumerate(zip(vehicles, rows, strict=True)):
            place = before.place if before and before.parked else positions[row].copy()
            ridden = now if index in riders else before.ridden if before else -math.inf
            self._vehicles.append(_Vehicle(place, now, ridden))
        self._vehicles = (self._vehicles + hidden)[:MOST_REMEMBERED]
        for index, rider in riders.items():
            person = people[rider]
            lacking = ["heading"] if np.isnan(reported["heading"][person]) else []
            for name in ("kind", "rides", "radius", *lacking):
                reported[name][person] = reported[name][rows[index]]
        return [rows[index] for index in riders]

    def _recall(self, places: Floats, now: float) -> tuple[list[_Vehicle | None], list[_Vehicle]]:
        """What is known of the vehicle at each place, and the vehicles that are not in view."""
        known = [
            one
            for one in self._vehicles
            if abs(now - one.seen) < (HIDDEN if one.parked else MISSED)
        ]
        same = _pairs(places, np.reshape([one.place for one in known], (-1, 2)), SAME_PLACE)
        return (
            [known[same[row]] if row in same else None for row in range(len(places))],
            [one for index, one in enumerate(known) if index not in same.values()],
        )


def _pairs(these: Floats, those: Floats, reach: Floats | float) -> dict[int, int]:
    """Rows of `those` by rows of `these`: one to one, within reach, and the nearest first."""
    apart = cdist(these, those)
    near = apart < reach
    pairs: dict[int, int] = {}
    taken = set()
    for this, that in np.argwhere(near)[apart[near].argsort()].tolist():
        if this not in pairs and that not in taken:
            pairs[this] = that
            taken.add(that)
    return pairs
