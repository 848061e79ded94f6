"""A person's own plan: their velocity carried on, corrected by a fitted blend of recent changes.

Plans are displacements at `KNOTS`, along and across the person's heading.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.inference.groups import Company
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import GAIT_TERMS
from sfm_predictor.tracking.motion import STRIDE, Motion

# A correction has a part that lasts and a part that dies away.
TIME_COURSES = np.stack([KNOTS, 1.5 * (1 - np.exp(-KNOTS / 1.5))], axis=1)
# The blend is interpolated between these levels of jitter and of speed.
_JITTERS = np.log([0.03, 0.08, 0.2, 0.6])
_SPEEDS = np.array([0.0, 0.25, 0.7, 1.4])
_CONDITIONS = 14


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


@kernel
def gait_terms(motion: Motion, company: Company) -> Floats:
    """N, 2, GAIT_TERMS: four velocities under each condition, and three under two."""
    terms = np.zeros((len(motion.speed), 2, GAIT_TERMS))
    conditions, vectors = np.zeros(_CONDITIONS), np.zeros((7, 2))
    for n in range(len(terms)):
        noise, speed = math.log(motion.jitter[n] + 0.02), motion.speed[n]
        for level in range(4):
            conditions[level] = share_of(_JITTERS, level, noise)
        for level in range(3):
            conditions[4 + level] = share_of(_SPEEDS, level, speed)
            conditions[7 + level] = conditions[4 + level] * (min(noise, 0.0) + 2)
        conditions[10], conditions[11] = motion.zigzag[n], company.bonded[n]
        conditions[12] = math.exp(-motion.age[n] / 0.8)
        conditions[13] = min(max(motion.period[n] / STRIDE - 1, 0.0), 1.5)
        for axis in range(2):
            strides = motion.strides[n, :, axis]
            recent, early = (
                (strides[2] + strides[3]) / 2,
                (strides[4] + strides[5] + strides[6]) / 3,
            )
            vectors[0, axis] = motion.velocity[n, axis]
            vectors[1, axis] = strides[0] - strides[1]
            vectors[2, axis] = strides[1] - recent
            vectors[3, axis] = recent - early
            vectors[4, axis] = (motion.latest[n, axis] - strides[0]) / (
                1 + (motion.jitter[n] / 0.2) ** 2
            )
            vectors[5, axis] = company.toward_companions[n, axis]
            vectors[6, axis] = company.toward_flow[n, axis]
        term = 0
        for vector in range(7):
            along, across = along_and_across(
                motion.heading, n, vectors[vector, 0], vectors[vector, 1]
            )
            for condition in range(_CONDITIONS if vector < 4 else 2):
                weight = (
                    conditions[condition] if vector < 4 else min(speed, 1.0) if condition else 1.0
                )
                terms[n, 0, term], terms[n, 1, term] = weight * along, weight * across
                term += 1
    return terms
