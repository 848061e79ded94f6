"""Whom each person has nearest, and who walks with whom."""

import math

import numpy as np

from sfm_predictor.base.arrays import Ints, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import squared
from sfm_predictor.inference.records import NEIGHBOURS
from sfm_predictor.inference.sweep import order_along
from sfm_predictor.inference.walls import free_ahead
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.tracking.person import STRIDES

# Metres beyond which nobody is a neighbour.
REACH = 7.0
# Metres. Two tracks this close are one person, whom a tracker reports twice.
SAME_BODY = 0.2
# Squared distances are compared to within this, and a row has this many bits.
RESOLUTION, ROW_BITS = 2.0**-30, 26
# The distance and the differences in velocity at which a bond fades.
BOND_DISTANCE, BOND_MEAN_VELOCITY, BOND_VELOCITY = 1.7, 0.22, 0.55
# A bond this strong, seen for this many seconds, makes two people a group.
TOGETHER, TOGETHER_FOR = 0.35, 1.0


def find_nearest(positions: Vectors, walls: Walls) -> Ints:
    nearest, keys = np.empty((len(positions), NEIGHBOURS), int), np.empty(NEIGHBOURS, int)
    turn, order = order_along(positions)
    _search(turn * positions.take(order), order, keys, nearest)
    if len(walls.pieces):
        drop_those_behind_walls(positions, walls, nearest)
    return nearest


def find_groups(people: Structs, nearest: Ints, wanted: bool) -> tuple[Ints, Ints]:
    """Each person's closest companion, and the lowest row in their group."""
    companion, groups = np.full(len(people), NOBODY), np.arange(len(people))
    if wanted:
        _bond(people, nearest, companion, groups)
    return companion, groups


@kernel
def _search(places: Vectors, order: Ints, keys: Ints, out: Ints) -> None:
    """A key is a squared distance and then a row, so that keys sort with no branches."""
    unfilled = int(REACH**2 / RESOLUTION) << ROW_BITS
    for rank in range(len(order)):
        for k in range(NEIGHBOURS):
            keys[k] = unfilled
        for way in (-1, 1):
            other = rank + way
            while 0 <= other < len(order):
                offset = places[other] - places[rank]
                if offset.real**2 > (keys[NEIGHBOURS - 1] >> ROW_BITS) * RESOLUTION:
                    break
                square = squared(offset) if SAME_BODY**2 <= squared(offset) < REACH**2 else REACH**2
                key = (int(square / RESOLUTION) << ROW_BITS) + order[other]
                for k in range(NEIGHBOURS):
                    keys[k], key = min(keys[k], key), max(keys[k], key)
                other += way
        for k in range(NEIGHBOURS):
            out[order[rank], k] = keys[k] % (1 << ROW_BITS) if keys[k] < unfilled else NOBODY


@kernel
def drop_those_behind_walls(positions: Vectors, walls: Walls, nearest: Ints) -> None:
    for i in range(len(nearest)):
        for rank in range(nearest.shape[1]):
            j = nearest[i, rank]
            if (
                j != NOBODY
                and free_ahead(walls, positions[i], positions[j], walls.margin / 2) < FAR
            ):
                nearest[i, rank] = NOBODY


@helper
def _leader(groups: Ints, person: int) -> int:
    while groups[person] != person:
        person = groups[person]
    return person


@kernel
def _bond(people: Structs, nearest: Ints, companion: Ints, groups: Ints) -> None:
    loosest = -math.log(TOGETHER)
    for i in range(len(people)):
        person, closest = people[i], loosest
        for rank in range(NEIGHBOURS):
            j = nearest[i, rank]
            other = people[j]
            looseness = squared(other["expected"] - person["expected"]) / BOND_DISTANCE**2
            if (
                j == NOBODY
                or looseness > loosest
                or min(person["age"], other["age"]) <= TOGETHER_FOR
            ):
                continue
            drift = 0j
            for k in range(STRIDES):
                drift += other["strides"][k] - person["strides"][k]
            looseness += squared(drift) / (STRIDES * BOND_MEAN_VELOCITY) ** 2
            looseness += squared(other["velocity"] - person["velocity"]) / BOND_VELOCITY**2
            if looseness < loosest:
                mine, theirs = _leader(groups, i), _leader(groups, j)
                groups[max(mine, theirs)] = min(mine, theirs)
            if looseness < closest:
                companion[i], closest = j, looseness
    for i in range(len(people)):
        groups[i] = _leader(groups, i)
