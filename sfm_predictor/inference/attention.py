"""Estimates what each person intends toward each neighbour, from how the two are placed and move.

The estimator gives only strengths and chances. What they do to a path is the engine's business.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.base.network import Network, run
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, INTENTIONS, STANDING
from sfm_predictor.inference import cues as own
from sfm_predictor.inference.cues import Cues, squashed
from sfm_predictor.inference.gait import along_and_across, mean_stride
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.engine import STANDING_SPEED
from sfm_predictor.model.social_terms import Attention
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import Strengths
from sfm_predictor.tracking.motion import STRIDES, Motion

NUMBERS, VECTORS = 14, 8
# The outputs: a strength for each term, and then the odds of what will come of the pair.
TERMS = len(Strengths._fields)
FOLLOWING, AVOIDING, GIVING_WAY, COMPANY, APART = range(TERMS)
NOTHING, FOLLOWS, PASSES_AS_AIMED, PASSES_OTHER_SIDE = range(4)
# A strength is this times the softplus of its output: a weight, m/s, a share of the speed, m/s.
UNITS = np.array([0.5, 0.1, 0.05, 0.05, 0.05])
STRONGEST = np.array([10.0, 1.0, 0.8, 0.8, 0.8])
# A planned velocity is the mean up to this knot.
SOON = 1
# Seconds. A meeting is looked for no further ahead.
LATEST_MEETING = 8.0
# Metres of miss below which the side is a toss-up, and avoiding pulls to neither.
UNDECIDED = 0.1
# Of two equally likely meetings, the nearer has the attention: a metre counts this much.
REMOTENESS = 0.15


class Pairs(NamedTuple):
    """N people by HEEDED neighbours, in the world's frame."""

    inputs: Floats  # N, HEEDED, NUMBERS + 2 VECTORS
    toward: Floats  # N, HEEDED, 2: a unit vector
    aside: Floats  # N, HEEDED, 2: across the relative velocity, to where they would already miss
    distance: Floats
    until: Floats  # seconds to the closest approach
    miss: Floats  # metres to the other's left at that time


class Intent(NamedTuple):
    """Of each of N people as a whole."""

    other: Ints  # the neighbour who matters most, or NOBODY
    chances: Floats  # N, len(INTENTIONS)
    left: Floats  # the chance of passing on that neighbour's left, if they do pass
    totals: Floats  # N, TERMS: each term's strengths, summed
    pulls: Floats  # N, 3, 2: m/s of following, evading and spacing at the start


def pairs_of(motion: Motion, cues: Cues, plans: Floats, nearest: Ints, recalled: Floats) -> Pairs:
    """`plans` are the best ones, in the world. `recalled` is the memory's share in each."""
    shape = nearest.shape
    inputs = np.zeros((*shape, NUMBERS + 2 * VECTORS), np.float32)
    pairs = Pairs(inputs, *np.zeros((2, *shape, 2)), *np.zeros((3, *shape)))
    _place(motion, plans, nearest, pairs)
    _describe(motion, cues, plans, nearest, recalled, pairs)
    return pairs


def attend(
    motion: Motion, plans: Floats, nearest: Ints, pairs: Pairs, network: Network, factors: Floats
) -> tuple[Attention, Intent]:
    """`factors` scale the terms."""
    outputs = run(network, pairs.inputs.reshape(nearest.size, -1)).reshape(*nearest.shape, -1)
    odds = np.exp(outputs.clip(-30, 30))
    attention, intent = nobody_heeded(nearest)
    _apply(np.log1p(odds), factors, plans, pairs, attention, intent)
    _single_out(odds, motion, plans, nearest, pairs, intent)
    return attention, intent


def nobody_heeded(nearest: Ints) -> tuple[Attention, Intent]:
    count, heeded = nearest.shape
    of_pairs = (heeded,), (heeded, 2), (heeded,), (2,)
    of_people = (len(INTENTIONS),), (), (TERMS,), (3, 2)
    return (
        Attention(nearest, *(np.zeros((count, *shape)) for shape in of_pairs)),
        Intent(np.full(count, NOBODY), *(np.zeros((count, *shape)) for shape in of_people)),
    )


