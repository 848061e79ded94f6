"""The second stage: what each person intends toward each neighbour.

A network gives the strengths of five terms, none negative, that change the preferred velocity. It
also gives the odds that the person will follow that neighbour, or pass them on either side.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import cross, dot, length, scaled, squared
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, STANDING
from sfm_predictor.inference.inputs import TERMS, pair_inputs, sureness
from sfm_predictor.inference.model import Model, estimates_intentions
from sfm_predictor.inference.papers import intentions_by_rule
from sfm_predictor.inference.records import (
    PAIR,
    SOON,
    Context,
    Intentions,
    Plans,
)
from sfm_predictor.inference.sides import ROOM, settle_meetings
from sfm_predictor.papers.crowd import NOBODY, STANDING_SPEED
from sfm_predictor.scene.memory import KNOTS

# The network's outputs: a strength for each term, and then the odds of each outcome.
FOLLOWING, AVOIDING, GIVING_WAY, COMPANY, APART = range(TERMS)
NOTHING, FOLLOWS, PASSES_AS_AIMED, PASSES_OTHER_SIDE = range(4)
# A strength is this times the softplus of its output: a weight, m/s, a share of the speed, m/s.
UNITS = np.array([0.5, 0.1, 0.05, 0.05, 0.05])
STRONGEST = np.array([10.0, 1.0, 0.8, 0.8, 0.8])
# Seconds. A meeting is looked for no further ahead.
LATEST_MEETING = 8.0
# Seconds. Every term fades as a Gaussian of this width: hardly at all within a meeting.
FADING = 9.0
# Evading someone ends this many seconds after the closest approach, and over this many.
LINGERING, LETTING_GO = 1.2, 0.8
# Of two equally likely meetings, the nearer has the attention: a metre counts this much.
REMOTENESS = 0.15


def estimate_intentions(
    model: Model,
    context: Context,
    plans: Plans,
    scale: float | Floats = 1.0,
    gap: float | None = None,
) -> Intentions:
    """`scale` is on the strengths. `gap` is that of a pass, if it is not that between people."""
    constants, clock, people = model.constants, model.clock, context.people
    if not estimates_intentions(constants):
        return intentions_by_rule(model, context, plans)
    pairs, out = pairs_of(context, plans), Intentions.blank(len(people), clock.steps)
    outputs = run(model.weights.intentions, pair_inputs(context, plans, pairs))
    odds = np.exp(outputs.clip(-30, 30).reshape(*pairs.shape, -1))
    _attend(people, plans.best, pairs, odds, out.probabilities, out.other, out.left)
    hemmed_in = settle_meetings(context, plans, gap or ROOM * constants.passing_distance, out)
    amounts = np.log(1 + odds) * np.float32(scale)
    sums = out.strengths, out.changes, out.steering
    _steer(plans.best, pairs, amounts, factors_of(model), clock.to_velocities, clock.dt, *sums)
    if np.count_nonzero(hemmed_in):
        _hold_back(model, people, plans.best, np.flatnonzero(hemmed_in), out)
    return out


def _hold_back(model: Model, people: Structs, best: Vectors, rows: Ints, out: Intentions) -> None:
    """Tamura's forced follow: just slow enough to stay `forced_distance` behind."""
    clock, leaders = model.clock, out.other[rows]
    offsets = (people["expected"][leaders] - people["expected"][rows])[:, None]
    gained = (best[rows] - best[leaders]) @ clock.to_places
    gained += clock.dt * (out.steering[rows] - out.steering[leaders]).cumsum(axis=1)
    room = np.maximum(np.abs(offsets) - model.constants.forced_distance, 0)
    toward = np.exp(1j * np.angle(offsets))
    excess = ((gained / toward).real - room) / (clock.dt * np.arange(1, clock.steps + 1))
    out.steering[rows] -= (
        toward * model.constants.subgoals * excess.max(1, keepdims=True, initial=0)
    )


def factors_of(model: Model) -> Floats:
    factors = model.constants.subgoals * np.array(model.fitted.strengths)
    factors[COMPANY] *= model.constants.groups
    return factors


def pairs_of(context: Context, plans: Plans) -> Structs:
    pairs = np.zeros(context.nearest.shape, PAIR)
    _place(context.people, plans.best, context.nearest, pairs)
    return pairs


