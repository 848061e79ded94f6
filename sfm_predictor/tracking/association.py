"""Matches detections to tracks."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from sfm_predictor.base.arrays import Floats, Ints

# Up to here, trying every pair is quicker than building trees.
FEW_PAIRS = 50 * 50


def assign(detections: Floats, expected: Floats, gates: Floats) -> tuple[Ints, Ints]:
    """Rows of `detections` and of `expected` that pair up, each within its track's gate.

    The pairing has the least squared distance, and a track left alone costs its gate squared.
    """
    if not len(detections) or not len(expected):
        return np.zeros(0, int), np.zeros(0, int)
    if len(detections) * len(expected) <= FEW_PAIRS:
        return _cheapest(np.minimum((cdist(detections, expected) / gates) ** 2 - 1, 0))
    near = cKDTree(detections).sparse_distance_matrix(
        cKDTree(expected), gates.max(), output_type="ndarray"
    )
    near = near[near["v"] < gates[near["j"]]]
    # Most pairs have no rival, which keeps the cubic solver's share small.
    alone = (np.bincount(near["i"])[near["i"]] == 1) & (np.bincount(near["j"])[near["j"]] == 1)
    if alone.all():
        return near["i"], near["j"]
    rivals = near[~alone]
    rows, row_of = np.unique(rivals["i"], return_inverse=True)
    columns, column_of = np.unique(rivals["j"], return_inverse=True)
    cost = np.zeros((len(rows), len(columns)))
    cost[row_of, column_of] = (rivals["v"] / gates[rivals["j"]]) ** 2 - 1
    left, right = _cheapest(cost)
    return (
        np.concatenate([near["i"][alone], rows[left]]),
        np.concatenate([near["j"][alone], columns[right]]),
    )


def nearest_to(points: Floats, among: Floats) -> Ints:
    if len(points) * len(among) <= FEW_PAIRS:
        return cdist(points, among).argmin(axis=1)
    return cKDTree(among).query(points)[1]


def _cheapest(cost: Floats) -> tuple[Ints, Ints]:
    """A pair beyond its gate costs 0, and is left out."""
    left, right = linear_sum_assignment(cost)
    paired = cost[left, right] < 0
    return left[paired], right[paired]
