"""Makes a candidate plan of each match and route, weighs them, and finds their median."""

import functools
import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled, squared
from sfm_predictor.inference.plan.clusters import CANDIDATES, WEIGHT, X, Y, find_clusters
from sfm_predictor.inference.plan.destinations import ROUTES
from sfm_predictor.inference.records import CLUSTERS, REFERENCE
from sfm_predictor.scene.memory import KNOTS, MATCHES
from sfm_predictor.settings.fitted import Blend

MEDIAN_ROUNDS = 4
# m/s at which someone counts as half slow.
SLOW = 0.4
# m/s added to a speed before it is divided or scaled by, since the slow have little of a pace.
SPEED_FLOOR = 0.3
# Seconds. A record ages no further, so that a memory which has stood for a month is not ignored.
OLDEST = 3600.0
# A match's path is continued to this multiple of its known time, and no further.
MOST_STRETCH = 1.3
# The most of the offset to a match that may close.
MOST_CLOSING = 1.2
# At each knot: how much is left of a difference in speed and in heading, how much of one in place
# has closed, and the weights of the person's own motion and of a route.
SPEED_LASTS, HEADING_LASTS, CLOSED, OWN, ROUTE = range(5)
_PER_KNOT = 1 / KNOTS


def blend_candidates(
    people: Structs,
    own: Vectors,
    matches: Structs,
    routes: Vectors,
    route_chances: Floats,
    support: Structs,
    blend: Blend,
    learned: bool,
    with_clusters: bool,
) -> tuple[Vectors, Vectors, Structs]:
    """The best plans, the clusters and `support`, which is filled in."""
    count, knots = own.shape
    courses = _courses(blend, learned)
    # Each is an offset from `own`, along and across the heading.
    candidates = np.zeros((count, knots, 3, CANDIDATES), np.float32)
    _gather(people, own, matches, routes, route_chances, blend, courses, candidates, support)
    median = np.zeros(own.shape, complex)
    _find_medians(people, candidates, blend, courses, median, support)
    clusters = np.zeros((count, CLUSTERS, knots), complex)
    if with_clusters:
        find_clusters(people, candidates, median, clusters, support)
    return own + median * people["heading"][:, None], clusters, support


@functools.lru_cache(4)
def _courses(blend: Blend, learned: bool) -> Floats:
    return np.array(
        [
            blend.speed_lasts * (1 - np.exp(-KNOTS / blend.speed_lasts)),
            blend.heading_lasts * (1 - np.exp(-KNOTS / blend.heading_lasts)),
            KNOTS**2 / (KNOTS**2 + blend.closing_time**2),
            blend.own * KNOTS**-blend.own_fades,
            (blend.learned_route if learned else blend.given_route) * KNOTS**blend.route_grows,
        ]
    )


@helper
def _slowness(speed: float) -> float:
    return 1 / (1 + (speed / SLOW) ** 2)


@helper
def _unlikeness(person: Struct, match: Struct, blend: Blend) -> float:
    state, local = match["state"], person["heading"].conjugate()
    place, velocity = local * state[0], local * state[1]
    by_place = (place.real / blend.along) ** 2 + (place.imag / blend.across) ** 2
    by_velocity = (velocity.real / blend.speed) ** 2 + (velocity.imag / blend.heading) ** 2
    return (
        by_place * (1 + blend.slow_strictness * _slowness(person["speed"]))
        + by_velocity / (1 + (blend.noise_tolerance * person["jitter"]) ** 2)
        + squared(complex(state[2])) / blend.earlier_velocity**2
        + squared(complex(state[3])) / blend.origin**2
    )


@helper
def _retime(
    person: Struct, match: Struct, own: Vectors, blend: Blend, courses: Floats, out: Floats, m: int
) -> None:
    """A match's path, walked at this person's pace and from their place and velocity."""
    local, speed, known = person["heading"].conjugate(), person["speed"], match["known"]
    future, offset, its = match["future"], local * match["state"][0], local * match["state"][1]
    its += speed
    # The start of `own` is a better measure of the present velocity than any average.
    now = scaled(local * own[0], 0.5 / KNOTS[0]) + speed / 2
    pace, last = (speed + SPEED_FLOOR) / (length(its) + SPEED_FLOOR), min(known - 1, REFERENCE)
    # Paths converge where they stop, so the offset to someone who slowed closes more.
    kept_going = length(complex(future[last])) * pace / (KNOTS[last] * speed + 0.1)
    slowed = max(1 - kept_going, 0.0) * (1 - _slowness(speed)) * blend.closes_if_slowed
    closes_x = min(blend.closes_along + slowed, MOST_CLOSING) * offset.real
    closes_y = min(blend.closes_across + slowed, MOST_CLOSING) * offset.imag
    leg, began, before = 0, 0.0, 0j
    x = y = 0.0
    for k in range(len(own)):
        if k < known:  # beyond that, it goes on straying at the same rate
            then = min(KNOTS[k] * pace, MOST_STRETCH * KNOTS[known - 1])
            while leg < known - 1 and KNOTS[leg] < then:
                leg, began, before = leg + 1, KNOTS[leg], complex(future[leg])
            at = before + scaled(future[leg] - before, (then - began) / (KNOTS[leg] - began))
            at, faster = local * (at - own[k]), now - scaled(its, then * _PER_KNOT[k])
            x = at.real + courses[SPEED_LASTS, k] * faster.real + courses[CLOSED, k] * closes_x
            y = at.imag + courses[HEADING_LASTS, k] * faster.imag + courses[CLOSED, k] * closes_y
            x, y = x * _PER_KNOT[k], y * _PER_KNOT[k]
        out[k, X, m], out[k, Y, m] = x * KNOTS[k], y * KNOTS[k]


