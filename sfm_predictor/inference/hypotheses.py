"""Weighs the own plan, the precedents and the routes against each other, and finds their median."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.inference.foresight import ROUTES
from sfm_predictor.inference.gait import along_and_across
from sfm_predictor.scene.memory import (
    EARLIER_VX,
    EARLIER_VY,
    KNOTS,
    MEAN_VX,
    MEAN_VY,
    PRECEDENTS,
    VX,
    VY,
    Precedents,
    X,
    Y,
)
from sfm_predictor.settings.fitted import Blend
from sfm_predictor.tracking.motion import Motion

HYPOTHESES = PRECEDENTS + ROUTES
MEDIAN_ROUNDS = 4
# m/s at which someone counts as half slow.
SLOW = 0.4
# m/s added to a speed before it is divided or scaled by, since the slow have little of a pace.
SPEED_FLOOR = 0.3
# Seconds. A record ages no further, so that a memory which has stood for a month is not ignored.
OLDEST = 3600.0
# A precedent's path is continued to this multiple of its known time, and no further.
MOST_STRETCH = 1.3
# The most of the offset to a precedent that may close, and the knot by which slowing is judged.
MOST_CLOSING, SLOWING_KNOT = 1.2, 4
# The time courses of a difference in speed, in heading and in place.
SPEED_LASTS, HEADING_LASTS, CLOSING = range(3)


class Options(NamedTuple):
    """What the floor adds to the precedents."""

    own: Floats  # N, knots, 2
    free_share: Floats  # N
    routes: Floats  # N, ROUTES, knots, 2
    chances: Floats  # N, ROUTES
    learned: Floats  # N: 1 where the destinations are learned


class Hypotheses(NamedTuple):
    plans: Floats  # N, knots, 2, HYPOTHESES
    weights: Floats  # N, knots, HYPOTHESES
    own_weights: Floats  # N, knots

    @classmethod
    def of(
        cls, motion: Motion, precedents: Precedents, options: Options, blend: Blend, knots: int
    ) -> "Hypotheses":
        count = len(motion.speed)
        shapes = (count, knots, 2, HYPOTHESES), (count, knots, HYPOTHESES), (count, knots)
        out = cls(*map(np.zeros, shapes))
        courses = np.zeros((knots, 3))
        _carry_over(motion, precedents, options.own, blend, courses, np.zeros(PRECEDENTS), out)
        _add_options(motion, options, blend, out)
        return out


@inlined
def _slowness(speed: float) -> float:
    return 1 / (1 + (speed / SLOW) ** 2)


@inlined
def _weigh(motion: Motion, precedents: Precedents, n: int, blend: Blend, weights: Floats) -> None:
    by_place = 1 + blend.slow_strictness * _slowness(motion.speed[n])
    by_velocity = 1 / (1 + (blend.noise_tolerance * motion.jitter[n]) ** 2)
    closeness = 0.01
    for m in range(PRECEDENTS):
        state = precedents.differences[n, m]
        dx, dy = along_and_across(motion.heading, n, state[X], state[Y])
        dvx, dvy = along_and_across(motion.heading, n, state[VX], state[VY])
        unlike = by_place * ((dx / blend.along) ** 2 + (dy / blend.across) ** 2)
        unlike += by_velocity * ((dvx / blend.speed) ** 2 + (dvy / blend.heading) ** 2)
        unlike += (state[EARLIER_VX] ** 2 + state[EARLIER_VY] ** 2) / blend.earlier_velocity**2
        unlike += (state[MEAN_VX] ** 2 + state[MEAN_VY] ** 2) / blend.origin**2
        weights[m] = unlike
        closeness += 1 / (1 + unlike) if precedents.known[n, m] > 0 else 0.0
    # Where the memory is thin, looser matches are heard, and all of them count for less.
    tolerance = 1 + blend.thin_tolerance / closeness
    trust = tolerance**-blend.thin_distrust
    for m in range(PRECEDENTS):
        stale = math.log(min(max(precedents.ago[n, m], 1.0), OLDEST) / 60)
        weight = math.exp(
            -blend.falloff * math.log(1 + weights[m] / tolerance) - blend.recency * stale
        )
        weights[m] = trust * weight * (blend.same_person if precedents.same_person[n, m] else 1.0)


@inlined
def _along_path(future: Floats, known: int, segment: int, time: float) -> tuple[int, float, float]:
    """A precedent's displacement at any time, searched for from a segment that it also gives."""
    while segment < known - 1 and KNOTS[segment] < time:
        segment += 1
    start = x = y = 0.0
    if segment > 0:
        start, x, y = KNOTS[segment - 1], future[segment - 1, 0], future[segment - 1, 1]
    share = (time - start) / (KNOTS[segment] - start)
    return segment, x + share * (future[segment, 0] - x), y + share * (future[segment, 1] - y)


@inlined
def _closing(
    future: Floats, known: int, speed: float, pace: float, blend: Blend
) -> tuple[float, float]:
    """Paths converge where they stop, so the offset to someone who slowed closes more."""
    last = min(known - 1, SLOWING_KNOT)
    walked = math.sqrt(future[last, 0] ** 2 + future[last, 1] ** 2) * pace
    kept_going = walked / (KNOTS[last] * speed + 0.1)
    slowed = max(1 - kept_going, 0.0) * (1 - _slowness(speed)) * blend.closes_if_slowed
    along, across = blend.closes_along + slowed, blend.closes_across + slowed
    return min(along, MOST_CLOSING), min(across, MOST_CLOSING)


