"""What the estimators are told of a person's own track, and the refinement of the gait by it.

Every estimator's inputs are some numbers and then some vectors, along and across the heading.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.base.network import Network, run
from sfm_predictor.inference.gait import along_and_across, mean_stride
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.history import TIME, WEIGHT, X, Y
from sfm_predictor.tracking.motion import STRIDE, STRIDES, Motion

NUMBERS, VECTORS = 12, 13
(
    SPEED,
    SLOWNESS,
    HURRY,
    JITTER,
    ZIGZAG,
    NEWNESS,
    AGE,
    PERIOD,
    NOISE,
    VOUCHED,
    RECENT_SCATTER,
    SCATTER,
) = range(NUMBERS)
# The changes are between ever earlier strides. Each line gives a velocity and then a position.
VELOCITY, LATEST, CHANGES, LINES, LAST_READING = 0, 1, 2, 6, 12
# Lines are fitted to the readings with weights that fade over 3 times this, this, and a third.
LINE_MEMORY = 0.45
REMEMBERED = STRIDES * STRIDE + 0.05
# Anyone faster than this many m/s is shown as a walker, scaled down.
BRISK = 2.0
# m/s. No one change counts for more, since a wild reading could have made it.
LARGEST_CHANGE = 1.5
# A refinement has a part that lasts, one that dies away and one that is over within a stride.
TIME_COURSES = np.stack([KNOTS / 2, 1 - np.exp(-KNOTS / 1.5), 1 - np.exp(-KNOTS / 0.3)], axis=1) / 4


class Cues(NamedTuple):
    inputs: Floats  # N, NUMBERS + 2 VECTORS
    vectors: Floats  # N, VECTORS, 2: m/s
    pace: Floats  # N: 1 for a walker, and more for a runner


def read_cues(histories: Floats, motion: Motion) -> Cues:
    count = len(histories)
    inputs = np.zeros((count, NUMBERS + 2 * VECTORS), np.float32)
    cues = Cues(inputs, np.zeros((count, VECTORS, 2), np.float32), np.ones(count))
    _read(histories, motion, np.zeros((3, 7)), cues)
    return cues


def refinements(cues: Cues, network: Network) -> Floats:
    """N, knots, 2. A blend of the track's own vectors, so that a straight walk stays straight."""
    return _blend(run(network, cues.inputs), cues.vectors)


@kernel
def _blend(shares: Floats, vectors: Floats) -> Floats:
    plans = np.zeros((len(shares), len(KNOTS), 2))
    for n in range(len(plans)):
        for course in range(TIME_COURSES.shape[1]):
            for axis in range(2):
                total = 0.0
                for one in range(VECTORS):
                    total += shares[n, (course * VECTORS + one) * 2 + axis] * vectors[n, one, axis]
                for k in range(len(KNOTS)):
                    plans[n, k, axis] += total * TIME_COURSES[k, course]
    return plans


@inlined
def squashed(value: float, small: float) -> float:
    """Like a logarithm with a sign, and cheaper: from -2 to 2, and steepest below `small`."""
    return value / (abs(value) + small) + value / (abs(value) + 8 * small)


@lean
def _sum_readings(history: Floats, x: float, y: float, sums: Floats) -> None:
    """For each line, the weighted sums of 1, t, t², x, y, tx and ty, from `x`, `y` and now."""
    for line in range(3):
        for column in range(7):
            sums[line, column] = 0.0
    for k in range(len(history)):
        t = history[k, TIME] - history[0, TIME]
        if history[k, WEIGHT] == 0 or t < -REMEMBERED:
            break
        fading, dx, dy = math.exp(t / (3 * LINE_MEMORY)), history[k, X] - x, history[k, Y] - y
        for line in range(3):
            weight = fading * history[k, WEIGHT]
            for column, term in enumerate((1.0, t, t * t, dx, dy, t * dx, t * dy)):
                sums[line, column] += weight * term
            fading *= fading * fading


