"""All that is known about a person: what their tracker reports, and what their track shows."""

import cmath

import numpy as np

from sfm_predictor.base.arrays import Structs

# A track's velocity is read over this many spans, each of this many seconds.
STRIDES, STRIDE = 7, 0.4
RESIDUALS = 12

# What a tracker may give beside a position; NaN where it does not. A decoder fills these by name,
# and the vectors among them are turned into each frame on the way.
REPORTED = np.dtype(
    [
        ("velocity", complex),
        ("variance", float),  # m², of the position
    ]
)

PERSON = np.dtype(
    [
        ("reported", REPORTED),  # with the newest reading; no velocity if the positions belie it
        ("position", complex),
        ("strides", complex, (STRIDES,)),  # the mean velocity in each span, newest first
        ("latest", complex),  # the velocity in the last half stride
        ("velocity", complex),  # the strides, averaged over as long as their noise requires
        ("heading", complex),  # its unit vector
        ("speed", float),
        ("top_speed", float),  # of any future
        ("pace", float),  # 1 for a walker, and for a runner how many times faster they are
        # How the track departs from a steady walk, in m/s along and across the heading: five
        # changes of velocity, ever earlier; the velocity and the offset of three lines through
        # the readings, ever shorter; and the offset of the last reading.
        ("residuals", complex, (RESIDUALS,)),
        ("jitter", float),  # m/s: how unevenly the strides change
        ("zigzag", float),  # near 1 if each change undoes the last, as in noise; negative in a turn
        ("noise", float),  # m on each reading
        ("scatter", float),  # m from each reading to the line between its neighbours
        ("recent_scatter", float),
        ("age", float),  # seconds of history
        ("period", float),  # seconds between samples
        ("unseen", float),  # seconds from the last good reading to `position`
    ]
)

REPORTED_VECTORS = tuple(name for name in REPORTED.names or () if REPORTED[name].kind == "c")
REPORTED_NUMBERS = tuple(name for name in REPORTED.names or () if REPORTED[name].kind != "c")
_UNREPORTED = np.full(REPORTED.itemsize // 8, np.nan).view(REPORTED)


def unreported(count: int) -> Structs:
    return _UNREPORTED.repeat(count)


def turned(reported: Structs, yaw: float) -> Structs:
    result = reported.copy()
    for name in REPORTED_VECTORS:
        result[name] *= cmath.rect(1, yaw)
    return result
