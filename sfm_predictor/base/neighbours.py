"""Which points are near each other, in linear time, by a hashed grid of cells."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.jit import any_int, helper, kernel

# In place of a row.
NOBODY = -1


class Neighbours(NamedTuple):
    """Point i's neighbours are `others[starts[i]:starts[i + 1]]`."""

    starts: Ints
    others: Ints


def find_neighbours(positions: Floats, present: Bools, reach: float) -> Neighbours:
    """The points that are present in the square of half-width `reach` round each."""
    count, positions, most = len(positions), np.ascontiguousarray(positions), 64
    while True:
        edges = np.zeros(1 + (16 << (count // 4).bit_length()), np.int64)
        out = np.empty(count + 1, np.int64), np.empty(most * count + 1, np.int64)
        if _search(positions, present, float(reach), edges, np.empty((3, count)), *out):
            return Neighbours(*out)
        most *= 4


@helper
def _bucket(x: float, y: float, reach: float, around: int, edges: Ints) -> int:
    """Of one of the nine cells round a point. They never share one, so nobody is found twice."""
    column, row = math.floor(x / reach) + around % 3 - 1, math.floor(y / reach) + around // 3 - 1
    return (column * 7923 + row) & (len(edges) - 2)


@kernel
def _search(
    positions: Floats,
    present: Bools,
    reach: float,
    edges: Ints,
    filed: Floats,
    starts: Ints,
    others: Ints,
) -> bool:
    """False if `others` is too short."""
    count, own_cell = len(positions), any_int(4)
    for i in range(count):
        if present[i]:
            edges[_bucket(positions[i, 0], positions[i, 1], reach, own_cell, edges)] += 1
    # A counting sort, after which bucket b is `edges[b]` to `edges[b + 1]` of `filed`.
    for bucket in range(len(edges) - 1):
        edges[bucket + 1] += edges[bucket]
    for i in range(count):
        if present[i]:
            bucket = _bucket(positions[i, 0], positions[i, 1], reach, own_cell, edges)
            at = edges[bucket] = edges[bucket] - 1
            filed[0, at], filed[1, at], filed[2, at] = positions[i, 0], positions[i, 1], i

    found = starts[0] = 0
    for i in range(count):
        if found + count >= len(others):
            return False
        x, y = positions[i, 0], positions[i, 1]
        for around in range(9 if present[i] else 0):
            bucket = _bucket(x, y, reach, around, edges)
            for at in range(np.uint64(edges[bucket]), np.uint64(edges[bucket + 1])):
                # Written always and kept sometimes, since the branch could not be predicted.
                j = others[np.uint64(found)] = np.int64(filed[2, at])
                near = (abs(filed[0, at] - x) <= reach) & (abs(filed[1, at] - y) <= reach)
                found += (j != i) & near
        starts[i + 1] = found
    return True