@inlined
def _planned(plans: Floats, n: int) -> tuple[float, float]:
    return plans[n, SOON, 0] / KNOTS[SOON], plans[n, SOON, 1] / KNOTS[SOON]


@inlined
def _length(x: float, y: float) -> float:
    return math.sqrt(x * x + y * y + 1e-12)


@inlined
def _sureness(miss: float) -> float:
    """From -1 for a clear miss to the right, to 1 for one to the left."""
    return miss / _length(miss, UNDECIDED)


@lean
def _place(motion: Motion, plans: Floats, nearest: Ints, out: Pairs) -> None:
    positions = motion.positions
    for i in range(len(nearest)):
        vx, vy = _planned(plans, i)
        for k in range(nearest.shape[1]):
            j = nearest[i, k]
            if j == NOBODY:
                continue
            dx, dy = positions[j, 0] - positions[i, 0], positions[j, 1] - positions[i, 1]
            its_x, its_y = _planned(plans, j)
            wx, wy = vx - its_x, vy - its_y
            distance, closing = _length(dx, dy), _length(wx, wy)
            miss = (dx * wy - dy * wx) / closing
            # Two people with one velocity have no line of approach to step aside from.
            sure = _sureness(miss) / _length(closing, 0.1)
            until = (dx * wx + dy * wy) / (closing**2 + 0.01)
            out.until[i, k] = min(max(until, -2.0), LATEST_MEETING)
            out.distance[i, k], out.miss[i, k] = distance, miss
            out.toward[i, k, 0], out.toward[i, k, 1] = dx / distance, dy / distance
            out.aside[i, k, 0], out.aside[i, k, 1] = -sure * wy, sure * wx


@inlined
def _change(strides: Floats, n: int, axis: int) -> float:
    return strides[n, 0, axis] - (strides[n, 1, axis] + strides[n, 2, axis]) / 2


@lean
def _describe(
    motion: Motion, cues: Cues, plans: Floats, nearest: Ints, recalled: Floats, out: Pairs
) -> None:
    strides, inputs = motion.strides, out.inputs
    for i in range(len(nearest)):
        vx, vy = _planned(plans, i)
        mean_x = mean_stride(strides, i, 0, 0, STRIDES)
        mean_y = mean_stride(strides, i, 1, 0, STRIDES)
        crowding = 0.0
        for k in range(nearest.shape[1]):
            crowding += 0.0 if nearest[i, k] == NOBODY else 1 / (1 + out.distance[i, k])
        for k in range(nearest.shape[1]):
            j = nearest[i, k]
            if j == NOBODY:
                continue
            distance, ahead = out.distance[i, k], max(out.until[i, k], 0.0)
            dx, dy = distance * out.toward[i, k, 0], distance * out.toward[i, k, 1]
            its_x, its_y = _planned(plans, j)
            wx, wy = its_x - vx, its_y - vy
            drift_x = mean_stride(strides, j, 0, 0, STRIDES) - mean_x
            drift_y = mean_stride(strides, j, 1, 0, STRIDES) - mean_y
            numbers = (
                2 * squashed(distance, 1.0) - 2,
                squashed(out.until[i, k], 1.0),
                2 * squashed(_length(dx + ahead * wx, dy + ahead * wy), 0.5) - 2,
                2 * squashed(_length(wx, wy), 0.3) - 2,
                2 * squashed(_length(drift_x, drift_y), 0.3) - 2,
                np.float64(cues.inputs[i, own.SPEED]),
                np.float64(cues.inputs[j, own.SPEED]),
                np.float64(cues.inputs[i, own.JITTER]),
                np.float64(cues.inputs[j, own.JITTER]),
                np.float64(cues.inputs[i, own.AGE]),
                np.float64(cues.inputs[j, own.AGE]),
                2 * recalled[i],
                3 * abs(_sureness(out.miss[i, k])) - 2,
                crowding - 1,
            )
            for column in range(NUMBERS):
                inputs[i, k, column] = numbers[column]
            # Each with the size below which it is told apart most finely.
            vectors = (
                (dx, dy, 1.0),
                (dx + ahead * wx, dy + ahead * wy, 0.5),
                (wx, wy, 0.3),
                (drift_x, drift_y, 0.3),
                (its_x, its_y, 1.0),
                (
                    plans[j, REFERENCE, 0] - plans[i, REFERENCE, 0] + dx,
                    plans[j, REFERENCE, 1] - plans[i, REFERENCE, 1] + dy,
                    1.5,
                ),
                (_change(strides, i, 0), _change(strides, i, 1), 0.2),
                (_change(strides, j, 0), _change(strides, j, 1), 0.2),
            )
            for one in range(VECTORS):
                x, y, small = vectors[one]
                along, across = along_and_across(motion.heading, i, x, y)
                inputs[i, k, NUMBERS + 2 * one] = 1.5 * squashed(along, small)
                inputs[i, k, NUMBERS + 2 * one + 1] = 1.5 * squashed(across, small)


