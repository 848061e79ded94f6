"""Which way each future takes past the person attended to: left, right or behind."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, STANDING
from sfm_predictor.inference.attention import SOON, Intent
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.model.crowd import JOINT_FUTURES, NOBODY
from sfm_predictor.model.passing import BEHIND, CLEAR, LEFT, RIGHT, ROOM, Passing
from sfm_predictor.model.subgoals import DEAD_AHEAD, SAME_WAY
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants

# The other may swerve too, so a best plan within this many gaps of them has a subgoal. An
# alternative has one only if it is nearer than that would be.
NEAR_MISS, ALTERNATIVES_MISS = 1.6, 1.0
# Metres beyond a subgoal that have to be free of walls.
ELBOW_ROOM = 0.15
# m/s. Nobody follows someone slower.
SLOWEST_LEADER = 0.3
# Walls are looked at only for a meeting that is at least this likely, against walking freely.
WORTH_A_LOOK = 0.2
MISS, CLOSEST, AT_X, AT_Y, LEFT_X, LEFT_Y = range(6)


def choose(
    intent: Intent,
    starts: Floats,
    plans: Floats,
    weights: Floats,
    walls: Walls,
    constants: Constants,
) -> tuple[Passing, Floats]:
    """`plans` are knots, N, 2, F. Adjusts `weights`, and gives the intentions' chances."""
    count, futures = len(starts), plans.shape[3]
    passing = Passing(np.full(count, NOBODY), *np.zeros((2, count, futures), int))
    chances, gap = intent.chances.copy(), ROOM * constants.passing_distance
    _choose(intent, starts, plans, weights, walls, gap, np.zeros((futures, 6)), passing, chances)
    return passing, chances


@lean
def _meet(starts: Floats, plans: Floats, i: int, j: int, out: Floats) -> None:
    """How near each future of i comes to j's best plan. MISS is NaN if it never passes."""
    for f in range(plans.shape[3]):
        x, y = starts[j, 0] - starts[i, 0], starts[j, 1] - starts[i, 1]
        out[f, MISS], out[f, CLOSEST] = math.nan, math.inf
        for k in range(REFERENCE + 1):
            to_x = starts[j, 0] + plans[k, j, 0, 0] - starts[i, 0] - plans[k, i, 0, f]
            to_y = starts[j, 1] + plans[k, j, 1, 0] - starts[i, 1] - plans[k, i, 1, f]
            wx, wy = x - to_x, y - to_y
            closing = math.sqrt(wx * wx + wy * wy) + 1e-9
            share = min(max((x * wx + y * wy) / closing**2, 0.0), 1.0)
            distance = math.sqrt((x - share * wx) ** 2 + (y - share * wy) ** 2)
            if distance < out[f, CLOSEST]:
                level = (k > 0 or share > 0) and (k < REFERENCE or share < 1)
                out[f, MISS] = math.copysign(distance, x * wy - y * wx) if level else math.nan
                out[f, CLOSEST], out[f, LEFT_X], out[f, LEFT_Y] = (
                    distance,
                    -wy / closing,
                    wx / closing,
                )
                for axis in range(2):
                    before = plans[k - 1, j, axis, 0] if k else 0.0
                    moved = before + share * (plans[k, j, axis, 0] - before)
                    out[f, AT_X + axis] = starts[j, axis] + moved
            x, y = to_x, to_y


@lean
def _is_open(meetings: Floats, f: int, side: int, gap: float, walls: Walls) -> bool:
    x, y, reach = meetings[f, AT_X], meetings[f, AT_Y], side * (gap + ELBOW_ROOM)
    to_x, to_y = x + reach * meetings[f, LEFT_X], y + reach * meetings[f, LEFT_Y]
    return not len(walls.pieces) or free_length(walls, x, y, to_x, to_y, walls.margin / 2) == FAR


@inlined
def _can_follow(plans: Floats, i: int, j: int) -> bool:
    x, y = plans[SOON, i, 0, 0], plans[SOON, i, 1, 0]
    its_x, its_y = plans[SOON, j, 0, 0], plans[SOON, j, 1, 0]
    its = math.sqrt(its_x * its_x + its_y * its_y)
    same_way = x * its_x + y * its_y > SAME_WAY * its * math.sqrt(x * x + y * y)
    return same_way and its > SLOWEST_LEADER * KNOTS[SOON]


