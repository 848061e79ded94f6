"""Who is near whom, in linear time, by a hashed grid of cells."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.jit import inlined, kernel


class Neighbours(NamedTuple):
    """Person i's neighbours are `others[starts[i]:starts[i + 1]]`."""

    starts: Ints
    others: Ints


def find_neighbours(positions: Floats, present: Bools, reach: float) -> Neighbours:
    """Everyone in the square of half-width `reach` round each person."""
    return Neighbours(*search(np.ascontiguousarray(positions), present, float(reach)))


@inlined
def _bucket(column: int, row: int, buckets: int) -> int:
    """Nine cells that touch never share one, so nobody is found twice."""
    return (column * 7923 + row) & (buckets - 1)


@kernel
def search(positions: Floats, present: Bools, reach: float) -> tuple[Ints, Ints]:
    count = len(positions)
    buckets = 16
    while buckets < 4 * count:
        buckets *= 2
    cells, edges = np.zeros((count, 2), np.int64), np.zeros(buckets + 1, np.int64)
    for i in range(count):
        if present[i]:
            cells[i, 0] = math.floor(positions[i, 0] / reach)
            cells[i, 1] = math.floor(positions[i, 1] / reach)
            edges[_bucket(cells[i, 0], cells[i, 1], buckets)] += 1
    # A counting sort, after which bucket b is `edges[b]` to `edges[b + 1]` of these.
    people, xs, ys = np.zeros(count, np.int64), np.zeros(count), np.zeros(count)
    for bucket in range(buckets):
        edges[bucket + 1] += edges[bucket]
    for i in range(count):
        if present[i]:
            bucket = _bucket(cells[i, 0], cells[i, 1], buckets)
            at = edges[bucket] = edges[bucket] - 1
            people[at], xs[at], ys[at] = i, positions[i, 0], positions[i, 1]

    starts, others = np.zeros(count + 1, np.int64), np.empty(64 * count, np.int64)
    found = 0
    for i in range(count):
        if found + count >= len(others):
            larger = np.empty(2 * len(others), np.int64)
            for k in range(found):
                larger[k] = others[k]
            others = larger
        x, y = positions[i, 0], positions[i, 1]
        for around in range(9 if present[i] else 0):
            bucket = _bucket(cells[i, 0] + around % 3 - 1, cells[i, 1] + around // 3 - 1, buckets)
            for at in range(np.uint64(edges[bucket]), np.uint64(edges[bucket + 1])):
                # Written always and kept sometimes, since the branch could not be predicted.
                j = others[np.uint64(found)] = people[at]
                found += int((j != i) & (abs(xs[at] - x) <= reach) & (abs(ys[at] - y) <= reach))
        starts[i + 1] = found
    return starts, others
