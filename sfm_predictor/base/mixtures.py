"""Mixtures of Gaussians in the plane."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import helper, kernel

# The columns of a covariance.
XX, XY, YY = range(3)
# Points that each stand for an equal share of a round Gaussian.
_SHARES = (np.arange(12) + 0.5) / 12
_POINTS = np.sqrt(-2 * np.log(_SHARES)) * np.stack(
    [np.cos(2.4 * np.arange(12)), np.sin(2.4 * np.arange(12))]
)


@helper
def _density(x: float, y: float, means: Floats, weights: Floats, covariances: Floats) -> float:
    total = 0.0
    for k in range(len(weights)):
        dx, dy = x - means[k, 0], y - means[k, 1]
        xx, xy, yy = covariances[k, XX], covariances[k, XY], covariances[k, YY]
        area = xx * yy - xy * xy
        total += (
            weights[k]
            * math.exp((2 * xy * dx * dy - yy * dx * dx - xx * dy * dy) / (2 * area))
            / math.sqrt(area)
        )
    return total


@kernel
def rank_in_mixture(
    x: float, y: float, means: Floats, weights: Floats, covariances: Floats
) -> float:
    """The probability of the smallest region of a Gaussian mixture that holds a point."""
    own, denser = _density(x, y, means, weights, covariances), 0.0
    for k in range(len(weights)):
        first = math.sqrt(covariances[k, XX])
        both = covariances[k, XY] / first
        second = math.sqrt(max(covariances[k, YY] - both * both, 0.0))
        for p in range(_POINTS.shape[1]):
            at_x, at_y = (
                means[k, 0] + first * _POINTS[0, p],
                means[k, 1] + both * _POINTS[0, p] + second * _POINTS[1, p],
            )
            if _density(at_x, at_y, means, weights, covariances) > own:
                denser += weights[k] / _POINTS.shape[1]
    return denser
