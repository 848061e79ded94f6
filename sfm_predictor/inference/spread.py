"""The covariance round each mode at every time ahead."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import lean
from sfm_predictor.base.mixtures import XX, XY, YY
from sfm_predictor.inference.modes import Modes, growth
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.motion import Motion
from sfm_predictor.tracking.outliers import LEAST_NOISE

# In the first seconds nobody is surer than their tracker. These values made the truth likeliest in
# the recordings of real trackers that docs/data.md lists.
# A position is off by this many times the noise of one reading.
OF_NOISE = 1.5
# A velocity is off by these shares of the jitter and of the speed, up to a walker's, in m/s.
OF_JITTER, OF_SPEED, WALKING = 0.7, 0.11, 1.5
# Seconds for which that error lasts.
LASTS = 0.9
# Each mode carries an equal part of this variance, so the unlikely ones are the tails. One counts
# as at least this share of the mean weight.
LIGHTEST = 0.02


class _Courses(NamedTuple):
    """Over the times ahead."""

    grown: Floats  # T: the share of the variance at the last knot
    since_seen: Floats  # N, T: the same, counted from each person's last sighting
    drift: Floats  # N, T: metres that an error of velocity has made


def covariances_of(
    modes: Modes, motion: Motion, heading: Floats, times: Floats, least: float, widening: Floats
) -> Floats:
    """N, K, T, 2, 2, in the frame of `heading`. `widening` is the site's, as for the modes."""
    last = growth(KNOTS[modes.plans.shape[2] - 1])
    grown = (growth(times) / last) ** 2
    since_seen = np.tile(grown, (len(heading), 1))
    if len(hidden := np.flatnonzero(motion.unseen > 0)):
        since_seen[hidden] = (growth(times + motion.unseen[hidden, None]) / last) ** 2
    out = np.empty((*modes.weights.shape, len(times), 2, 2))
    # Where walkers have proved steady, they are so from the first step.
    of_speed = OF_SPEED * math.exp(min(widening[-1], 0.0)) * np.minimum(motion.speed, WALKING)
    drift = np.outer(
        np.hypot(OF_JITTER * motion.jitter, of_speed), LASTS * (1 - np.exp(-times / LASTS))
    )
    courses = _Courses(grown, since_seen, drift)
    _write_covariances(modes, motion, heading, courses, least**2, out)
    return out


@lean
def _scatter(modes: Modes, n: int) -> float:
    """The variance between a person's modes at the last knot, along each axis."""
    total = 0.0
    for axis in range(2):
        mean = square = 0.0
        for mode in range(modes.weights.shape[1]):
            end = modes.plans[n, mode, -1, axis]
            mean += modes.weights[n, mode] * end
            square += modes.weights[n, mode] * end**2
        total += max(square - mean**2, 0.0) / 2
    return total


@lean
def _write_covariances(
    modes: Modes, motion: Motion, heading: Floats, courses: _Courses, least: float, out: Floats
) -> None:
    local, count = modes.covariances, out.shape[1]
    for n in range(len(out)):
        cos, sin, scatter = heading[n, 0], heading[n, 1], _scatter(modes, n)
        of_position = OF_NOISE**2 * max(motion.noise[n] ** 2 - LEAST_NOISE**2, 0.0)
        for mode in range(count):
            along, both, across = local[n, mode, XX], local[n, mode, XY], local[n, mode, YY]
            xx = cos * cos * along - 2 * cos * sin * both + sin * sin * across
            xy = cos * sin * (along - across) + (cos * cos - sin * sin) * both
            part = 1 / max(count * modes.weights[n, mode], LIGHTEST)
            for t in range(out.shape[2]):
                grown = courses.since_seen[n, t]
                floor = part * (of_position + courses.drift[n, t] ** 2)
                more = max(floor - grown * (along + across) / 2, least)
                # The modes of someone hidden set out from one point, but would have parted by now.
                more += (grown - courses.grown[t]) * scatter
                out[n, mode, t, 0, 0] = grown * xx + more
                out[n, mode, t, 0, 1] = out[n, mode, t, 1, 0] = grown * xy
                out[n, mode, t, 1, 1] = grown * (along + across - xx) + more
