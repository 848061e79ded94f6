"""Alternative plans: fitted ways of straying from the best one, drawn toward the hypotheses."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import kernel
from sfm_predictor.inference.gait import share_of
from sfm_predictor.inference.groups import SocialContext
from sfm_predictor.inference.hypotheses import HYPOTHESES, Hypotheses
from sfm_predictor.scene.memory import KNOTS, PRECEDENTS, Precedents
from sfm_predictor.settings.fitted import SPREAD_TERMS, TEMPLATES, Fitted, Mixture
from sfm_predictor.tracking.motion import Motion

# Spread is measured at this knot, 4.8 s ahead.
REFERENCE = 4
# A template has a part that is steady from the start and a part that builds up.
_TIME = KNOTS / KNOTS[REFERENCE]
STRAYING = np.stack([_TIME, np.minimum(_TIME**2, _TIME**1.25)], axis=1)
WALKING_SPEED = 0.5
# Speed and jitter below this mark a track that does not move at all.
STILL = 0.05
_SPEEDS = np.array([0.0, 0.1, 0.4, 1.0])
_UNCHANGED = np.zeros(2)
_FUTURES = TEMPLATES + HYPOTHESES


class Modes(NamedTuple):
    plans: Floats  # N, K, knots, 2
    weights: Floats  # N, K
    covariances: Floats  # N, K, 3: along², along·across and across², at the last knot


def growth(times: Floats) -> Floats:
    """How the spread round a mode grows, as a share of that at the reference."""
    return (times / KNOTS[REFERENCE]) ** 1.15


def walking_share(speed: Floats) -> Floats:
    return np.minimum(speed / WALKING_SPEED, 1.0)


@kernel
def spread_terms(
    motion: Motion,
    social: SocialContext,
    precedents: Precedents,
    best: Floats,
    hypotheses: Hypotheses,
) -> Floats:
    """N, SPREAD_TERMS: what says how far a person will stray from the best plan."""
    terms = np.zeros((len(best), SPREAD_TERMS))
    for n in range(len(best)):
        speed, k = motion.speed[n], REFERENCE
        for level in range(4):
            terms[n, level] = share_of(_SPEEDS, level, speed)
        terms[n, 4] = math.log(max(speed, 1.0)) * 3
        noise, walking = (
            math.log(min(motion.jitter[n], 1.5) + 0.01) + 2,
            min(speed / WALKING_SPEED, 1.0),
        )
        terms[n, 5], terms[n, 6] = noise * walking, noise * (1 - walking)
        terms[n, 7], terms[n, 8] = motion.zigzag[n], social.bonded[n]
        terms[n, 9] = math.exp(-motion.age[n] / 0.4)
        total = apart = 0.0
        for h in range(HYPOTHESES):
            dx, dy = (
                hypotheses.plans[n, k, 0, h] - best[n, k, 0],
                hypotheses.plans[n, k, 1, h] - best[n, k, 1],
            )
            total += hypotheses.weights[n, k, h]
            apart += hypotheses.weights[n, k, h] * math.sqrt(dx * dx + dy * dy)
        terms[n, 10] = total / (total + hypotheses.own_weights[n, k])
        terms[n, 11] = terms[n, 10] * math.log(apart / (total + 1e-12) + 0.1)
        terms[n, 12] = math.log(1 + social.crowding[n]) * walking
        # How far people stray from a straight line around here, however unlike this person.
        count = strayed = 0.0
        for m in range(PRECEDENTS):
            if precedents.known[n, m] > REFERENCE:
                vx = motion.velocity[n, 0] + precedents.differences[n, m, 2]
                vy = motion.velocity[n, 1] + precedents.differences[n, m, 3]
                dx, dy = (
                    precedents.futures[n, m, k, 0] - KNOTS[k] * vx,
                    precedents.futures[n, m, k, 1] - KNOTS[k] * vy,
                )
                count, strayed = count + 1, strayed + math.log(math.sqrt(dx * dx + dy * dy) + 0.05)
        terms[n, 13], terms[n, 14] = (
            strayed / (count + 3) * walking,
            strayed / (count + 3) * (1 - walking),
        )
        terms[n, 15] = count / (count + 3)
        terms[n, 16] = math.log(math.hypot(best[n, k, 0] - KNOTS[k] * speed, best[n, k, 1]) + 0.3)
    return terms


def find_modes(
    best: Floats,
    motion: Motion,
    terms: Floats,
    hypotheses: Hypotheses,
    fitted: Fitted,
    count: int,
    widening: Floats = _UNCHANGED,
) -> Modes:
    """`widening` is the logarithm of a factor on the spread of the standing and the walking."""
    walking = walking_share(motion.speed)
    widened = (1 - walking) * widening[0] + walking * widening[1]
    scales = np.exp(np.einsum("nt,at->na", terms, fitted.spread) + widened[:, None])
    people = len(best)
    out = Modes(
        np.zeros((people, count, *best.shape[1:])),
        np.zeros((people, count)),
        np.zeros((people, count, 3)),
    )
    templates = fitted.templates, fitted.template_weights
    still = np.exp(-(motion.speed + motion.jitter) / STILL)
    _cluster(best, scales, walking, still, widened, hypotheses, *templates, fitted.mixture, out)
    return out


@kernel
def _cluster(
    best: Floats,
    scales: Floats,
    walking: Floats,
    still: Floats,
    widened: Floats,
    hypotheses: Hypotheses,
    templates: Floats,
    template_weights: Floats,
    mixture: Mixture,
    out: Modes,
) -> None:
    """Weighted k-means over the templates and hypotheses, started from the first K templates."""
    count, knots = out.plans.shape[1], best.shape[1]
    middle, last = knots // 2, knots - 1
    futures, weights = np.zeros((knots, 2, _FUTURES)), np.zeros(_FUTURES)
    widths, nearest, member = np.zeros(_FUTURES), np.zeros(_FUTURES), np.zeros(_FUTURES, np.int64)
    sums, shape = np.zeros((count, knots, 2)), np.zeros((2, 2))
    grown = (KNOTS[last] / KNOTS[REFERENCE]) ** 1.15
    for n in range(len(best)):
        share, own = walking[n], mixture.template_weight * hypotheses.own_weights[n, REFERENCE]
        narrowing = mixture.still_width ** still[n]
        for t in range(TEMPLATES):
            for axis in range(2):
                for part in range(2):
                    shape[axis, part] = (1 - share) * templates[
                        0, t, axis, part
                    ] + share * templates[1, t, axis, part]
                for k in range(knots):
                    strays = shape[axis, 0] * STRAYING[k, 0] + shape[axis, 1] * STRAYING[k, 1]
                    futures[k, axis, t] = best[n, k, axis] + scales[n, axis] * strays
            weights[t] = own * (
                (1 - share) * template_weights[0, t] + share * template_weights[1, t]
            )
            far_out = math.sqrt((shape[0, 0] + shape[0, 1]) ** 2 + (shape[1, 0] + shape[1, 1]) ** 2)
            widths[t] = (mixture.width + mixture.width_far_out * far_out) * narrowing
            # Where the standing have proved to stay put, setting off is less likely too.
            weights[t] *= math.exp(min(widened[n], 0.0) * (1 - share) * min(far_out, 1.5))
            # However still a person has been, they may set off: the outer modes allow for it.
            widths[t] += mixture.rare_width * far_out**2 / (scales[n, 0] + scales[n, 1] + 1e-3)
        for h in range(HYPOTHESES):
            weights[TEMPLATES + h] = hypotheses.weights[n, last, h]
            widths[TEMPLATES + h] = mixture.precedent_width * narrowing
            for k in range(knots):
                for axis in range(2):
                    futures[k, axis, TEMPLATES + h] = hypotheses.plans[n, k, axis, h]

        centres, mass = out.plans[n], out.weights[n]
        for c in range(count):
            for k in range(knots):
                centres[c, k, 0], centres[c, k, 1] = futures[k, 0, c], futures[k, 1, c]
        for _ in range(2):
            for f in range(_FUTURES):
                nearest[f] = np.inf
            for c in range(count):
                mid_x, mid_y = centres[c, middle, 0], centres[c, middle, 1]
                end_x, end_y = centres[c, last, 0], centres[c, last, 1]
                for f in range(_FUTURES):
                    apart = (futures[middle, 0, f] - mid_x) ** 2 + (
                        futures[middle, 1, f] - mid_y
                    ) ** 2
                    apart += (futures[last, 0, f] - end_x) ** 2 + (futures[last, 1, f] - end_y) ** 2
                    member[f] = c if apart < nearest[f] else member[f]
                    nearest[f] = min(apart, nearest[f])
                # A trace of the old centre keeps a mode that nothing joins where it is.
                mass[c] = 1e-6 * own
                for k in range(knots):
                    sums[c, k, 0], sums[c, k, 1] = (
                        mass[c] * centres[c, k, 0],
                        mass[c] * centres[c, k, 1],
                    )
            for f in range(_FUTURES):
                c = member[f]
                mass[c] += weights[f]
                for k in range(knots):
                    sums[c, k, 0] += weights[f] * futures[k, 0, f]
                    sums[c, k, 1] += weights[f] * futures[k, 1, f]
            for c in range(count):
                for k in range(knots):
                    centres[c, k, 0], centres[c, k, 1] = (
                        sums[c, k, 0] / mass[c],
                        sums[c, k, 1] / mass[c],
                    )

        for f in range(_FUTURES):
            c, weight = member[f], weights[f] / mass[member[f]]
            dx, dy = (
                futures[last, 0, f] - centres[c, last, 0],
                futures[last, 1, f] - centres[c, last, 1],
            )
            # With few modes the scatter is all real; with many, part is the precedents' own noise.
            scatter = mixture.scatter if f >= TEMPLATES else 1.0
            width = widths[f] * grown
            out.covariances[n, c, 0] += weight * ((width * scales[n, 0]) ** 2 + scatter * dx * dx)
            out.covariances[n, c, 1] += weight * scatter * dx * dy
            out.covariances[n, c, 2] += weight * ((width * scales[n, 1]) ** 2 + scatter * dy * dy)
        total = mass.sum()
        for c in range(count):
            mass[c] /= total