@kernel
def _gather(
    people: Structs,
    own: Vectors,
    matches: Structs,
    routes: Vectors,
    route_chances: Floats,
    blend: Blend,
    courses: Floats,
    candidates: Floats,
    support: Structs,
) -> None:
    for n in range(len(people)):
        person, out, closeness, whole, strayed = people[n], candidates[n], 0.01, 0, 1.0
        for m in range(MATCHES):
            if matches[n, m]["known"]:
                out[0, WEIGHT, m] = unlike = _unlikeness(person, matches[n, m], blend)
                closeness += 1 / (1 + unlike)
        # Where the memory is thin, looser matches are heard, and all of them count for less.
        tolerance = 1 + blend.thin_tolerance / closeness
        trust = tolerance**-blend.thin_distrust
        for m in range(MATCHES):
            match = matches[n, m]
            if not match["known"]:
                continue
            unlike = math.log(np.float32(1 + out[0, WEIGHT, m] / tolerance))
            stale = math.log(np.float32(min(max(match["age"], 1.0), OLDEST) / 60))
            weight = trust * math.exp(np.float32(-blend.falloff * unlike - blend.recency * stale))
            weight *= blend.same_person if match["same_person"] else 1.0
            _retime(person, match, own[n], blend, courses, out, m)
            for k in range(len(out)):
                out[k, WEIGHT, m] = weight if k < match["known"] else weight * blend.unfinished
            if match["known"] > REFERENCE:
                line = scaled(person["velocity"] + match["state"][1], KNOTS[REFERENCE])
                whole += 1
                strayed *= length(match["future"][REFERENCE] - line) + 0.05
        support[n]["familiarity"] = whole / (whole + 3)
        support[n]["unsteadiness"] = math.log(strayed) / (whole + 3)
        for route in range(ROUTES):
            weight, m = route_chances[n, route] ** blend.route_certainty, MATCHES + route
            for k in range(len(out)):
                offset = (routes[n, route, k] - own[n, k]) * person["heading"].conjugate()
                out[k, X, m], out[k, Y, m] = offset.real, offset.imag
                out[k, WEIGHT, m] = weight * courses[ROUTE, k]


@kernel
def _find_medians(
    people: Structs,
    candidates: Floats,
    blend: Blend,
    courses: Floats,
    median: Vectors,
    support: Structs,
) -> None:
    """By Weiszfeld's iteration. A mean would fall between a left and a right turn."""
    single = np.float32
    for n in range(len(people)):
        person, points, others = people[n], candidates[n], 0.0
        own = blend.own_when_slow ** _slowness(person["speed"])
        own *= (person["jitter"] + 0.05) ** -blend.own_when_noisy
        own *= support[n]["free_share"] ** blend.own_when_blocked
        for m in range(CANDIDATES):
            others += points[REFERENCE, WEIGHT, m]
        support[n]["share"] = others / (others + own * courses[OWN, REFERENCE])
        for attempt in range(MEDIAN_ROUNDS if others else 0):
            for k in range(len(points)):
                soft = (blend.agreement * KNOTS[k] * (person["speed"] + SPEED_FLOOR)) ** 2
                own_soft, at = soft * blend.own_agreement**2, median[n, k]
                total = single(own * courses[OWN, k] / math.sqrt(squared(at) + own_soft))
                # The first round gives the mean.
                counted, floor = single(attempt > 0), single(soft if attempt else own_soft)
                x, y, sum_x, sum_y = single(at.real), single(at.imag), single(0), single(0)
                for m in range(points.shape[2]):
                    to_x, to_y = points[k, X, m], points[k, Y, m]
                    apart = (x - to_x) * (x - to_x) + (y - to_y) * (y - to_y)
                    pull = points[k, WEIGHT, m] / np.sqrt(counted * apart + floor)
                    total, sum_x, sum_y = total + pull, sum_x + pull * to_x, sum_y + pull * to_y
                median[n, k] = complex(sum_x / total, sum_y / total)