@lean
def _scatter(history: Floats, span: float) -> float:
    """How far each reading of the last seconds lies, on average, from between its neighbours."""
    total, count = 0.0, 0
    for k in range(1, len(history) - 1):
        if history[k + 1, WEIGHT] == 0 or history[0, TIME] - history[k + 1, TIME] > span:
            break
        gap = history[k - 1, TIME] - history[k + 1, TIME]
        share = (history[k, TIME] - history[k + 1, TIME]) / max(gap, 1e-6)
        dx = share * history[k - 1, X] + (1 - share) * history[k + 1, X] - history[k, X]
        dy = share * history[k - 1, Y] + (1 - share) * history[k + 1, Y] - history[k, Y]
        total, count = total + math.sqrt(dx * dx + dy * dy), count + 1
    return total / count if count else 0.03


@lean
def _world_vectors(history: Floats, motion: Motion, n: int, sums: Floats, out: Floats) -> None:
    strides = motion.strides
    _sum_readings(history, motion.positions[n, 0], motion.positions[n, 1], sums)
    for axis in range(2):
        velocity, middle = motion.velocity[n, axis], mean_stride(strides, n, axis, 3, 5)
        out[n, VELOCITY, axis] = velocity
        out[n, LATEST, axis] = motion.latest[n, axis] - strides[n, 0, axis]
        out[n, CHANGES, axis] = strides[n, 0, axis] - strides[n, 1, axis]
        out[n, CHANGES + 1, axis] = strides[n, 1, axis] - strides[n, 2, axis]
        out[n, CHANGES + 2, axis] = strides[n, 2, axis] - middle
        out[n, CHANGES + 3, axis] = middle - mean_stride(strides, n, axis, 5, 7)
        for line in range(3):
            total = sums[line, 0]
            time, place = sums[line, 1] / total, sums[line, 3 + axis] / total
            # With too few readings for a slope of its own, a line takes the track's velocity.
            slope = (sums[line, 5 + axis] / total - time * place + 1e-4 * velocity) / (
                sums[line, 2] / total - time * time + 1e-4
            )
            out[n, LINES + 2 * line, axis] = slope - velocity
            out[n, LINES + 2 * line + 1, axis] = (place - slope * time) / STRIDE
        out[n, LAST_READING, axis] = (history[0, X + axis] - motion.positions[n, axis]) / STRIDE


@lean
def _read(histories: Floats, motion: Motion, sums: Floats, out: Cues) -> None:
    inputs, vectors = out.inputs, out.vectors
    for n in range(len(histories)):
        pace = out.pace[n] = max(motion.speed[n] / BRISK, 1.0)
        speed, age = motion.speed[n] / pace, min(motion.age[n], STRIDES * STRIDE)
        inputs[n, SPEED], inputs[n, SLOWNESS] = speed - 1, -math.log(speed + 0.02) / 2
        inputs[n, HURRY], inputs[n, ZIGZAG] = min(pace - 1, 1.0), motion.zigzag[n]
        inputs[n, JITTER] = _level(motion.jitter[n] / pace, 0.1)
        inputs[n, NEWNESS], inputs[n, AGE] = 2 * math.exp(-age / 0.3), 2 - age / 1.4
        inputs[n, PERIOD] = math.log(min(max(motion.period[n], 0.06), 1.0) / 0.2)
        inputs[n, NOISE], inputs[n, VOUCHED] = _level(motion.noise[n], 0.04), motion.vouched[n]
        inputs[n, RECENT_SCATTER] = _level(_scatter(histories[n], 0.85), 0.02)
        inputs[n, SCATTER] = _level(_scatter(histories[n], REMEMBERED), 0.02)
        _world_vectors(histories[n], motion, n, sums, vectors)
        for one in range(VECTORS):
            x, y = along_and_across(motion.heading, n, vectors[n, one, 0], vectors[n, one, 1])
            if one != VELOCITY:
                kept = min(LARGEST_CHANGE * pace / (math.sqrt(x * x + y * y) + 1e-9), 1.0)
                x, y = kept * x, kept * y
            vectors[n, one, 0], vectors[n, one, 1] = x, y
            inputs[n, NUMBERS + 2 * one] = 1.5 * squashed(x / pace, 0.1)
            inputs[n, NUMBERS + 2 * one + 1] = 1.5 * squashed(y / pace, 0.1)


@inlined
def _level(value: float, usual: float) -> float:
    return math.log(min(value / usual, 15.0) + 0.04) / 1.5
