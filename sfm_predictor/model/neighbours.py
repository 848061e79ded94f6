"""Who is near whom, in linear time, by a hashed grid of cells."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.arrays import Bools, Floats, Ints
from sfm_predictor.jit import inlined, kernel


class Neighbours(NamedTuple):
    """Person i's neighbours are `others[starts[i]:starts[i + 1]]`."""

    starts: Ints
    others: Ints


def find_neighbours(positions: Floats, present: Bools, reach: float) -> Neighbours:
    """Everyone in the square of half-width `reach` round each person."""
    return Neighbours(*_search(np.ascontiguousarray(positions), present, float(reach)))


@inlined
def _bucket(column: int, row: int, buckets: int) -> int:
    return (column * 7919 + row) & (buckets - 1)


@kernel
def _search(positions: Floats, present: Bools, reach: float) -> tuple[Ints, Ints]:
    count = len(positions)
    buckets = 16
    while buckets < 4 * count:
        buckets *= 2
    cells = np.zeros((count, 2), np.int64)
    first, following = np.zeros(buckets, np.int64), np.zeros(count, np.int64)  # from 1; 0 ends
    for i in range(count):
        if present[i]:
            cells[i, 0] = math.floor(positions[i, 0] / reach)
            cells[i, 1] = math.floor(positions[i, 1] / reach)
            bucket = _bucket(cells[i, 0], cells[i, 1], buckets)
            following[i], first[bucket] = first[bucket], i + 1

    starts, others = np.zeros(count + 1, np.int64), np.zeros(32 * count, np.int64)
    found = 0
    for i in range(count):
        if found + count >= len(others):
            larger = np.zeros(2 * len(others), np.int64)
            for k in range(found):
                larger[k] = others[k]
            others = larger
        for around in range(9 if present[i] else 0):
            column, row = cells[i, 0] + around % 3 - 1, cells[i, 1] + around // 3 - 1
            j = first[_bucket(column, row, buckets)] - 1
            while j >= 0:
                dx, dy = positions[j, 0] - positions[i, 0], positions[j, 1] - positions[i, 1]
                in_cell = (cells[j, 0] == column) & (cells[j, 1] == row)
                # Written always and kept sometimes, since the branch could not be predicted.
                others[found] = j
                found += int((j != i) & in_cell & (max(abs(dx), abs(dy)) <= reach))
                j = following[j] - 1
        starts[i + 1] = found
    return starts, others
