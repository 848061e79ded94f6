"""All that is known about a person: what their tracker reports, and what their track shows."""

import cmath
from collections.abc import Sequence

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.settings.bodies import body_of
from sfm_predictor.tracking.headings import FACING

# A track's velocity is read over this many spans, each of this many seconds.
STRIDES, STRIDE = 7, 0.4
RESIDUALS = 12
# m². Trackers use larger variances to mean that they do not know.
MAX_VARIANCE = 100.0

# What a tracker may give beside a position; NaN where it does not. A decoder fills these by name,
# and the vectors among them are turned into each frame on the way.
REPORTED = np.dtype(
    [
        ("velocity", complex),
        ("heading", complex),  # a unit vector
        ("variance", float),  # m², of the position: the mean of the two axes'
        # Their difference over their sum, at twice the angle of the longer. It is 0 for a circle.
        ("elongation", complex),
        ("radius", float),
        ("evidence", float),  # what it adds to a track's score, if it may be anything that moves
        ("rides", float),  # 1 for a kind that can go fast, such as a cyclist
        ("kind", "S48"),  # in UTF-8; empty if not given. It stays the last field
    ]
)

PERSON = np.dtype(
    [
        ("reported", REPORTED),  # with the newest reading; no velocity if the positions belie it
        ("facing", FACING),
        ("position", complex),  # at the last good reading
        ("expected", complex),  # where they would be by now, straight on
        ("radius", float),
        ("is_robot", float),
        ("strides", complex, (STRIDES,)),  # the mean velocity in each span, newest first
        ("velocity", complex),  # the strides, averaged over as long as their noise requires
        ("heading", complex),  # its unit vector
        ("speed", float),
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
        ("unseen", float),  # seconds from the last good reading to now
    ]
)

# The others are worked out from a covariance and from a class name.
_GIVEN = sorted({*(REPORTED.names or ())} - {"variance", "elongation", "rides", "kind"})
REPORTED_VECTORS = tuple(name for name in _GIVEN if REPORTED[name].kind == "c")
REPORTED_NUMBERS = tuple(name for name in _GIVEN if REPORTED[name].kind != "c")
_UNREPORTED = np.array([(*[np.nan] * len(REPORTED.descr[1:]), b"")], REPORTED)


def unreported(count: int) -> Structs:
    return _UNREPORTED.repeat(count)


def note_covariances(reported: Structs, covariances: Floats) -> None:
    """From N, 2, 2 on the floor."""
    (xx, xy), (_, yy) = covariances.transpose(1, 2, 0)
    with np.errstate(all="ignore"):
        reported["variance"] = (xx + yy) / 2
        reported["elongation"] = (xx - yy + 2j * xy) / (xx + yy)


def note_kinds(reported: Structs, kinds: Sequence[str]) -> None:
    """An empty one is unknown."""
    reported["kind"] = [kind.encode(errors="replace") for kind in kinds]
    reported["rides"] = [body_of(kind).rides if kind else np.nan for kind in kinds]


def kinds_of(reported: Structs, unknown: str = "") -> list[str]:
    return [kind.decode(errors="ignore") or unknown for kind in reported["kind"].tolist()]


def turned(reported: Structs, yaw: float) -> Structs:
    result, turn = reported.copy(), cmath.rect(1, yaw)
    for name in REPORTED_VECTORS:
        result[name] *= turn
    result["elongation"] *= turn * turn
    return result
