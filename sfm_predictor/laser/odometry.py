"""Corrects the odometry by matching a scan with the still surfaces of earlier ones."""

import cmath

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import cross, dot, length, squared
from sfm_predictor.laser.views import BIN, BINS, bin_of, seen_from

# About this many returns are matched.
SAMPLES = 150
# Metres: the scale of Geman and McClure's loss in each step of point-to-line ICP, and its reach.
SCALES, FURTHEST_MATCH = (0.2, 0.1, 0.05, 0.03), 0.5
# The odometry counts as this many returns, for x, y and the heading.
PRIOR = np.array([2.0, 2.0, 2.0])
# The heading is first sought among these turns, in bins, since ICP alone finds only a small one.
TURNS = np.arange(-60, 61, 4)


def corrected(views: Structs, which: Ints, points: Vectors, guess: Pose2D) -> Pose2D:
    """The laser's pose among those views, the newest first. `points` are its returns."""
    points, pose = points[:: len(points) // SAMPLES + 1].copy(), np.array(guess, float)
    # A turn has to fit better than noise could make it, and a large one better still.
    fits = np.where(TURNS, -0.1 * abs(TURNS) * len(points) / TURNS[-1], len(points) ** 0.5 + 1e-9)
    _add_fits(views[which[0]], points, pose, fits)
    pose[2] += TURNS[fits.argmax()] * BIN
    for scale in SCALES:
        sums = np.diag([*PRIOR, 0])
        sums[:3, 3] = PRIOR * (guess - pose)
        _add_matches(views, which, points, pose, scale, sums)
        pose += np.linalg.solve(sums[:3, :3], sums[:3, 3])
    return Pose2D(*pose.tolist())


@kernel
def _add_fits(view: Struct, points: Vectors, pose: Floats, fits: Floats) -> None:
    """Adds how many ranges agree with the view's, at each of the turns."""
    origin, turn = complex(pose[0], pose[1]), cmath.rect(1.0, pose[2])
    for point in points:
        local = seen_from(view, origin + turn * point)
        reach, middle = length(local), int(bin_of(local))
        for k, bins in enumerate(TURNS):
            fits[k] += max(1 - abs(view["clear"][(middle + bins) % BINS] - reach) / 0.15, 0)


@kernel
def _add_matches(
    views: Structs, which: Ints, points: Vectors, pose: Floats, scale: float, sums: Floats
) -> None:
    """Adds to the normal equations. A point's match is the surface on its own line of sight."""
    origin, turn = complex(pose[0], pose[1]), cmath.rect(1.0, pose[2])
    for one in which:
        view = views[one]
        for point in points:
            local = seen_from(view, origin + turn * point)
            k = int(bin_of(local)) % BINS
            gap, normal = complex(view["returns"][k]) - local, complex(view["normals"][k])
            if normal != 0 and not view["marks"][k] and squared(gap) < FURTHEST_MATCH**2:
                error, normal = dot(gap, normal), normal * view["turn"]
                row = normal.real, normal.imag, cross(turn * point, normal), error
                weight = 1 / (1 + (error / scale) ** 2) ** 2
                for i in range(3):
                    for j in range(4):
                        sums[i, j] += weight * row[i] * row[j]