@lean
def _share_out(meetings: Floats, weights: Floats, left: float, gap: float, sides: Ints) -> None:
    """A plan keeps the side that it has. Modes too near to have one go to the side that lacks
    its share of the chances. The first mode is the best plan's, and goes with it.
    """
    lacking = 0.0  # on the left
    for undecided in (False, True):
        for f in range(len(meetings)):
            miss = meetings[f, MISS]
            if math.isnan(miss):
                sides[f] = CLEAR
            elif undecided == (f >= JOINT_FUTURES and abs(miss) < gap / 2):
                sides[f] = LEFT if (lacking > 0 if undecided else miss > DEAD_AHEAD) else RIGHT
                lacking += weights[f - 1] * (left - (sides[f] == LEFT)) if f else 0.0


@lean
def _even_out(choices: Ints, left: float, undecided: float, weights: Floats) -> None:
    """A best plan with no clear side gives some of its chance to the modes that take the other."""
    same = other = 0.0
    for mode in range(len(weights)):
        same += weights[mode] * (choices[1 + mode] == choices[0])
        other += weights[mode] * (choices[1 + mode] == -choices[0])
    due = (1 - left if choices[0] == LEFT else left) * (same + other)
    given = undecided * min(due - other, weights[0] / 2)
    if given > 0 and other > 0:
        for mode in range(len(weights)):
            weights[mode] *= 1 + given / other * (choices[1 + mode] == -choices[0])
        weights[0] -= given


@inlined
def _is_hemmed_in(meetings: Floats, f: int, gap: float, walls: Walls) -> bool:
    return not (_is_open(meetings, f, LEFT, gap, walls) or _is_open(meetings, f, RIGHT, gap, walls))


@lean
def _choose(
    intent: Intent,
    starts: Floats,
    plans: Floats,
    weights: Floats,
    walls: Walls,
    gap: float,
    meetings: Floats,
    out: Passing,
    chances: Floats,
) -> None:
    for i in range(len(starts)):
        follows, avoids, free = chances[i, FOLLOW], chances[i, AVOID], chances[i, FREE_WALK]
        if follows + avoids <= max(chances[i, STANDING], WORTH_A_LOOK * free):
            continue
        j, choices = intent.other[i], out.choices[i]
        _meet(starts, plans, i, j, meetings)
        leads = _can_follow(plans, i, j)
        # Tamura's forced follow. The estimator knows nothing of walls, so this overrules it.
        forced = leads and meetings[0, CLOSEST] < gap and _is_hemmed_in(meetings, 0, gap, walls)
        if forced:
            follows, avoids, free = follows + avoids + free, 0.0, 0.0
        if follows + avoids <= free:
            continue
        _share_out(meetings, weights[i], intent.left[i], gap, choices)
        for f in range(len(choices)):
            within = NEAR_MISS if f < JOINT_FUTURES else ALTERNATIVES_MISS
            side, near = choices[f], meetings[f, CLOSEST] < within * gap
            if side == CLEAR or (leads and follows > avoids and meetings[f, CLOSEST] < gap):
                choices[f] = BEHIND if leads else CLEAR
            elif near and not _is_open(meetings, f, side, gap, walls):
                hemmed_in = _is_hemmed_in(meetings, f, gap, walls)
                choices[f] = (BEHIND if leads else side) if hemmed_in else -side
            out.steers[i, f] = near and choices[f] != CLEAR
        if choices[0] == BEHIND and out.steers[i, 0]:
            follows, avoids = follows + avoids, 0.0
        elif abs(choices[0]) == LEFT and meetings[0, CLOSEST] < gap and len(choices) > 2:
            _even_out(choices, intent.left[i], 1 - meetings[0, CLOSEST] / gap, weights[i])
        out.other[i] = j
        chances[i, FOLLOW], chances[i, AVOID], chances[i, FREE_WALK] = follows, avoids, free
