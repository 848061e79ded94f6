"""What a scan saw in each direction, so that any point can be looked up in it."""

import cmath
import math

import numpy as np

from sfm_predictor.base.arrays import Struct
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import cross, length, scaled
from sfm_predictor.laser.scan import Scan

BINS = 1440
BIN = 2 * math.pi / BINS
# Metres. A surface's direction is taken between returns about this far to each side, if it
# bulges by less than the next.
PATCH, FLAT = 0.08, 0.04

VIEW = np.dtype(
    [
        ("stamp", float),
        ("origin", complex),
        ("turn", complex),  # a unit vector along the laser's x
        ("spacing", float),
        ("clear", np.float32, (BINS,)),  # how far the beams were clear; 0 out of view
        ("returns", np.complex64, (BINS,)),  # from the laser; 0 for none
        ("normals", np.complex64, (BINS,)),  # 0 where the surface is not flat
        ("marks", np.uint8, (BINS,)),  # of the returns that have moved
    ]
)


@kernel
def fill(view: Struct, stamp: float, pose: Pose2D, scan: Scan) -> None:
    view["origin"], view["turn"] = complex(pose.x, pose.y), cmath.rect(1.0, pose.yaw)
    view["stamp"], view["spacing"] = stamp, scan.spacing
    clear, returns, normals = view["clear"], view["returns"], view["normals"]
    for k in range(BINS):
        clear[k], returns[k], normals[k], view["marks"][k] = 0, 0, 0, 0
    for n, end in enumerate(scan.ends):
        reach, normal = length(end), _normal(scan, n) if scan.hits[n] else 0j
        for unwrapped in range(*bins_under(view, end)):
            k = unwrapped % BINS
            if clear[k] == 0 or reach < clear[k]:
                clear[k], returns[k], normals[k] = reach, scan.hits[n] * end, normal


@helper
def bin_of(point: complex) -> float:
    """A point's bin, counted from a turn back so that the bins beside it are not negative."""
    x, y = abs(point.real), abs(point.imag)
    ratio = min(x, y) / (max(x, y) + 1e-12)
    # Within 0.04 degrees of the arctangent, which takes five times as long.
    angle = ratio * (0.995354 + ratio * ratio * (0.079331 * ratio * ratio - 0.288679))
    angle = math.pi / 2 - angle if y > x else angle
    angle = math.pi - angle if point.real < 0 else angle
    return (-angle if point.imag < 0 else angle) / BIN + BINS


@helper
def bins_under(view: Struct, end: complex) -> tuple[int, int]:
    """The range of the bins that a beam covers, with a little overlap so that none is left out."""
    middle, half = bin_of(end) + 0.5, 0.5 * view["spacing"] / BIN + 0.25
    return int(middle - half), max(int(middle + half), int(middle - half) + 1)


@helper
def seen_from(view: Struct, point: complex) -> complex:
    return (point - view["origin"]) * view["turn"].conjugate()


@helper
def _normal(scan: Scan, n: int) -> complex:
    ends, hits, spacing, _ = scan
    step = int(min(PATCH / (length(ends[n]) * spacing + 1e-9), 20.0)) + 1
    if not step <= n < len(ends) - step or not (hits[n - step] and hits[n + step]):
        return 0j
    before, after = ends[n] - ends[n - step], ends[n + step] - ends[n]
    along = before + after
    even = min(length(before), length(after)) > length(along) / 5  # an edge is not
    flat = even and length(along) < 1 and abs(cross(along, before)) < FLAT * length(along)
    return scaled(1j * along, flat / length(along))
