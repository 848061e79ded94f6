"""Makes one detection of a rider and what they ride, which a COCO detector reports apart."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.settings.bodies import RIDERS, body_of, wheels_in
from sfm_predictor.tracking.association import assign
from sfm_predictor.tracking.person import kinds_of

# Metres. A parked vehicle's box shifts by less than this when someone hides a part of it.
SAME_VEHICLE = 0.6
# Seconds for which a detector may miss a rider, and for which a parked vehicle may be hidden.
RIDER_MISSED, VEHICLE_HIDDEN = 1.0, 30.0
MOST_VEHICLES = 200


@dataclass
class _Vehicle:
    """Something that can be ridden, and when it was last seen and last ridden."""

    place: Floats
    seen: float = -math.inf
    ridden: float = -math.inf
    parked: bool = False


class Riders:
    """The vehicles that one sensor sees. One that had nobody on it has no rider until it moves."""

    def __init__(self) -> None:
        self._vehicles: list[_Vehicle] = []

    def mount(self, positions: Floats, reported: Structs, now: float) -> list[int]:
        """Gives each rider their vehicle's kind and size, in place. Returns those vehicles' rows.

        A vehicle's rider is the nearest person within its usual radius.
        """
        kinds = kinds_of(reported)
        if not (rows := [n for n, one in enumerate(kinds) if wheels_in(one) not in ("", *RIDERS)]):
            return []
        known = [
            one
            for one in self._vehicles
            if abs(now - one.seen) < (VEHICLE_HIDDEN if one.parked else RIDER_MISSED)
        ]
        places, people = positions[rows], np.delete(np.arange(len(kinds)), rows)
        same = _pairs(places, np.reshape([one.place for one in known], (-1, 2)), SAME_VEHICLE)
        seen = [known[same[k]] if k in same else _Vehicle(at) for k, at in enumerate(places)]
        reach = [[0 if seen[k].parked else body_of(kinds[n]).radius] for k, n in enumerate(rows)]
        riders = _pairs(places, positions[people], np.array(reach))
        for k, person in riders.items():
            seen[k].ridden, rider = now, reported[people[person]]
            lacking = ["heading"] if np.isnan(rider["heading"]) else []
            for name in ("kind", "rides", "radius", *lacking):
                rider[name] = reported[rows[k]][name]
        for vehicle, place in zip(seen, places, strict=True):
            vehicle.place = vehicle.place if vehicle.parked else place
            vehicle.seen, vehicle.parked = now, now - vehicle.ridden > RIDER_MISSED
        hidden = [one for k, one in enumerate(known) if k not in same.values()]
        self._vehicles = (seen + hidden)[:MOST_VEHICLES]
        return [rows[k] for k in riders]


def _pairs(these: Floats, those: Floats, reach: Floats | float) -> dict[int, int]:
    """Rows of `those` by rows of `these`: one to one, within reach, and as near as can be."""
    nearness = reach / (cdist(these, those) + 1e-9)
    left, right = np.nonzero(nearness > 1)
    chosen = assign(left, right, nearness[left, right])
    return dict(zip(left[chosen].tolist(), right[chosen].tolist(), strict=True))
