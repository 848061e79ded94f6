"""The few other ways that the precedents and the routes suggest, beside the best plan."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.inference.hypotheses import HYPOTHESES, Hypotheses
from sfm_predictor.scene.memory import KNOTS, PRECEDENTS, VX, VY, Precedents
from sfm_predictor.tracking.motion import Motion

WAYS = 4
# Plans are compared at these knots, 2.4 and 4.8 s ahead.
MIDWAY, REFERENCE = 2, 4
MID_X, MID_Y, END_X, END_Y, WEIGHT, NEAREST = range(6)
# Whole vectors of single precision.
_PADDED = -(-HYPOTHESES // 8) * 8


class Ways(NamedTuple):
    offsets: Floats  # N, WAYS, knots, 2: from the best plan, the most telling first
    shares: Floats  # N, WAYS: of the weight of all hypotheses and the own plan
    recalled: Floats  # N: the share of all the hypotheses
    scatter: Floats  # N, 2: their mean distance from the best plan, along and across
    known: Floats  # N: from 0 with no precedents toward 1
    strayed: (
        Floats  # N: how far people stray from a line here, however unlike this one; a logarithm
    )


def find_ways(
    best: Floats, hypotheses: Hypotheses, motion: Motion, precedents: Precedents, wanted: bool
) -> Ways:
    """Only the modes take ways. If none are `wanted`, the rest is still filled in."""
    count, most = len(best), WAYS if wanted else 0
    shapes = (most, *best.shape[1:]), (most,), (), (2,), (), ()
    ways = Ways(*(np.zeros((count, *shape)) for shape in shapes))
    points = np.zeros((NEAREST + 1, _PADDED), np.float32)
    apart = np.zeros((HYPOTHESES, _PADDED), np.float32)
    _gather(best, hypotheses, points, apart, np.zeros(HYPOTHESES, int), ways)
    _note_straying(motion, precedents, ways)
    return ways


@lean
def _measure(points: Floats, apart: Floats) -> None:
    for a in range(HYPOTHESES):
        mid_x, mid_y = points[MID_X, a], points[MID_Y, a]
        end_x, end_y = points[END_X, a], points[END_Y, a]
        for b in range(_PADDED):
            dx, dy = points[MID_X, b] - mid_x, points[MID_Y, b] - mid_y
            ex, ey = points[END_X, b] - end_x, points[END_Y, b] - end_y
            apart[a, b] = np.sqrt(dx * dx + dy * dy + ex * ex + ey * ey)


@lean
def _pick(points: Floats, apart: Floats, members: Ints, way: int) -> None:
    """The hypothesis that brings the rest nearest to a way becomes one, and they its members."""
    chosen, most, zero = -1, np.float32(0), np.float32(0)
    for a in range(HYPOTHESES):
        gain = zero
        for b in range(_PADDED):
            nearer = points[NEAREST, b] - apart[a, b]
            gain += points[WEIGHT, b] * (nearer if nearer > zero else zero)
        if gain > most and points[WEIGHT, a] > 0:
            chosen, most = a, gain
    for b in range(HYPOTHESES if chosen >= 0 else 0):
        if apart[chosen, b] < points[NEAREST, b]:
            points[NEAREST, b], members[b] = apart[chosen, b], way


@lean
def _gather(
    best: Floats, hypotheses: Hypotheses, points: Floats, apart: Floats, members: Ints, out: Ways
) -> None:
    plans = hypotheses.plans
    for n in range(len(best)):
        total = 0.0
        for h in range(HYPOTHESES):
            weight, square = hypotheses.weights[n, REFERENCE, h], 0.0
            for axis in range(2):
                points[MID_X + axis, h] = plans[n, MIDWAY, axis, h] - best[n, MIDWAY, axis]
                points[END_X + axis, h] = plans[n, REFERENCE, axis, h] - best[n, REFERENCE, axis]
                square += points[MID_X + axis, h] ** 2 + points[END_X + axis, h] ** 2
                out.scatter[n, axis] += weight * abs(points[END_X + axis, h])
            points[WEIGHT, h], points[NEAREST, h], members[h] = weight, math.sqrt(square), -1
            total += weight
        if total == 0:
            continue
        everything = total + hypotheses.own_weights[n, REFERENCE]
        out.recalled[n] = total / everything
        out.scatter[n, 0], out.scatter[n, 1] = out.scatter[n, 0] / total, out.scatter[n, 1] / total
        if not out.shares.shape[1]:
            continue
        _measure(points, apart)
        for way in range(WAYS):
            _pick(points, apart, members, way)
        for h in range(HYPOTHESES):
            if members[h] >= 0:
                out.shares[n, members[h]] += points[WEIGHT, h] / everything
        for h in range(HYPOTHESES):
            way = members[h]
            if way >= 0 and points[WEIGHT, h] > 0:
                share = points[WEIGHT, h] / everything / out.shares[n, way]
                for k in range(best.shape[1]):
                    for axis in range(2):
                        offset = plans[n, k, axis, h] - best[n, k, axis]
                        out.offsets[n, way, k, axis] += share * offset


@lean
def _note_straying(motion: Motion, precedents: Precedents, out: Ways) -> None:
    for n in range(len(motion.speed)):
        count = strayed = 0.0
        for m in range(PRECEDENTS):
            if precedents.known[n, m] > REFERENCE:
                vx = motion.velocity[n, 0] + precedents.differences[n, m, VX]
                vy = motion.velocity[n, 1] + precedents.differences[n, m, VY]
                dx = precedents.futures[n, m, REFERENCE, 0] - KNOTS[REFERENCE] * vx
                dy = precedents.futures[n, m, REFERENCE, 1] - KNOTS[REFERENCE] * vy
                count, strayed = count + 1, strayed + math.log(math.sqrt(dx * dx + dy * dy) + 0.05)
        out.known[n], out.strayed[n] = count / (count + 3), strayed / (count + 3)
