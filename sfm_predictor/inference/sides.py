"""On which side each plan passes the person attended to: Tamura's choice of subgoal."""

import math

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import cross, dot, length, scaled, squared
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, STANDING
from sfm_predictor.inference.model import estimates_intentions
from sfm_predictor.inference.records import (
    LEFT,
    NEITHER,
    REFERENCE,
    RIGHT,
    SOON,
    Context,
    Intentions,
    Plans,
)
from sfm_predictor.inference.walls import free_ahead
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.papers.subgoals import DEAD_AHEAD, SAME_WAY
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.presets import Constants

# People mean to pass this many times `passing_distance` from someone whom they attend to.
ROOM = 1.4
# Metres beyond that which have to be free of walls.
ELBOW_ROOM = 0.15
# m/s. Nobody follows someone slower.
SLOWEST_LEADER = 0.3


def settle_meetings(context: Context, plans: Plans, gap: float, out: Intentions) -> Bools:
    """Sets `side`, and keeps `other` only where they are heeded. Gives who has no room to pass."""
    hemmed_in = np.zeros(len(out.other), bool)
    people, chances = context.people, out.probabilities
    if len(context.walls.pieces):
        _look_for_room(people, plans.best, context.walls, gap, out.other, out.left, hemmed_in)
    found = out.other, out.side, out.encounters
    _settle(people, plans.best, gap, hemmed_in, out.left, chances, *found)
    return hemmed_in & (out.other != NOBODY)


def share_out_sides(
    constants: Constants, intentions: Intentions, plans: Vectors, weights: Floats
) -> Ints:
    """N, K. It adjusts `weights`."""
    sides = intentions.side[:, None].repeat(weights.shape[1], 1)
    if estimates_intentions(constants):  # Tamura's rule has one side for all
        known = intentions.probabilities, intentions.other, intentions.left, intentions.encounters
        _share_out(plans, weights, ROOM * constants.passing_distance, *known, sides)
    return sides


@helper
def _meeting(offset: complex, own: Vectors, others: Vectors) -> tuple[float, int, complex]:
    """Of two plans at their closest: the metres to the other's left, the leg, and its direction.

    The first is infinite if they never draw level.
    """
    least, miss, leg, direction, before = math.inf, math.inf, 0, 0j, offset
    for k in range(REFERENCE + 1):
        closing = before - (offset + others[k] - own[k])
        share = min(max(dot(before, closing) / (squared(closing) + 1e-18), 0.0), 1.0)
        square = squared(before - scaled(closing, share))
        if square < least:
            least, leg, direction = square, k, closing
            level = (k > 0 or share > 0) and (k < REFERENCE or share < 1)
            miss = math.copysign(1.0, cross(before, closing))
            miss = miss if level else math.inf
        before -= closing
    return miss * math.sqrt(least + 1e-18), leg, direction


@kernel
def _look_for_room(
    people: Structs,
    best: Vectors,
    walls: Walls,
    gap: float,
    other: Ints,
    left: Floats,
    hemmed_in: Bools,
) -> None:
    """A wall spoils a side. With both spoiled, someone going the same way has to be followed."""
    for i in range(len(people)):
        j = other[i]
        start, its = people[j]["expected"], best[j, SOON]
        offset = start - people[i]["expected"]
        miss, leg, closing = _meeting(offset, best[i], best[j])
        if j == NOBODY or abs(miss) > gap:
            continue
        at, beside = (
            start + best[j, leg],
            scaled(1j * closing, (gap + ELBOW_ROOM) / length(closing)),
        )
        on_left = free_ahead(walls, at, at + beside, walls.margin / 2) == FAR
        on_right = free_ahead(walls, at, at - beside, walls.margin / 2) == FAR
        same_way = dot(its, best[i, SOON]) > SAME_WAY * length(its) * length(best[i, SOON])
        leads = same_way and dot(offset, its) > 0 and length(its) > SLOWEST_LEADER * KNOTS[SOON]
        hemmed_in[i] = leads and not (on_left or on_right)
        if on_left != on_right:
            left[i] = 1.0 if on_left else 0.0


@kernel
def _settle(
    people: Structs,
    best: Vectors,
    gap: float,
    hemmed_in: Bools,
    left: Floats,
    chances: Floats,
    other: Ints,
    side: Ints,
    encounters: Structs,
) -> None:
    for i in range(len(people)):
        j, follows, avoids, standing = (
            other[i],
            chances[i, FOLLOW],
            chances[i, AVOID],
            chances[i, STANDING],
        )
        if follows + avoids <= max(standing, 0.0 if hemmed_in[i] else chances[i, FREE_WALK]):
            other[i] = NOBODY
            continue
        encounters[i]["offset"] = offset = people[j]["expected"] - people[i]["expected"]
        for k in range(REFERENCE + 1):
            encounters[i]["plan"][k] = best[j, k]
        if hemmed_in[i]:
            chances[i, FOLLOW], chances[i, AVOID], chances[i, FREE_WALK] = 1 - standing, 0.0, 0.0
        else:
            side[i] = _side_of(
                _meeting(offset, best[i], best[j])[0], left[i], gap, follows > avoids
            )


@helper
def _side_of(miss: float, left: float, gap: float, following: bool) -> int:
    if miss == math.inf or (following and abs(miss) < gap):
        return NEITHER
    if abs(miss) < gap and (left == 0 or left == 1):
        return LEFT if left else RIGHT
    return LEFT if miss > DEAD_AHEAD else RIGHT


@kernel
def _share_out(
    plans: Vectors,
    weights: Floats,
    gap: float,
    chances: Floats,
    other: Ints,
    left: Floats,
    encounters: Structs,
    sides: Ints,
) -> None:
    """A mode keeps a side that it clearly has. The rest go to the side that lacks its share."""
    undecided = 2
    for i in range(len(other)):
        if other[i] == NOBODY:
            continue
        following, lacking = chances[i, FOLLOW] > chances[i, AVOID], 0.0
        offset, theirs = encounters[i]["offset"], encounters[i]["plan"]
        for mode in range(1, plans.shape[1]):
            miss, _, _ = _meeting(offset, plans[i, mode], theirs)
            torn = abs(miss) < gap / 2 and not following
            sides[i, mode] = undecided if torn else _side_of(miss, left[i], gap, following)
        for mode in range(plans.shape[1]):
            if abs(sides[i, mode]) == LEFT:
                lacking += weights[i, mode] * (left[i] - (sides[i, mode] == LEFT))
        for mode in range(plans.shape[1]):
            if sides[i, mode] == undecided:
                on_left = left[i] > 0 and lacking + weights[i, mode] * (left[i] - 0.5) > 0
                sides[i, mode] = LEFT if on_left else RIGHT
                lacking += weights[i, mode] * (left[i] - on_left)
        doubt = 1 - abs(_meeting(offset, plans[i, 0], theirs)[0]) / gap
        _share_weight(sides[i], -sides[i, 0] * lacking * max(doubt, 0.0), weights[i])
        if encounters[i]["makes_way"] and plans.shape[1] > 1:
            sides[i, -1] = NEITHER


@helper
def _share_weight(sides: Ints, owed: float, weights: Floats) -> None:
    """A best plan with no clear side gives weight to the modes that take the other."""
    opposed = 0.0
    for mode in range(len(sides)):
        opposed += weights[mode] * (sides[mode] == -sides[0])
    if owed > 0 and opposed > 0:
        given = min(owed, weights[0] / 2)
        for mode in range(len(sides)):
            weights[mode] *= 1 + given / opposed * (sides[mode] == -sides[0])
        weights[0] -= given