@kernel
def _place(people: Structs, best: Vectors, nearest: Ints, pairs: Structs) -> None:
    for i in range(len(people)):
        for k in range(pairs.shape[1]):
            pair = pairs[i, k]
            pair["other"] = j = nearest[i, k]
            if j == NOBODY:
                continue
            offset = people[j]["expected"] - people[i]["expected"]
            closing = scaled(best[i, SOON] - best[j, SOON], 1 / KNOTS[SOON])
            # Two people with one velocity have no line of approach to step aside from.
            softened = squared(closing) + 0.01
            pair["distance"], pair["miss"] = (
                length(offset),
                cross(offset, closing) / length(closing),
            )
            pair["until"] = min(max(dot(offset, closing) / softened, -2.0), LATEST_MEETING)
            pair["toward"] = scaled(offset, 1 / pair["distance"])
            pair["aside"] = scaled(1j * closing, sureness(pair["miss"]) / math.sqrt(softened))


@kernel
def _attend(
    people: Structs,
    best: Vectors,
    pairs: Structs,
    odds: Floats,
    chances: Floats,
    other: Ints,
    left: Floats,
) -> None:
    """The neighbour who matters most, and the chance of each intention."""
    for i in range(len(people)):
        most = follows = passes = 0.0
        for k in range(pairs.shape[1]):
            pair, behind = pairs[i, k], odds[i, k, TERMS + FOLLOWS]
            aimed = odds[i, k, TERMS + PASSES_AS_AIMED]
            beside = aimed + odds[i, k, TERMS + PASSES_OTHER_SIDE] + 1e-30
            total = behind + beside + odds[i, k, TERMS + NOTHING]
            matters = (behind + beside) / total / (1 + REMOTENESS * pair["distance"])
            if pair["other"] != NOBODY and matters > most:
                most, other[i], follows, passes = (
                    matters,
                    pair["other"],
                    behind / total,
                    beside / total,
                )
                left[i] = 0.5 + sureness(pair["miss"]) * (aimed / beside - 0.5)
        speed, doubt = length(best[i, SOON]) / KNOTS[SOON], 0.02 + 0.1 * people[i]["jitter"]
        walking = 1 / (1 + math.exp((STANDING_SPEED - speed) / doubt))
        chances[i, STANDING] = 1 - walking
        chances[i, FREE_WALK] = walking * max(1 - follows - passes, 0.0)
        chances[i, FOLLOW], chances[i, AVOID] = walking * follows, walking * passes


@kernel
def _steer(
    best: Vectors,
    pairs: Structs,
    amounts: Floats,
    factors: Floats,
    to_velocities: Floats,
    dt: float,
    totals: Floats,
    changes: Vectors,
    steering: Vectors,
) -> None:
    """Gives each amount its unit and its direction, and sums the terms at each step."""
    for i in range(len(best)):
        strengths, spacing, steps = amounts[i], 0j, steering.shape[1]
        for k in range(pairs.shape[1]):
            for term in range(TERMS):
                strength = factors[term] * min(UNITS[term] * strengths[k, term], STRONGEST[term])
                strengths[k, term] = strength if pairs[i, k]["other"] != NOBODY else 0.0
                totals[i, term] += strengths[k, term]
        for k in range(pairs.shape[1]):
            pair, follow = pairs[i, k], strengths[k, FOLLOWING] / (1 + totals[i, FOLLOWING])
            j, evasion = pair["other"], scaled(pair["aside"], np.float64(strengths[k, AVOIDING]))
            evasion -= scaled(best[i, SOON], strengths[k, GIVING_WAY] / KNOTS[SOON])
            spacing += scaled(
                pair["toward"], np.float64(strengths[k, COMPANY] - strengths[k, APART])
            )
            changes[i, 0] += scaled(best[j, SOON] - best[i, SOON], follow / KNOTS[SOON])
            changes[i, 1] += evasion if pair["until"] > 0 else 0j
            for step in range(min(int((pair["until"] + LINGERING) / dt + 0.5), steps)):
                lasts = (pair["until"] + LINGERING - (step + 0.5) * dt) / LETTING_GO
                steering[i, step] += scaled(evasion, min(lasts, 1.0))
        for knot in range(best.shape[1]):
            flow = 0j
            for k in range(pairs.shape[1]):
                apart = best[pairs[i, k]["other"], knot] - best[i, knot]
                flow += scaled(apart, strengths[k, FOLLOWING] / (1 + totals[i, FOLLOWING]))
            for step in range(steps):
                steering[i, step] += scaled(flow, to_velocities[knot, step])
        changes[i, 2] = spacing
    for step in range(steering.shape[1]):
        fading = math.exp(-(((step + 0.5) * dt / FADING) ** 2))
        for i in range(len(best)):
            steering[i, step] = scaled(steering[i, step] + changes[i, 2], fading)
