"""What has moved: a return in space that was lately seen to be empty, or the reverse.

The idea is that of Dynablox (Schmid et al., RA-L 2023).
"""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, inlined, kernel
from sfm_predictor.base.vectors import length, squared
from sfm_predictor.laser.scan import Scan
from sfm_predictor.laser.views import BIN, BINS, bin_of, bins_under, seen_from

# What one view says of a point. Beams passed it, and then had a return or none; or it was a return
# that had not moved, one that had, or part of somebody.
HIDDEN, EMPTY, NO_RETURN, UNMOVED, MOVED, WALKER = range(6)
# Metres. A point was empty if every beam that passed this near to it went this much further.
PASSING, BEYOND = 0.06, 0.15
# Near the laser, no more than this many bins to each side are looked at.
MOST_BINS = 127
# Metres: a return this near to a point was the same thing; and the room that a person may be in.
SAME, BODY_ROOM = 0.1, 0.4
# Metres. The robot's own parts are this near to the laser, and their range is this steady.
OWN_PARTS, OWN_JITTER = 1.0, 0.03
# Seconds: the age up to which views are recent, and the ages at which a trail is looked for.
RECENT, TRAIL = 1.0, (0.15, 0.4, 0.8)
VACATED = np.dtype([("view", int), ("point", complex), ("width", float), ("moved", bool)])


class Trail(NamedTuple):
    """What has left its place since three earlier views, from where the laser now is."""

    vacated: Structs
    ages: Floats
    velocities: Vectors  # of the laser since then


def votes_on(views: Structs, which: Ints, now: Struct, scan: Scan) -> Floats:
    """The share of the recent views, and of the older, that say each thing: (beams, 2, 6)."""
    recent = int(np.count_nonzero(now["stamp"] - views["stamp"][which] < RECENT))
    votes = np.zeros((len(scan.ends), 2, WALKER + 1))
    _vote(views, which, recent, now, scan, votes)
    return votes


def trail_in(views: Structs, which: Ints, now: Struct) -> Trail:
    ages = now["stamp"] - views["stamp"][which]
    picks = ages.searchsorted(TRAIL).clip(max=len(ages) - 1)
    found = np.empty(len(TRAIL) * BINS, VACATED)
    moves = now["origin"] - views["origin"][which[picks]]
    found = found[: _find_vacated(views, which[picks], now, found)]
    return Trail(found, ages[picks], moves / now["turn"] / ages[picks])


def empty(view: Struct, points: Vectors) -> Bools:
    """Whether nobody can be at each point."""
    return np.array([_look_up(view, one, BODY_ROOM) in (EMPTY, NO_RETURN) for one in points], bool)


@kernel
def mark(view: Struct, ends: Vectors, segments: Structs, what: int) -> None:
    """Notes what these are, so that later scans still know them when they have stopped."""
    for one in segments:
        for end in ends[one["first"] : one["last"] + 1]:
            for k in range(*bins_under(view, end)):
                view["marks"][k % BINS] = what - UNMOVED


@inlined
def _look_up(view: Struct, point: complex, beside: float) -> int:
    local = seen_from(view, point)
    reach, middle = length(local), bin_of(local)
    k, half = int(middle) % BINS, min(int((beside / reach + view["spacing"]) / BIN) + 1, MOST_BINS)
    for beam in range(int(middle) - half, int(middle) + half + 1):
        if view["clear"][beam % BINS] <= reach + BEYOND:
            break
    else:
        return EMPTY if view["returns"][k] != 0 else NO_RETURN
    if abs(view["clear"][k] - reach) < SAME and view["returns"][k] != 0:
        return UNMOVED + view["marks"][k]
    return HIDDEN


@helper
def _rides_along(one: Struct, other: Struct, local: complex) -> bool:
    """Whether a return of one view is part of the robot: the other has it too, from elsewhere."""
    if squared(local) > OWN_PARTS**2:
        return False
    shift = one["origin"] - other["origin"] + (one["turn"] - other["turn"]) * local
    steady = abs(other["clear"][int(bin_of(local)) % BINS] - length(local)) < OWN_JITTER
    return steady and squared(shift) > SAME**2


@kernel
def _vote(views: Structs, which: Ints, recent: int, now: Struct, scan: Scan, out: Floats) -> None:
    for k, one in enumerate(which):
        group, share = (0, 1 / recent) if k < recent else (1, 1 / (len(which) - recent))
        for n, end in enumerate(scan.ends):
            if scan.hits[n]:
                said = _look_up(views[one], now["origin"] + now["turn"] * end, PASSING)
                out[n, group, UNMOVED if _rides_along(now, views[one], end) else said] += share


@kernel
def _find_vacated(views: Structs, which: Ints, now: Struct, out: Structs) -> int:
    count = 0
    for number, one in enumerate(which):
        view = views[one]
        for k in range(0, BINS, 2):
            local, gone = complex(view["returns"][k]), out[count]
            point = view["origin"] + view["turn"] * local
            if local != 0 and _look_up(now, point, PASSING) in (EMPTY, NO_RETURN):
                gone["view"], gone["point"] = number, seen_from(now, point)
                gone["width"], gone["moved"] = 2 * BIN * length(local), view["marks"][k] > 0
                count += not _rides_along(view, now, local)
    return count