@inlined
def _retime(
    motion: Motion,
    precedents: Precedents,
    n: int,
    m: int,
    own: Floats,
    blend: Blend,
    courses: Floats,
    plans: Floats,
) -> None:
    """A precedent's path, walked at this person's pace and from their place and velocity."""
    heading, speed, known = motion.heading, motion.speed[n], precedents.known[n, m]
    state, future = precedents.differences[n, m], precedents.futures[n, m]
    dx, dy = along_and_across(heading, n, state[X], state[Y])
    dvx, dvy = along_and_across(heading, n, state[VX], state[VY])
    # The own plan's start is a better measure of the present velocity than any average.
    now_x, now_y = own[n, 0, 0] / KNOTS[0], own[n, 0, 1] / KNOTS[0]
    pace = (speed + SPEED_FLOOR) / (math.sqrt((speed + dvx) ** 2 + dvy**2) + SPEED_FLOOR)
    closes_along, closes_across = _closing(future, known, speed, pace, blend)
    segment = 0
    for k in range(plans.shape[1]):
        seen = min(k, known - 1)
        then = min(KNOTS[seen] * pace, MOST_STRETCH * KNOTS[known - 1])
        segment, x, y = _along_path(future, known, segment, then)
        x, y = along_and_across(heading, n, x, y)
        warp = then / KNOTS[seen]
        x += courses[seen, SPEED_LASTS] * ((now_x + speed) / 2 - warp * (speed + dvx))
        y += courses[seen, HEADING_LASTS] * (now_y / 2 - warp * dvy)
        x += courses[seen, CLOSING] * closes_along * dx
        y += courses[seen, CLOSING] * closes_across * dy
        # Beyond what is known, it goes on straying from the own plan at the same rate.
        stretch = KNOTS[k] / KNOTS[seen]
        plans[n, k, 0, m] = own[n, k, 0] + stretch * (x - own[n, seen, 0])
        plans[n, k, 1, m] = own[n, k, 1] + stretch * (y - own[n, seen, 1])


@lean
def _carry_over(
    motion: Motion,
    precedents: Precedents,
    own: Floats,
    blend: Blend,
    courses: Floats,
    weights: Floats,
    out: Hypotheses,
) -> None:
    """Makes a hypothesis of each precedent. `courses` and `weights` are room to work in."""
    for k in range(len(courses)):
        t = KNOTS[k]
        courses[k, SPEED_LASTS] = blend.speed_lasts * (1 - math.exp(-t / blend.speed_lasts))
        courses[k, HEADING_LASTS] = blend.heading_lasts * (1 - math.exp(-t / blend.heading_lasts))
        courses[k, CLOSING] = t**2 / (t**2 + blend.closing_time**2)
    for n in range(len(own)):
        _weigh(motion, precedents, n, blend, weights)
        for m in range(PRECEDENTS):
            known = precedents.known[n, m]
            if known > 0:
                _retime(motion, precedents, n, m, own, blend, courses, out.plans)
                for k in range(len(courses)):
                    out.weights[n, k, m] = weights[m] * (1.0 if k < known else blend.unfinished)


@kernel
def _add_options(motion: Motion, options: Options, blend: Blend, out: Hypotheses) -> None:
    knots = out.plans.shape[1]
    fading, growing = KNOTS**-blend.own_fades, KNOTS**blend.route_grows
    for n in range(len(options.own)):
        own = blend.own * blend.own_when_slow ** _slowness(motion.speed[n])
        own *= (motion.jitter[n] + 0.05) ** -blend.own_when_noisy
        own *= options.free_share[n] ** blend.own_when_blocked
        for k in range(knots):
            out.own_weights[n, k] = own * fading[k]
        for route in range(ROUTES):
            weight = blend.learned_route if options.learned[n] else blend.given_route
            weight *= options.chances[n, route] ** blend.route_certainty
            for k in range(knots):
                out.weights[n, k, PRECEDENTS + route] = weight * growing[k]
                for axis in range(2):
                    out.plans[n, k, axis, PRECEDENTS + route] = options.routes[n, route, k, axis]


@kernel
def median_plans(own: Floats, speed: Floats, hypotheses: Hypotheses, blend: Blend) -> Floats:
    """N, knots, 2. A mean would fall between a left and a right turn, and a median takes one."""
    plans, weights = hypotheses.plans, hypotheses.weights
    best = np.zeros((len(own), plans.shape[1], 2))
    for n in range(len(own)):
        for k in range(plans.shape[1]):
            soft = (blend.agreement * KNOTS[k] * (speed[n] + SPEED_FLOOR)) ** 2
            own_x, own_y, own_soft = own[n, k, 0], own[n, k, 1], soft * blend.own_agreement**2
            x, y = own_x, own_y
            for attempt in range(MEDIAN_ROUNDS):  # Weiszfeld's iteration, from the mean
                total = hypotheses.own_weights[n, k] / math.sqrt(
                    (x - own_x) ** 2 + (y - own_y) ** 2 + own_soft
                )
                sum_x, sum_y = total * own_x, total * own_y
                counted, floor = (1.0, soft) if attempt else (0.0, own_soft)
                for h in range(HYPOTHESES):
                    to_x, to_y = plans[n, k, 0, h], plans[n, k, 1, h]
                    pull = weights[n, k, h] / math.sqrt(
                        counted * ((x - to_x) ** 2 + (y - to_y) ** 2) + floor
                    )
                    total, sum_x, sum_y = total + pull, sum_x + pull * to_x, sum_y + pull * to_y
                x, y = sum_x / total, sum_y / total
            best[n, k, 0], best[n, k, 1] = x, y
    return best
