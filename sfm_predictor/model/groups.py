"""People who are close and have moved alike walk together."""

import math

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.jit import kernel
from sfm_predictor.model.neighbours import Neighbours

GROUP_REACH = 2.5


@kernel
def shared_velocities(positions: Floats, strides: Floats, own: Floats, near: Neighbours) -> Floats:
    """Each person's velocity, averaged with their companions'."""
    result = np.zeros((len(positions), 2))
    for i in range(len(positions)):
        total, x, y = 1.0, own[i, 0], own[i, 1]
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            apart = (positions[i, 0] - positions[j, 0]) ** 2 + (
                positions[i, 1] - positions[j, 1]
            ) ** 2
            unlike = 7 * ((own[i, 0] - own[j, 0]) ** 2 + (own[i, 1] - own[j, 1]) ** 2)
            for s in range(strides.shape[1]):
                unlike += (strides[i, s, 0] - strides[j, s, 0]) ** 2
                unlike += (strides[i, s, 1] - strides[j, s, 1]) ** 2
            bond = min(math.hypot(own[i, 0], own[i, 1]), 1.0) * math.exp(
                -apart / 1.8**2 - unlike / strides.shape[1] / 0.35**2
            )
            total, x, y = total + bond, x + bond * own[j, 0], y + bond * own[j, 1]
        result[i, 0], result[i, 1] = x / total, y / total
    return result
