"""Makes a candidate plan of each match and route, weighs them, and finds their median."""

import functools
import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.inference.plan.clusters import Points, find_clusters
from sfm_predictor.inference.records import CLUSTERS, REFERENCE, SUPPORT
from sfm_predictor.scene.memory import KNOTS, MATCHES
from sfm_predictor.settings.fitted import Blend

# m/s at which someone counts as half slow.
SLOW = 0.4
# m/s added to a speed before it is divided or scaled by, since the slow have little of a pace.
SPEED_FLOOR = 0.3
# Seconds. A record ages no further, so that a memory which has stood for a month is not ignored.
OLDEST = 3600.0
# A match's path is continued to this multiple of its known time, and no further.
MOST_STRETCH = 1.3
# m/s. No plan is faster, unless the person already has two thirds of that speed.
JOGGING = 3.0


class Candidates(NamedTuple):
    people: Structs
    own: Vectors  # N, knots: from the person's own motion
    blocked: Bools  # that leads into a wall
    matches: Structs
    routes: Vectors  # N, ROUTES, knots
    route_chances: Floats  # N, ROUTES


class _Courses(NamedTuple):
    """What the blend's values come to at each knot."""

    speed: Floats  # seconds for which a difference in speed has lasted
    heading: Floats  # and one in heading
    closed: Floats  # the share of a difference in place
    own: Floats  # the weight of the person's own motion
    route: Floats  # and of a route


def blend_candidates(
    candidates: Candidates, blend: Blend, learned: bool, with_clusters: bool
) -> tuple[Vectors, Vectors, Structs]:
    """The best plans, their clusters and their support."""
    people, own, courses = candidates.people, candidates.own, _courses(blend, learned)
    shape = 3, *own.shape, MATCHES + candidates.routes.shape[1]
    points, support = Points(*np.zeros(shape, np.float32)), np.zeros(len(own), SUPPORT)
    support["blocked"] = candidates.blocked
    _gather(candidates, blend, courses, points, support)
    median = np.zeros(own.shape, complex)
    _find_medians(candidates, points, blend, courses, median, support)
    clusters = np.zeros((len(own), CLUSTERS, own.shape[1]), complex)
    if with_clusters:
        find_clusters(people, points, median, clusters, support)
    return own + median * people["heading"][:, None], clusters, support


@functools.lru_cache(4)
def _courses(blend: Blend, learned: bool) -> _Courses:
    return _Courses(
        blend.speed_lasts * (1 - np.exp(-KNOTS / blend.speed_lasts)),
        blend.heading_lasts * (1 - np.exp(-KNOTS / blend.heading_lasts)),
        KNOTS**2 / (KNOTS**2 + blend.closing_time**2),
        blend.own * KNOTS**-blend.own_fades,
        (blend.learned_route if learned else blend.given_route) * KNOTS**blend.route_grows,
    )


@helper
def _slowness(person: Struct) -> float:
    return 1 / (1 + (person["speed"] / SLOW) ** 2)


@helper
def _if_blocked(given: Candidates, n: int, blend: Blend) -> float:
    """The factor on what is carried straight on, which is low if that leads into a wall."""
    return 0.01**blend.own_when_blocked if given.blocked[n] else 1.0


@helper
def _unlikeness(person: Struct, match: Struct, blend: Blend) -> float:
    state, local = match["state"], person["heading"].conjugate()
    place, velocity = local * state[0], local * state[1]
    by_place = (place.real / blend.along) ** 2 + (place.imag / blend.across) ** 2
    by_velocity = (velocity.real / blend.speed) ** 2 + (velocity.imag / blend.heading) ** 2
    return (
        by_place * (1 + blend.slow_strictness * _slowness(person))
        + by_velocity / (1 + (blend.noise_tolerance * person["jitter"]) ** 2)
        + squared(complex(state[2])) / blend.earlier_velocity**2
        + squared(complex(state[3])) / blend.origin**2
    )


@helper
def _retime(given: Candidates, n: int, m: int, blend: Blend, by: _Courses, out: Points) -> None:
    """Walks a match's path at this person's pace, and from their place and velocity."""
    person, match, own = given.people[n], given.matches[n, m], given.own[n]
    local, speed, known = person["heading"].conjugate(), person["speed"], match["known"]
    future, offset = match["future"], local * match["state"][0]
    its = speed + local * match["state"][1]
    # The start of `own` is a better measure of the present velocity than any average.
    now = scaled(local * own[0], 0.5 / KNOTS[0]) + speed / 2
    pace, last = (speed + SPEED_FLOOR) / (length(its) + SPEED_FLOOR), min(known - 1, REFERENCE)
    # Paths converge where they stop, so the offset to someone who slowed closes more.
    kept_going = length(complex(future[last])) * pace / (KNOTS[last] * speed + 0.1)
    slowed = max(1 - kept_going, 0.0) * (1 - _slowness(person)) * blend.closes_if_slowed
    closes_x = min(blend.closes_along + slowed, 1.0) * offset.real
    closes_y = min(blend.closes_across + slowed, 1.0) * offset.imag
    leg, began, before, x, y = 0, 0.0, 0j, 0.0, 0.0
    for k in range(len(own)):
        if k < known:  # beyond that, it goes on straying at the same rate
            then, rate = min(KNOTS[k] * pace, MOST_STRETCH * KNOTS[known - 1]), 1 / KNOTS[k]
            while leg < known - 1 and KNOTS[leg] < then:
                leg, began, before = leg + 1, KNOTS[leg], complex(future[leg])
            at = before + scaled(future[leg] - before, (then - began) / (KNOTS[leg] - began))
            at, faster = local * (at - own[k]), now - scaled(its, then * rate)
            x = rate * (at.real + by.speed[k] * faster.real + by.closed[k] * closes_x)
            y = rate * (at.imag + by.heading[k] * faster.imag + by.closed[k] * closes_y)
        out.x[n, k, m], out.y[n, k, m] = x * KNOTS[k], y * KNOTS[k]


