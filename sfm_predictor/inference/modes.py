"""Alternatives to the best plan, with their chances and the spread round each.

An estimator places them: to either side, slower, faster, and toward the other ways that the site
suggests. It knows of the people nearby only what the intentions make of them.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.base.network import run
from sfm_predictor.forecast import AVOID, FOLLOW
from sfm_predictor.inference import cues as own
from sfm_predictor.inference.attention import TERMS, Intent
from sfm_predictor.inference.cues import Cues, squashed
from sfm_predictor.inference.gait import along_and_across
from sfm_predictor.inference.ways import MIDWAY, REFERENCE, WAYS, Ways
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.tracking.motion import Motion

# There is an estimator for each of these counts. For any other, the least needed modes are merged.
FEW, MANY = 6, 20
# The inputs that follow the person's own numbers, and then their own vectors.
NUMBERS, VECTORS = 7 + TERMS + WAYS, 5 + 2 * WAYS
# The outputs for each mode: its log odds, how far it takes a way, and how it strays on each axis.
ODDS, TAKES, STRAYS, WIDTHS = 0, 1, 2, 8
# The spread has a round part from the start, and three that grow on each axis.
PARTS, WIDTH_COUNT = 4, 7
LEAST_WIDTH = 0.004
WALKING_SPEED = 0.5
# A site whose spread is narrowed below this share is very steady.
STEADY = 0.7
# Where it is widened, the unlikely modes gain too: their log odds shrink by this share of it.
DOUBT = 1.0


def _course(times: Floats, power: float) -> Floats:
    """A power of time up to the reference, and its tangent after."""
    share = times / KNOTS[REFERENCE]
    return np.minimum(share, 1) ** power + power * np.maximum(share - 1, 0)


def straying(times: Floats) -> Floats:
    """T, 3: a mode strays steadily, and more so early or late."""
    steady = _course(times, 1.35)
    return np.stack([steady, 0.3 * times * np.exp(-times / 1.2), _course(times, 2.2) - steady], -1)


def growth(times: Floats) -> Floats:
    """T, PARTS: the variance from errors of position, of a step, of velocity and of intent."""
    parts = 1 + 0 * times, 1 - np.exp(-times / 0.6), _course(times, 1), _course(times, 1.7)
    return np.stack(parts, axis=-1) ** 2


_STRAYING = straying(KNOTS)


class Modes(NamedTuple):
    plans: Floats  # N, K, knots, 2. The first is the best plan
    weights: Floats  # N, K
    variances: Floats  # N, K, 2, PARTS: along and across
    taken: Floats  # N, K: how much of a mode's difference is another way of the site's

    @classmethod
    def none(cls, best: Floats) -> "Modes":
        shapes = best.shape[1:], (), (2, PARTS), ()
        return cls(*(np.empty((len(best), 0, *shape)) for shape in shapes))


def walking_share(speed: Floats) -> Floats:
    return np.minimum(speed / WALKING_SPEED, 1.0)


def find_modes(
    inputs: Floats,
    best: Floats,
    ways: Ways,
    pace: Floats,
    widening: Floats,
    estimators: Estimators,
    count: int,
) -> Modes:
    """`widening` is the logarithm of a factor on each person's spread."""
    made, last = (FEW, estimators.few_modes) if count <= FEW else (MANY, estimators.many_modes)
    people = len(best)
    shapes = (*best.shape[1:],), (), (2, PARTS), ()
    modes = Modes(*(np.empty((people, made, *shape)) for shape in shapes))
    _unpack(run(estimators.modes + last, inputs), best, ways, pace, widening, modes)
    if count == made:
        return modes
    _merge(modes, count)
    return Modes(*(part[:, :count].copy() for part in modes))


@kernel
def mode_inputs(
    motion: Motion, cues: Cues, best: Floats, ways: Ways, free_share: Floats, intent: Intent
) -> Floats:
    first_vector = own.NUMBERS + NUMBERS
    out = np.empty((len(best), first_vector + 2 * (own.VECTORS + VECTORS)), np.float32)
    for n in range(len(best)):
        for column in range(own.NUMBERS):
            out[n, column] = cues.inputs[n, column]
        numbers = (
            2 * intent.chances[n, FOLLOW],
            2 * intent.chances[n, AVOID],
            2 * ways.recalled[n],
            squashed(ways.scatter[n, 0], 0.5),
            squashed(ways.scatter[n, 1], 0.5),
            ways.known[n] - 2 * (1 - free_share[n]),  # how well the way ahead is known, and open
            ways.strayed[n],
        )
        column = own.NUMBERS
        for number in numbers:
            out[n, column], column = number, column + 1
        for term in range(TERMS):
            out[n, column], column = squashed(intent.totals[n, term], 0.1), column + 1
        for way in range(WAYS):
            out[n, column], column = 2 * math.sqrt(ways.shares[n, way]), column + 1
        for part in range(2 * own.VECTORS):
            out[n, column], column = cues.inputs[n, own.NUMBERS + part], column + 1
        for pull in range(3):
            x, y = intent.pulls[n, pull, 0], intent.pulls[n, pull, 1]
            along, across = along_and_across(motion.heading, n, x, y)
            column = _put(out, n, column, along, across, 0.1)
        for k in (MIDWAY, REFERENCE):
            small = 0.2 * KNOTS[k] * cues.pace[n]
            along = best[n, k, 0] - KNOTS[k] * motion.speed[n]
            column = _put(out, n, column, along, best[n, k, 1], small)
            for way in range(WAYS):
                along, across = ways.offsets[n, way, k, 0], ways.offsets[n, way, k, 1]
                column = _put(out, n, column, along, across, small)
    return out