@lean
def _apply(
    strengths: Floats, factors: Floats, plans: Floats, pairs: Pairs, out: Attention, intent: Intent
) -> None:
    """Gives each strength its unit and its direction."""
    for i in range(len(strengths)):
        for k in range(strengths.shape[1]):
            present = 0.0 if out.others[i, k] == NOBODY else 1.0
            for term in range(TERMS):
                strength = min(UNITS[term] * strengths[i, k, term], STRONGEST[term])
                strengths[i, k, term] = present * factors[term] * strength
                intent.totals[i, term] += strengths[i, k, term]
        for k in range(strengths.shape[1]):
            out.following[i, k] = strengths[i, k, FOLLOWING] / (1 + intent.totals[i, FOLLOWING])
            out.until[i, k] = pairs.until[i, k]
            drawn = strengths[i, k, COMPANY] - strengths[i, k, APART]
            for axis in range(2):
                velocity = plans[i, SOON, axis] / KNOTS[SOON]
                its = plans[out.others[i, k], SOON, axis] / KNOTS[SOON]
                evasion = strengths[i, k, AVOIDING] * pairs.aside[i, k, axis]
                out.evasion[i, k, axis] = evasion - strengths[i, k, GIVING_WAY] * velocity
                out.spacing[i, axis] += drawn * pairs.toward[i, k, axis]
                intent.pulls[i, 0, axis] += out.following[i, k] * (its - velocity)
                intent.pulls[i, 1, axis] += out.evasion[i, k, axis] * (pairs.until[i, k] > 0)
                intent.pulls[i, 2, axis] = out.spacing[i, axis]


@lean
def _single_out(
    odds: Floats, motion: Motion, plans: Floats, nearest: Ints, pairs: Pairs, out: Intent
) -> None:
    """The neighbour who matters most, and the chance of each intention."""
    for i in range(len(nearest)):
        most = follows = passes = 0.0
        for k in range(nearest.shape[1]):
            aimed, other = (
                odds[i, k, TERMS + PASSES_AS_AIMED],
                odds[i, k, TERMS + PASSES_OTHER_SIDE],
            )
            heeds = odds[i, k, TERMS + FOLLOWS] + aimed + other
            total = heeds + odds[i, k, TERMS + NOTHING]
            matters = heeds / total / (1 + REMOTENESS * pairs.distance[i, k])
            if nearest[i, k] != NOBODY and matters > most:
                most, out.other[i] = matters, nearest[i, k]
                follows, passes = odds[i, k, TERMS + FOLLOWS] / total, (aimed + other) / total
                out.left[i] = 0.5 + _sureness(pairs.miss[i, k]) * (aimed / (aimed + other) - 0.5)
        vx, vy = _planned(plans, i)
        doubt = 0.02 + 0.1 * motion.jitter[i]
        walking = 1 / (1 + math.exp((STANDING_SPEED - _length(vx, vy)) / doubt))
        out.chances[i, STANDING] = 1 - walking
        out.chances[i, FREE_WALK] = walking * max(1 - follows - passes, 0.0)
        out.chances[i, FOLLOW], out.chances[i, AVOID] = walking * follows, walking * passes
