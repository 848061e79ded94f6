"""A network gives the strengths of five terms, none negative, that change the preferred velocity.

It also gives the odds that the person will follow that neighbour, or pass them.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import allocating, kernel
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.network import run
from sfm_predictor.base.vectors import length, scaled
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK, INTENTIONS, STANDING, STANDING_SPEED
from sfm_predictor.inference.inputs import TERMS
from sfm_predictor.inference.intentions.pairs import Pairs, pairs_of
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.records import NEIGHBOURS, SOON, Context, Intentions, Plans
from sfm_predictor.inference.rollout.manoeuvres import NOTICED
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.robot import BERTH, Robot
from sfm_predictor.settings.config import Config

# A strength is this times the softplus of its output: a weight, m/s, a share of the speed, m/s.
UNITS = np.array([0.5, 0.1, 0.05, 0.05, 0.05], np.float32)
STRONGEST = np.array([10.0, 1.0, 0.8, 0.8, 0.8], np.float32)
# Seconds. Every term fades as a Gaussian of this width: hardly at all within a meeting.
FADING = 9.0
# Evading someone ends this many seconds after the closest approach, and over this many.
LINGERING, LETTING_GO = 1.2, 0.8
# Of two equally likely meetings, the nearer has the attention: a metre counts this much.
REMOTENESS = 0.15


class Response(NamedTuple):
    """How far a change of the preferred velocity has moved a person, at each step."""

    middles: Floats  # the time within each step
    # It has a row for a plan to follow, at each knot, and then one for a change during each step.
    matrix: Vectors

    @classmethod
    @functools.lru_cache(16)
    def of(cls, dt: float, knots: int, steps: int, relaxation: float) -> "Response":
        edges = dt * np.arange(steps)
        middles, since = edges[1:] - dt / 2, (edges - edges[:-1, None]).clip(0)
        of_steps = (
            dt * (1 - np.exp(-since / relaxation)) * np.exp(-((middles[:, None] / FADING) ** 2))
        )
        of_knots = np.diff(path_matrix(edges, knots).T) / dt @ of_steps
        return cls(middles, np.vstack([of_knots, of_steps]) + 0j)


def estimate_intentions(
    model: Model, context: Context, plans: Plans, robot: Robot | None = None
) -> Intentions:
    constants, clock, count = model.constants, model.clock, len(plans.best)
    pairs, closest = pairs_of(context, plans, robot)
    outputs = run(model.weights.intentions, pairs.inputs.reshape(pairs.heeded.size, -1))
    odds = np.exp(outputs.clip(-30, 30)).reshape(*pairs.heeded.shape, -1)
    chances, other = np.zeros((count, len(INTENTIONS))), np.full(count, NOBODY)
    pairs = pairs._replace(heeded=constants.subgoals * pairs.heeded)
    _attend(context.people, context.nearest, plans.best, pairs, odds, chances, other)
    response = Response.of(clock.dt, *clock.to_places.shape, constants.relaxation)
    factors = np.multiply(model.fitted.strengths, [1, 1, 1, constants.groups, 1])
    amounts = np.log(1 + odds)

    def steered(reaction: float) -> tuple[Floats, Vectors, Vectors]:
        weights = pairs.heeded.copy()
        weights[:, NEIGHBOURS:] *= reaction / Config.robot_reaction
        totals, changes = np.zeros((count, TERMS)), np.zeros((count, 3), complex)
        moves = np.zeros((count, len(response.matrix)), complex)
        weighted = pairs._replace(heeded=weights)
        _steer(plans.best, weighted, amounts, factors, response.middles, (totals, changes, moves))
        return totals, changes, moves @ response.matrix

    strengths, changes, steering = steered(robot.reaction if robot else 0)
    if not robot:
        absent = np.zeros(count), np.zeros((count, 2), complex), np.zeros(count, bool)
        return Intentions(chances, other, other, strengths, changes, steering, steering, *absent)
    alone, its, heeded = steered(0)[2], pairs.geometry[:, -1], pairs.heeded[:, -1] > 0
    seen = its["distance"] * its["toward"], pairs.apart[:, -1, SOON] + plans.best[:, SOON]
    gaps, moved = closest / (Config.robot_radius + BERTH), np.abs(steering - alone).max(axis=1)
    in_the_way, makes_way = (
        heeded * np.exp(-(gaps**2) / 4),
        heeded & ((gaps < 1) | (moved > NOTICED)),
    )
    # Whatever else they attend to, they keep clear of it. A follower still follows their leader.
    passed = np.where(heeded & (gaps < 1), count, other)
    other = np.where(chances.argmax(axis=1) == FOLLOW, other, passed)
    meeting = in_the_way, np.column_stack(seen), makes_way
    return Intentions(chances, other, passed, strengths, changes, steering, alone, *meeting)


@kernel
def _attend(
    people: Structs,
    nearest: Ints,
    best: Vectors,
    pairs: Pairs,
    odds: Floats,
    chances: Floats,
    other: Ints,
) -> None:
    """Finds the neighbour who matters most, and the chance of each intention toward them."""
    for i, person in enumerate(people):
        most = follows = passes = 0.0
        for k, heeded in enumerate(pairs.heeded[i]):
            nothing, behind, aimed, across = odds[i, k, TERMS:]
            share = heeded / (nothing + behind + aimed + across)
            matters = share * (behind + aimed + across)
            matters /= 1 + REMOTENESS * pairs.geometry[i, k]["distance"]
            if matters > most:
                most, follows, passes = matters, share * behind, share * (aimed + across)
                other[i] = nearest[i, k] if k < NEIGHBOURS else len(people)
        speed, doubt = length(best[i, SOON]) / KNOTS[SOON], 0.02 + 0.1 * person["jitter"]
        walking = 1 / (1 + math.exp((STANDING_SPEED - speed) / doubt))
        chances[i, STANDING] = standing = 1 - walking
        chances[i, FREE_WALK] = free = walking * max(1 - follows - passes, 0.0)
        chances[i, FOLLOW], chances[i, AVOID] = walking * follows, walking * passes
        other[i] = other[i] if walking * (follows + passes) > max(standing, free) else NOBODY


@allocating
def _steer(
    best: Vectors, pairs: Pairs, amounts: Floats, factors: Floats, middles: Floats, out: Any
) -> None:
    """Sums the terms: their strengths, their m/s at the start, and the rows of a `Response`."""
    (totals, changes, moves), knots, strengths = out, best.shape[1], np.empty(TERMS)
    for i in range(len(best)):
        for k, heeded in enumerate(pairs.heeded[i]):
            pair = pairs.geometry[i, k]
            for term in range(TERMS):
                strength = min(UNITS[term] * amounts[i, k, term], STRONGEST[term])
                strengths[term] = heeded * factors[term] * strength
                totals[i, term] += strengths[term]
            follow, avoid, give_way, company, apart = strengths
            for knot in range(knots):
                moves[i, knot] += scaled(pairs.apart[i, k, knot], follow)
            evasion = scaled(pair["aside"], avoid) - scaled(best[i, SOON], give_way / KNOTS[SOON])
            changes[i, 1] += evasion if pair["until"] > 0 else 0j
            changes[i, 2] += scaled(pair["toward"], company - apart)
            for step, time in enumerate(middles):
                lasts = min(max((pair["until"] + LINGERING - time) / LETTING_GO, 0.0), 1.0)
                moves[i, knots + step] += scaled(evasion, lasts)
        for row in range(moves.shape[1]):
            flow = scaled(moves[i, row], 1 / (1 + totals[i, 0]))
            moves[i, row] = flow if row < knots else moves[i, row] + changes[i, 2]
        changes[i, 0] = scaled(moves[i, SOON], 1 / KNOTS[SOON])