@inlined
def _put(out: Floats, n: int, column: int, along: float, across: float, small: float) -> int:
    out[n, column], out[n, column + 1] = 1.5 * squashed(along, small), 1.5 * squashed(across, small)
    return column + 2


@inlined
def _exp(value: float) -> float:
    return math.exp(min(max(value, -16.0), 6.0))


@lean
def _unpack(
    outputs: Floats, best: Floats, ways: Ways, pace: Floats, widening: Floats, out: Modes
) -> None:
    """A row is a scale, and then each mode's outputs. Many modes share the widths at its end."""
    count = out.weights.shape[1]
    each = WIDTHS + (WIDTH_COUNT if count == FEW else 1)
    for n in range(len(best)):
        widened, total = pace[n] * math.exp(widening[n]), 0.0
        # Only where people prove very steady do the modes move, and not merely their widths.
        scale = min(widened / STEADY, pace[n]) * _exp(outputs[n, 0])
        doubt = 1 + DOUBT * max(widening[n], 0.0)
        for mode in range(count):
            at, way = 1 + mode * each, (mode - 1) % WAYS
            out.weights[n, mode] = math.exp(min(max(outputs[n, at + ODDS], -12.0), 12.0) / doubt)
            total += out.weights[n, mode]
            takes = 1 / (1 + _exp(-outputs[n, at + TAKES])) if mode else 0.0
            for axis in range(2):
                first, size = at + STRAYS + 3 * axis, scale if mode else 0.0
                steady, early, late = (
                    outputs[n, first],
                    outputs[n, first + 1],
                    outputs[n, first + 2],
                )
                for k in range(best.shape[1]):
                    strays = steady * _STRAYING[k, 0] + early * _STRAYING[k, 1]
                    strays += late * _STRAYING[k, 2]
                    other_way = takes * ways.offsets[n, way, k, axis]
                    out.plans[n, mode, k, axis] = best[n, k, axis] + size * strays + other_way
            x, y = ways.offsets[n, way, REFERENCE, 0], ways.offsets[n, way, REFERENCE, 1]
            out.taken[n, mode] = takes * math.sqrt(x * x + y * y)
            if count == FEW or mode == 0:
                widths = at + WIDTHS if count == FEW else 1 + count * each
                _read_widths(outputs, n, widths, widened, out.variances, mode)
        for mode in range(count - 1, -1, -1):
            out.weights[n, mode] /= total
            if count == MANY:
                factor = _exp(2 * outputs[n, 1 + mode * each + WIDTHS])
                for axis in range(2):
                    for part in range(PARTS):
                        out.variances[n, mode, axis, part] = (
                            factor * out.variances[n, 0, axis, part]
                        )


@inlined
def _read_widths(outputs: Floats, n: int, at: int, widened: float, out: Floats, mode: int) -> None:
    out[n, mode, 0, 0] = out[n, mode, 1, 0] = widened**2 * _exp(2 * outputs[n, at])
    for axis in range(2):
        for part in range(1, PARTS):
            out[n, mode, axis, part] = widened**2 * _exp(2 * outputs[n, at + 3 * axis + part])


@kernel
def _merge(modes: Modes, count: int) -> None:
    """The mode that is missed least joins its nearest, as spread, until `count` remain."""
    plans, weights, variances = modes.plans, modes.weights, modes.variances
    for n in range(len(plans)):
        for last in range(weights.shape[1] - 1, count - 1, -1):
            goes, stays, least = last, 0, math.inf
            for a in range(1, last + 1):
                for b in range(last + 1):
                    dx = plans[n, a, REFERENCE, 0] - plans[n, b, REFERENCE, 0]
                    dy = plans[n, a, REFERENCE, 1] - plans[n, b, REFERENCE, 1]
                    if a != b and weights[n, a] * (dx * dx + dy * dy) < least:
                        goes, stays, least = a, b, weights[n, a] * (dx * dx + dy * dy)
            share = weights[n, goes] / (weights[n, goes] + weights[n, stays])
            weights[n, stays] += weights[n, goes]
            weights[n, goes], modes.taken[n, goes] = weights[n, last], modes.taken[n, last]
            for axis in range(2):
                apart = plans[n, goes, REFERENCE, axis] - plans[n, stays, REFERENCE, axis]
                for part in range(PARTS):
                    its = variances[n, goes, axis, part] + (apart**2 / 2 if part > 1 else 0.0)
                    variances[n, stays, axis, part] += share * (
                        its - variances[n, stays, axis, part]
                    )
                    variances[n, goes, axis, part] = variances[n, last, axis, part]
                for k in range(plans.shape[2]):
                    plans[n, goes, k, axis] = plans[n, last, k, axis]
