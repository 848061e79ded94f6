"""A person's own motion, carried on: their velocity, corrected by how it has been changing.

One correction is linear, so that `calibrate` can fit it. A network adds another.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import dot, length, scaled
from sfm_predictor.inference.inputs import as_matrix
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import Context
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import GAIT_TERMS
from sfm_predictor.tracking.person import RESIDUALS, STRIDE, STRIDES

# A correction has a part that lasts and one that dies away. The network's has a third, which is
# over within a stride.
LINEAR_COURSES = np.stack([KNOTS, 1.5 * (1 - np.exp(-KNOTS / 1.5))])
NETWORK_COURSES = np.stack([KNOTS / 2, 1 - np.exp(-KNOTS / 1.5), 1 - np.exp(-KNOTS / 0.3)]) / 4
COURSES, LINEAR = np.vstack([LINEAR_COURSES, NETWORK_COURSES]), len(LINEAR_COURSES)
# The linear correction is interpolated between these levels of jitter and of speed.
_JITTERS = np.log([0.03, 0.08, 0.2, 0.6])
_SPEEDS = np.array([0.0, 0.25, 0.7, 1.4])
# What it may depend on. The first three have a column for each level.
BY_JITTER, BY_SPEED, BY_SPEED_AND_JITTER, ZIGZAG, YOUNG, SPARSE = 0, 4, 7, 10, 11, 12
CONDITIONS = 13
# Seconds over which a track stops being young.
YOUTH = 0.8
# At this jitter, in m/s, the last half stride counts for half.
LATEST_JITTER = 0.2
# Forward is the velocity and this share of the mean of the strides, if that is this many m/s.
COURSE_SHARE, LEAST_COURSE = 0.25, 0.05
# m/s by which new tracks' velocities scatter, along a true heading and across it.
SPEED_SPREAD, SIDEWAYS_SPREAD = 0.7, 0.25


def extrapolate(model: Model, context: Context) -> Vectors:
    """N, knots."""
    people, weight, knots = context.people, model.constants.gait, model.clock.knots
    if not weight:
        return people["strides"][:, :1] * KNOTS[:knots]
    shares = run(model.weights.velocity, as_matrix(context.track_inputs))
    plans = np.empty((len(people), knots), complex)
    factors = weight, weight * model.fitted.refinement
    _correct(people, linear_terms(people), model.fitted.gait, shares, *factors, plans)
    return plans


@kernel
def _correct(
    people: Structs,
    terms: Vectors,
    gait: Floats,
    shares: Floats,
    linear: float,
    network: float,
    plans: Vectors,
) -> None:
    """The network weighs the track's own vectors, so that a straight walk stays straight."""
    for n in range(len(people)):
        person = people[n]
        for k in range(plans.shape[1]):
            plans[n, k] = scaled(person["velocity"], KNOTS[k])
        for course in range(len(COURSES)):
            x = y = 0.0
            for k in range(GAIT_TERMS if course < LINEAR else 0):
                x += linear * gait[0, course, k] * terms[n, k].real
                y += linear * gait[1, course, k] * terms[n, k].imag
            for k in range(1 + RESIDUALS if course >= LINEAR else 0):
                at = 2 * ((course - LINEAR) * (1 + RESIDUALS) + k)
                vector = person["residuals"][k - 1] if k else complex(person["speed"])
                x += network * shares[n, at] * vector.real
                y += network * shares[n, at + 1] * vector.imag
            for k in range(plans.shape[1]):
                plans[n, k] += scaled(person["heading"] * complex(x, y), COURSES[course, k])


@kernel
def keep_forward(people: Structs, plans: Vectors) -> None:
    """A slowing, carried on, would end in walking backward. It ends in a halt."""
    for n in range(len(people)):
        course, before, withheld = 0j, 0j, 0j
        for k in range(STRIDES):
            course += scaled(people[n]["strides"][k], 1 / STRIDES)
        forward = people[n]["velocity"] + scaled(course, COURSE_SHARE)
        forward = scaled(forward, 1 / length(forward))
        for k in range(plans.shape[1] if length(course) > LEAST_COURSE else 0):
            withheld += scaled(forward, min(dot(plans[n, k] - before, forward), 0.0))
            before = plans[n, k]
            plans[n, k] -= withheld


@kernel
def set_off_as_facing(people: Structs, plans: Vectors) -> None:
    """A heading stands in for the velocity, as far as the track is too short to show its own."""
    for n in range(len(people)):
        person, facing = people[n], people[n]["facing"]
        if facing["believed"] == 0:
            continue
        trust = length(facing["believed"])
        ahead, doubt = scaled(facing["believed"], 1 / trust), 2 * person["noise"] ** 2
        span = person["age"] if math.isnan(person["reported"]["velocity"].real) else STRIDE
        span = max(span, person["age"])
        along = doubt / (doubt + (SPEED_SPREAD * span) ** 2)
        across = doubt / (doubt + (SIDEWAYS_SPREAD * span) ** 2)
        for k in range(plans.shape[1]):
            plan = plans[n, k] * ahead.conjugate()
            change = complex(along * (facing["speed"] * KNOTS[k] - plan.real), -across * plan.imag)
            plans[n, k] += change * facing["believed"]


def linear_terms(people: Structs) -> Vectors:
    """N, GAIT_TERMS: the velocity and its changes, each under each condition."""
    terms = np.empty((len(people), GAIT_TERMS), complex)
    _fill_terms(people, np.empty(CONDITIONS), terms)
    return terms


@helper
def _share_of(levels: Floats, level: int, value: float) -> float:
    """The weight of one of `levels` when interpolating linearly at `value`."""
    other = level - 1 if value < levels[level] else level + 1
    if other < 0 or other == len(levels):
        return 1.0
    return max(1 - (value - levels[level]) / (levels[other] - levels[level]), 0.0)


@kernel
def _fill_terms(people: Structs, conditions: Floats, terms: Vectors) -> None:
    for n in range(len(people)):
        person = people[n]
        noise, strides = math.log(person["jitter"] + 0.02), person["strides"]
        for level in range(len(_JITTERS)):
            conditions[BY_JITTER + level] = _share_of(_JITTERS, level, noise)
        for level in range(BY_SPEED_AND_JITTER - BY_SPEED):
            share = conditions[BY_SPEED + level] = _share_of(_SPEEDS, level, person["speed"])
            conditions[BY_SPEED_AND_JITTER + level] = share * (min(noise, 0.0) + 2)
        conditions[ZIGZAG], conditions[YOUNG] = person["zigzag"], math.exp(-person["age"] / YOUTH)
        conditions[SPARSE] = min(max(person["period"] / STRIDE - 1, 0.0), 1.5)
        recent, local = scaled(strides[2] + strides[3], 1 / 2), person["heading"].conjugate()
        early = scaled(strides[4] + strides[5] + strides[6], 1 / 3)
        vectors = person["velocity"], strides[0] - strides[1], strides[1] - recent, recent - early
        for one in range(len(vectors)):
            for k in range(CONDITIONS):
                terms[n, one * CONDITIONS + k] = scaled(local * vectors[one], conditions[k])
        doubt = 1 + (person["jitter"] / LATEST_JITTER) ** 2
        latest = scaled(person["residuals"][0], 1 / doubt)
        terms[n, -2], terms[n, -1] = latest, scaled(latest, min(person["speed"], 1.0))
