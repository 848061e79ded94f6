"""Sweep and prune: in their order along the crowd, those near someone are next to them."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.jit import helper
from sfm_predictor.papers.anticipation import closest_approach

# This many are tested at once, which the compiler vectorises.
BLOCK = 16
X, Y, VX, VY, BULK = range(5)


class Sweep(NamedTuple):
    turn: complex  # lays the crowd along x
    order: Ints  # N: the row of whoever is at each rank in x
    table: Floats  # X to BULK, by rank, with a block to spare

    @classmethod
    def of(cls, positions: Vectors) -> "Sweep":
        turn, order = order_along(positions)
        return cls(turn, order, np.zeros((5, len(order) + BLOCK)))


def order_along(positions: Vectors) -> tuple[complex, Ints]:
    """A quarter turn or none, whichever lays the crowd along x, and the rows in order of that."""
    offsets = positions - positions[:1]
    across = offsets.dot(offsets).real < 0
    return -1j if across else 1 + 0j, (offsets.imag if across else offsets.real).argsort()


@helper
def sort_again(sweep: Sweep, positions: Vectors, velocities: Vectors, bulks: Floats) -> None:
    """By insertion, since few have changed places."""
    turn, order, table = sweep
    for rank in range(len(order)):
        row, x = order[rank], (turn * positions[order[rank]]).real
        while rank > 0 and table[X, rank - 1] > x:
            order[rank], table[X, rank], rank = order[rank - 1], table[X, rank - 1], rank - 1
        order[rank], table[X, rank] = row, x
    for rank in range(len(order)):
        row = order[rank]
        table[Y, rank], velocity = (turn * positions[row]).imag, turn * velocities[row]
        table[VX, rank], table[VY, rank] = velocity.real, velocity.imag
        table[BULK, rank] = bulks[row]


@helper
def colliding(table: Floats, rank: int, first: int, gap: float, horizon: float) -> int:
    """A bit for each of a block of ranks from `first`: whether they will pass within `gap`."""
    bits = 0
    for k in range(BLOCK):
        other = np.uint64(first + k)
        dx, dy = table[X, rank] - table[X, other], table[Y, rank] - table[Y, other]
        wx, wy = table[VX, rank] - table[VX, other], table[VY, rank] - table[VY, other]
        _, x, y = closest_approach(dx, dy, wx, wy, horizon)
        bits |= int(x * x + y * y < (gap + table[BULK, rank] + table[BULK, other]) ** 2) << k
    return bits
