"""Weighs the own plan, the precedents and the routes against each other, and finds their median."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.inference.foresight import ROUTES
from sfm_predictor.inference.gait import along_and_across
from sfm_predictor.scene.memory import KNOTS, PRECEDENTS, Precedents
from sfm_predictor.settings.fitted import Blend
from sfm_predictor.tracking.motion import Motion

HYPOTHESES = PRECEDENTS + ROUTES
MEDIAN_ROUNDS = 4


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
        _carry_over(
            motion, precedents, options.own, blend, np.zeros((knots, 3)), np.zeros(PRECEDENTS), out
        )
        _add_options(motion, options, blend, out)
        return out


@inlined
def _slowness(speed: float) -> float:
    return 1 / (1 + (speed / 0.4) ** 2)


@inlined
def _weigh(motion: Motion, precedents: Precedents, n: int, blend: Blend, weights: Floats) -> None:
    by_place = 1 + blend.slow_strictness * _slowness(motion.speed[n])
    by_velocity = 1 / (1 + (blend.noise_tolerance * motion.jitter[n]) ** 2)
    closeness = 0.01
    for m in range(PRECEDENTS):
        state = precedents.differences[n, m]
        dx, dy = along_and_across(motion.heading, n, state[0], state[1])
        dvx, dvy = along_and_across(motion.heading, n, state[2], state[3])
        unlike = by_place * ((dx / blend.along) ** 2 + (dy / blend.across) ** 2)
        unlike += by_velocity * ((dvx / blend.speed) ** 2 + (dvy / blend.heading) ** 2)
        unlike += (state[4] ** 2 + state[5] ** 2) / blend.earlier_velocity**2
        unlike += (state[6] ** 2 + state[7] ** 2) / blend.origin**2
        weights[m] = unlike
        closeness += 1 / (1 + unlike) if precedents.known[n, m] > 0 else 0.0
    # Where the memory is thin, looser matches are heard, and all of them count for less.
    tolerance = 1 + blend.thin_tolerance / closeness
    trust = tolerance**-blend.thin_distrust
    for m in range(PRECEDENTS):
        # Capped, so that a memory which has stood for a month is not ignored.
        stale = math.log(min(max(precedents.ago[n, m], 1.0), 3600.0) / 60)
        weight = math.exp(
            -blend.falloff * math.log(1 + weights[m] / tolerance) - blend.recency * stale
        )
        weights[m] = trust * weight * (blend.same_person if precedents.same_person[n, m] else 1.0)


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
    """Each precedent's path, walked at this person's pace and from their place and velocity."""
    knots, heading = out.plans.shape[1], motion.heading
    for k in range(knots):
        courses[k, 0] = blend.speed_lasts * (1 - math.exp(-KNOTS[k] / blend.speed_lasts))
        courses[k, 1] = blend.heading_lasts * (1 - math.exp(-KNOTS[k] / blend.heading_lasts))
        courses[k, 2] = KNOTS[k] ** 2 / (KNOTS[k] ** 2 + blend.closing_time**2)
    for n in range(len(own)):
        speed = motion.speed[n]
        _weigh(motion, precedents, n, blend, weights)
        # The own plan's start is a better measure of the present velocity than any average.
        now_x, now_y = own[n, 0, 0] / KNOTS[0], own[n, 0, 1] / KNOTS[0]
        for m in range(PRECEDENTS):
            known = precedents.known[n, m]
            if known == 0:
                continue
            state, future = precedents.differences[n, m], precedents.futures[n, m]
            dx, dy = along_and_across(heading, n, state[0], state[1])
            dvx, dvy = along_and_across(heading, n, state[2], state[3])
            weight = weights[m]
            pace = (speed + 0.3) / (math.sqrt((speed + dvx) ** 2 + dvy**2) + 0.3)
            # Paths converge where they stop, so the offset to someone who slowed closes more.
            last = min(known, 5) - 1
            kept_going = (
                math.sqrt(future[last, 0] ** 2 + future[last, 1] ** 2)
                * pace
                / (KNOTS[last] * speed + 0.1)
            )
            slowed = max(1 - kept_going, 0.0) * (1 - _slowness(speed)) * blend.closes_if_slowed
            closes_along, closes_across = (
                min(blend.closes_along + slowed, 1.2),
                min(blend.closes_across + slowed, 1.2),
            )
            segment = 0
            for k in range(knots):
                seen = min(k, known - 1)
                then = min(KNOTS[seen] * pace, 1.3 * KNOTS[known - 1])
                while segment < known - 1 and KNOTS[segment] < then:
                    segment += 1
                start = x = y = 0.0
                if segment > 0:
                    start, x, y = KNOTS[segment - 1], future[segment - 1, 0], future[segment - 1, 1]
                share = (then - start) / (KNOTS[segment] - start)
                x, y = x + share * (future[segment, 0] - x), y + share * (future[segment, 1] - y)
                x, y = along_and_across(heading, n, x, y)
                warp = then / KNOTS[seen]
                x += courses[seen, 0] * ((now_x + speed) / 2 - warp * (speed + dvx))
                y += courses[seen, 1] * (now_y / 2 - warp * dvy)
                x += courses[seen, 2] * closes_along * dx
                y += courses[seen, 2] * closes_across * dy
                # Beyond what is known, it goes on straying from the own plan at the same rate.
                stretch = KNOTS[k] / KNOTS[seen]
                out.plans[n, k, 0, m] = own[n, k, 0] + stretch * (x - own[n, seen, 0])
                out.plans[n, k, 1, m] = own[n, k, 1] + stretch * (y - own[n, seen, 1])
                out.weights[n, k, m] = weight if k < known else weight * blend.unfinished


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
            soft = (blend.agreement * KNOTS[k] * (speed[n] + 0.3)) ** 2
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
