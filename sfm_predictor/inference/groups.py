"""Who walks with whom, and whom each person has nearest."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.neighbours import Neighbours, find_neighbours
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.tracking.motion import STRIDES, Motion

# A person heeds this many others, within this many metres.
HEEDED, REACH = 6, 7.0
# The distance and the differences in velocity at which a bond fades.
BOND_DISTANCE, BOND_MEAN_VELOCITY, BOND_VELOCITY = 1.7, 0.22, 0.55
# A bond this strong, seen for this long, makes two people a group.
TOGETHER, TOGETHER_FOR = 0.35, 1.0
_LOOSEST = -math.log(TOGETHER)


class SocialContext(NamedTuple):
    nearest: Ints  # N, HEEDED: the nearest first, and NOBODY for too few or one behind a wall
    friends: Ints  # N, 1: the closest companion, or NOBODY
    groups: Ints  # N: the lowest row in each person's group


def find_social_context(motion: Motion, walls: Walls, with_groups: bool) -> SocialContext:
    count = len(motion.speed)
    social = SocialContext(
        np.full((count, HEEDED), NOBODY), np.full((count, 1), NOBODY), np.arange(count)
    )
    near = find_neighbours(motion.positions, np.ones(count, bool), REACH)
    _find_nearest(motion.positions, near, walls, np.empty(HEEDED), social.nearest)
    if with_groups:
        _bond(motion, near, social)
    return social


@lean
def _find_nearest(
    positions: Floats, near: Neighbours, walls: Walls, squares: Floats, out: Ints
) -> None:
    for i in range(len(positions)):
        x, y = positions[i, 0], positions[i, 1]
        for rank in range(HEEDED):
            squares[rank] = REACH**2
        for k in range(near.starts[i], near.starts[i + 1]):
            j, rank = near.others[k], HEEDED - 1
            square = (positions[j, 0] - x) ** 2 + (positions[j, 1] - y) ** 2
            if square < squares[rank]:
                while rank > 0 and square < squares[rank - 1]:
                    squares[rank], out[i, rank] = squares[rank - 1], out[i, rank - 1]
                    rank -= 1
                squares[rank], out[i, rank] = square, j
        for rank in range(HEEDED if len(walls.pieces) else 0):
            j = out[i, rank]
            to_x, to_y = positions[j, 0], positions[j, 1]
            if j != NOBODY and free_length(walls, x, y, to_x, to_y, walls.margin / 2) < FAR:
                out[i, rank] = NOBODY


@inlined
def _leader(groups: Ints, person: int) -> int:
    while groups[person] != person:
        person = groups[person]
    return person


@lean
def _bond(motion: Motion, near: Neighbours, out: SocialContext) -> None:
    positions, velocity, strides = motion.positions, motion.velocity, motion.strides
    for i in range(len(positions)):
        closest = _LOOSEST
        for k in range(near.starts[i], near.starts[i + 1] if motion.age[i] > TOGETHER_FOR else 0):
            j = near.others[k]
            dx, dy = positions[j, 0] - positions[i, 0], positions[j, 1] - positions[i, 1]
            looseness = (dx * dx + dy * dy) / BOND_DISTANCE**2
            if looseness > _LOOSEST or motion.age[j] <= TOGETHER_FOR:
                continue
            for axis in range(2):
                drift = 0.0
                for stride in range(STRIDES):
                    drift += (strides[j, stride, axis] - strides[i, stride, axis]) / STRIDES
                looseness += (drift / BOND_MEAN_VELOCITY) ** 2
                looseness += ((velocity[j, axis] - velocity[i, axis]) / BOND_VELOCITY) ** 2
            if looseness < _LOOSEST:
                mine, theirs = _leader(out.groups, i), _leader(out.groups, j)
                out.groups[max(mine, theirs)] = min(mine, theirs)
            if looseness < closest:
                out.friends[i, 0], closest = j, looseness
    for i in range(len(positions)):
        out.groups[i] = _leader(out.groups, i)
