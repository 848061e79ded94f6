"""Mixtures of Gaussians in the plane. A covariance is a row of xx, xy and yy."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import helper, kernel

# Points that each stand for an equal share of a round Gaussian.
_SHARES = (np.arange(12) + 0.5) / 12
_POINTS = np.sqrt(-2 * np.log(_SHARES)) * np.exp(2.4j * np.arange(12))


@helper
def _density(x: float, y: float, means: Floats, weights: Floats, covariances: Floats) -> float:
    total = 0.0
    for k in range(len(weights)):
        dx, dy = x - means[k, 0], y - means[k, 1]
        xx, xy, yy = covariances[k]
        area = xx * yy - xy * xy
        exponent = (2 * xy * dx * dy - yy * dx * dx - xx * dy * dy) / (2 * area)
        total += weights[k] * math.exp(exponent) / math.sqrt(area)
    return total


@kernel
def rank_in_mixture(
    x: float, y: float, means: Floats, weights: Floats, covariances: Floats
) -> float:
    """The probability of the smallest region of a Gaussian mixture that holds a point."""
    own, denser = _density(x, y, means, weights, covariances), 0.0
    for k in range(len(weights)):
        xx, xy, yy = covariances[k]
        first, second = math.sqrt(xx), math.sqrt(max(yy - xy * xy / xx, 0.0))
        for point in _POINTS:
            dx, dy = first * point.real, xy / first * point.real + second * point.imag
            if _density(means[k, 0] + dx, means[k, 1] + dy, means, weights, covariances) > own:
                denser += weights[k] / len(_POINTS)
    return denser
