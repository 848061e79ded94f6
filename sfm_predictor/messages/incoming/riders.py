"""Makes one detection of a rider and what they ride, which a COCO detector reports apart."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.bodies import RIDERS, body_of, wheels_in
from sfm_predictor.base.geometry import norm
from sfm_predictor.tracking.person import kinds_of


def mount_riders(positions: Floats, reported: Structs) -> set[int]:
    """Gives each rider their vehicle's kind and size, in place. Returns those vehicles' rows.

    A vehicle's rider is the nearest person within its usual radius.
    """
    kinds = kinds_of(reported)
    empty = {kind for kind in set(kinds) if wheels_in(kind) not in ("", *RIDERS)}
    if not empty:
        return set()
    is_vehicle = np.array([kind in empty for kind in kinds])
    vehicles, people = np.flatnonzero(is_vehicle), np.flatnonzero(~is_vehicle)
    apart = norm(positions[vehicles, None] - positions[people])
    near = apart < np.array([body_of(kinds[row]).radius for row in vehicles])[:, None]
    pairs = np.argwhere(near)[apart[near].argsort()]
    riders: dict[int, int] = {}
    for vehicle, person in zip(vehicles[pairs[:, 0]], people[pairs[:, 1]], strict=True):
        if vehicle not in riders and person not in riders.values():
            riders[vehicle] = person
            lacking = ["heading"] if np.isnan(reported["heading"][person]) else []
            for name in ("kind", "rides", "radius", *lacking):
                reported[name][person] = reported[name][vehicle]
    return set(riders)
