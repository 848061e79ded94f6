"""A person's own plan: their velocity carried on, corrected by a fitted blend of recent changes.

It sees nobody else. Plans are displacements at `KNOTS`, along and across the person's heading.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import GAIT_TERMS
from sfm_predictor.tracking.motion import STRIDE, Motion

# A correction has a part that lasts and a part that dies away.
TIME_COURSES = np.stack([KNOTS, 1.5 * (1 - np.exp(-KNOTS / 1.5))], axis=1)
# The blend is interpolated between these levels of jitter and of speed.
_JITTERS = np.log([0.03, 0.08, 0.2, 0.6])
_SPEEDS = np.array([0.0, 0.25, 0.7, 1.4])
# What a correction may depend on. The first three have a column for each level.
BY_JITTER, BY_SPEED, BY_SPEED_AND_JITTER, ZIGZAG, YOUNG, SPARSE = 0, 4, 7, 10, 11, 12
_CONDITIONS = 13
# The velocities that a correction is a blend of. LATEST depends on speed alone.
VELOCITY, LAST_CHANGE, RECENT_CHANGE, EARLY_CHANGE, LATEST = range(5)
_VECTORS = 5
# Seconds over which a track stops being young.
YOUTH = 0.8
# At this jitter, in m/s, the last half stride counts for half.
LATEST_JITTER = 0.2


@kernel
def own_plans(terms: Floats, speed: Floats, gait: Floats) -> Floats:
    """N, knots, 2."""
    plans = np.zeros((len(terms), len(KNOTS), 2))
    for n in range(len(terms)):
        for k in range(len(KNOTS)):
            plans[n, k, 0] = speed[n] * KNOTS[k]
        for axis in range(2):
            for course in range(TIME_COURSES.shape[1]):
                correction = 0.0
                for term in range(GAIT_TERMS):
                    correction += terms[n, axis, term] * gait[axis, course, term]
                for k in range(len(KNOTS)):
                    plans[n, k, axis] += correction * TIME_COURSES[k, course]
    return plans


@inlined
def along_and_across(heading: Floats, n: int, x: float, y: float) -> tuple[float, float]:
    return heading[n, 0] * x + heading[n, 1] * y, heading[n, 0] * y - heading[n, 1] * x


@lean
def share_of(levels: Floats, level: int, value: float) -> float:
    """The weight of one of `levels` when interpolating linearly at `value`."""
    other = level - 1 if value < levels[level] else level + 1
    if other < 0 or other == len(levels):
        return 1.0
    return max(1 - (value - levels[level]) / (levels[other] - levels[level]), 0.0)


@lean
def _conditions(motion: Motion, n: int, out: Floats) -> None:
    noise = math.log(motion.jitter[n] + 0.02)
    for level in range(len(_JITTERS)):
        out[BY_JITTER + level] = share_of(_JITTERS, level, noise)
    for level in range(BY_SPEED_AND_JITTER - BY_SPEED):
        out[BY_SPEED + level] = share_of(_SPEEDS, level, motion.speed[n])
        out[BY_SPEED_AND_JITTER + level] = out[BY_SPEED + level] * (min(noise, 0.0) + 2)
    out[ZIGZAG] = motion.zigzag[n]
    out[YOUNG] = math.exp(-motion.age[n] / YOUTH)
    out[SPARSE] = min(max(motion.period[n] / STRIDE - 1, 0.0), 1.5)


@lean
def _vectors(motion: Motion, n: int, out: Floats) -> None:
    for axis in range(2):
        last, previous = motion.strides[n, 0, axis], motion.strides[n, 1, axis]
        recent, early = (
            mean_stride(motion.strides, n, axis, 2, 4),
            mean_stride(motion.strides, n, axis, 4, 7),
        )
        out[VELOCITY, axis] = motion.velocity[n, axis]
        out[LAST_CHANGE, axis] = last - previous
        out[RECENT_CHANGE, axis] = previous - recent
        out[EARLY_CHANGE, axis] = recent - early
        doubt = 1 + (motion.jitter[n] / LATEST_JITTER) ** 2
        out[LATEST, axis] = (motion.latest[n, axis] - last) / doubt


@lean
def mean_stride(strides: Floats, n: int, axis: int, first: int, end: int) -> float:
    total = 0.0
    for k in range(first, end):
        total += strides[n, k, axis]
    return total / (end - first)


@kernel
def gait_terms(motion: Motion) -> Floats:
    """N, 2, GAIT_TERMS: each vector, along and across the heading, under each of its conditions."""
    terms = np.zeros((len(motion.speed), 2, GAIT_TERMS))
    conditions, vectors = np.zeros(_CONDITIONS), np.zeros((_VECTORS, 2))
    for n in range(len(terms)):
        _conditions(motion, n, conditions)
        _vectors(motion, n, vectors)
        term, pace = 0, min(motion.speed[n], 1.0)
        for vector in range(_VECTORS):
            x, y = vectors[vector, 0], vectors[vector, 1]
            along, across = along_and_across(motion.heading, n, x, y)
            for condition in range(_CONDITIONS if vector < LATEST else 2):
                weight = conditions[condition] if vector < LATEST else pace if condition else 1.0
                terms[n, 0, term], terms[n, 1, term] = weight * along, weight * across
                term += 1
    return terms