@kernel
def _gather(given: Candidates, blend: Blend, by: _Courses, out: Points, support: Structs) -> None:
    for n, person in enumerate(given.people):
        matches, weights, closeness, whole, strayed = given.matches[n], out.weight[n], 0.01, 0, 1.0
        for m, match in enumerate(matches):
            if match["known"]:
                weights[0, m] = unlike = _unlikeness(person, match, blend)
                closeness += 1 / (1 + unlike)
        # Where the memory is thin, looser matches are heard, and all of them count for less.
        tolerance = 1 + blend.thin_tolerance / closeness
        trust = tolerance**-blend.thin_distrust
        for m, match in enumerate(matches):
            if not match["known"]:
                continue
            unlike = math.log(np.float32(1 + weights[0, m] / tolerance))
            stale = math.log(np.float32(min(max(match["age"], 1.0), OLDEST) / 60))
            weight = trust * math.exp(np.float32(-blend.falloff * unlike - blend.recency * stale))
            weight *= blend.same_person if match["same_person"] else 1.0
            weight *= _if_blocked(given, n, blend) if match["known"] <= REFERENCE else 1.0
            _retime(given, n, m, blend, by, out)
            for k in range(len(weights)):
                weights[k, m] = weight if k < match["known"] else weight * blend.unfinished
            if match["known"] > REFERENCE:
                line = scaled(person["velocity"] + match["state"][1], KNOTS[REFERENCE])
                whole += 1
                strayed *= length(match["future"][REFERENCE] - line) + 0.05
        support[n]["familiarity"] = whole / (whole + 3)
        support[n]["unsteadiness"] = math.log(strayed) / (whole + 3)
        for route, chance in enumerate(given.route_chances[n]):
            weight, m = chance**blend.route_certainty, MATCHES + route
            local = person["heading"].conjugate()
            for k in range(len(weights)):
                offset = local * (given.routes[n, route, k] - given.own[n, k])
                out.x[n, k, m], out.y[n, k, m] = offset.real, offset.imag
                weights[k, m] = weight * by.route[k]


@kernel
def _find_medians(
    given: Candidates, points: Points, blend: Blend, by: _Courses, median: Vectors, support: Structs
) -> None:
    """Weiszfeld's iteration, in four rounds. A mean would fall between a left and a right turn."""
    single = np.float32
    for n, person in enumerate(given.people):
        own, others = blend.own_when_slow ** _slowness(person), 0.0
        own *= (person["jitter"] + 0.05) ** -blend.own_when_noisy
        own *= _if_blocked(given, n, blend)
        for weight in points.weight[n, REFERENCE]:
            others += weight
        support[n]["share"] = others / (others + own * by.own[REFERENCE])
        for attempt in range(4 if others else 0):
            for k in range(median.shape[1]):
                soft = (blend.agreement * KNOTS[k] * (person["speed"] + SPEED_FLOOR)) ** 2
                own_soft, at = soft * blend.own_agreement**2, median[n, k]
                total = single(own * by.own[k] / math.sqrt(squared(at) + own_soft))
                # The first round gives the mean.
                counted, floor = single(attempt > 0), single(soft if attempt else own_soft)
                x, y, sum_x, sum_y = single(at.real), single(at.imag), single(0), single(0)
                for m in range(points.x.shape[2]):
                    to_x, to_y = points.x[n, k, m], points.y[n, k, m]
                    apart = (x - to_x) * (x - to_x) + (y - to_y) * (y - to_y)
                    pull = points.weight[n, k, m] / np.sqrt(counted * apart + floor)
                    total, sum_x, sum_y = total + pull, sum_x + pull * to_x, sum_y + pull * to_y
                median[n, k] = complex(sum_x / total, sum_y / total)
        # A median may pick another candidate at each knot, and nobody could leap between them.
        before, began, fastest = 0j, 0.0, max(1.5 * person["speed"], JOGGING)
        for k in range(median.shape[1]):
            own_place = given.own[n, k] * person["heading"].conjugate()
            leg, most = own_place + median[n, k] - before, fastest * (KNOTS[k] - began)
            before, began = before + scaled(leg, min(most / length(leg), 1.0)), KNOTS[k]
            median[n, k] = before - own_place
