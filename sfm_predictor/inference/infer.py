"""The inference, step by step. `calibrate` fits each step through these same functions."""

import functools
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.parallel import in_parts, joined, taken
from sfm_predictor.inference.attention import (
    COMPANY,
    Intent,
    Pairs,
    attend,
    nobody_heeded,
    pairs_of,
)
from sfm_predictor.inference.belief import (
    FEATURES,
    Goals,
    gather_features,
    influenced,
    own_confidence,
)
from sfm_predictor.inference.cues import Cues, refinements
from sfm_predictor.inference.foresight import ROUTES, route_plans, turn_from_walls
from sfm_predictor.inference.gait import gait_terms, own_plans
from sfm_predictor.inference.groups import SocialContext
from sfm_predictor.inference.hypotheses import Hypotheses, Options, median_plans
from sfm_predictor.inference.modes import Modes, find_modes, mode_inputs
from sfm_predictor.inference.spread import Widening
from sfm_predictor.inference.ways import REFERENCE, Ways, find_ways
from sfm_predictor.model.social_terms import Attention
from sfm_predictor.scene.memory import KNOTS, Precedents
from sfm_predictor.scene.obstacles import Obstacles
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import Motion


class Evidence(NamedTuple):
    """All that is known at one time, before any fitted value is applied."""

    motion: Motion
    cues: Cues
    social: SocialContext
    precedents: Precedents
    goals: Goals
    walls: Walls
    obstacles: Obstacles

    def of_some(self, rows: slice | Ints) -> "Evidence":
        """For the steps that take each person alone."""
        if isinstance(rows, slice) and rows == slice(0, len(self.motion.speed)):
            return self
        parts = self.motion, self.cues, self.social, self.precedents
        return Evidence._make([*(taken(part, rows) for part in parts), *self[len(parts) :]])

    def features(self) -> Floats:
        goals = self.goals
        features = np.zeros((len(self.motion.speed), len(goals.names) + 1, FEATURES))
        gather_features(
            self.motion,
            self.precedents,
            goals.routes,
            self.walls,
            goals.shares,
            goals.learned,
            features,
        )
        return features


class Plans(NamedTuple):
    """What each person would do if they were alone."""

    best: Floats  # N, knots, 2
    free_share: Floats  # N: of the directions ahead, from walls
    ways: Ways


class Inference(NamedTuple):
    chances: Floats  # N, D
    best: Floats  # N, knots, 2
    attention: Attention
    intent: Intent
    modes: Modes


@functools.lru_cache(8)
def knots_for(horizon: float) -> int:
    return int(np.clip(np.searchsorted(KNOTS, horizon - 1e-6) + 1, REFERENCE + 1, len(KNOTS)))


def estimates_intentions(constants: Constants) -> bool:
    return bool(constants.estimated and constants.subgoals)


def infer(
    evidence: Evidence,
    fitted: Fitted,
    estimators: Estimators,
    constants: Constants,
    config: Config,
    knots: int,
    widening: Widening | None,
) -> Inference:
    """With no `widening` of the spread, there are no modes: only the best plans."""
    chances, motion, cues = believe(evidence, fitted, constants), evidence.motion, evidence.cues

    def plan(rows: slice) -> Plans:
        some = evidence.of_some(rows), chances[rows]
        return plans_of(*some, fitted, estimators, constants, knots, with_ways=widening is not None)

    plans = all_plans(in_parts(config.threads, len(chances), plan))
    attention, intent = intentions_of(evidence, plans, fitted, estimators, constants)
    if widening is None:
        return Inference(chances, plans.best, attention, intent, Modes.none(plans.best))
    inputs = mode_inputs(motion, cues, plans.best, plans.ways, plans.free_share, intent)
    modes = find_modes(
        inputs, plans.best, plans.ways, cues.pace, widening.far, estimators, config.modes
    )
    return Inference(chances, plans.best, attention, intent, modes)


def all_plans(parts: list[Plans]) -> Plans:
    if len(parts) == 1:
        return parts[0]
    best, free_share, ways = zip(*parts, strict=True)
    return Plans(np.concatenate(best), np.concatenate(free_share), joined(ways))


def plans_of(
    evidence: Evidence,
    chances: Floats,
    fitted: Fitted,
    estimators: Estimators,
    constants: Constants,
    knots: int,
    with_ways: bool = True,
) -> Plans:
    motion, precedents = evidence.motion, evidence.precedents
    options = options_of(evidence, chances, fitted, estimators, constants, knots)
    hypotheses = Hypotheses.of(motion, precedents, options, fitted.blend, knots)
    best = median_plans(options.own, motion.speed, hypotheses, fitted.blend)
    return Plans(
        best, options.free_share, find_ways(best, hypotheses, motion, precedents, with_ways)
    )


def pairs_in(evidence: Evidence, plans: Plans) -> tuple[Floats, Pairs]:
    """The best plans in the world's frame, and how each stands to its neighbours'."""
    motion, nearest = evidence.motion, evidence.social.nearest
    best = in_the_world(plans.best, motion.heading)
    return best, pairs_of(motion, evidence.cues, best, nearest, plans.ways.recalled)


def intentions_of(
    evidence: Evidence, plans: Plans, fitted: Fitted, estimators: Estimators, constants: Constants
) -> tuple[Attention, Intent]:
    if not estimates_intentions(constants):
        return nobody_heeded(evidence.social.nearest[:, :0].copy())
    factors = constants.subgoals * np.array(fitted.strengths)
    factors[COMPANY] *= constants.groups
    best, pairs = pairs_in(evidence, plans)
    nearest = evidence.social.nearest
    return attend(evidence.motion, best, nearest, pairs, estimators.intentions, factors)


@kernel
def in_the_world(plans: Floats, heading: Floats) -> Floats:
    turned = np.empty_like(plans)
    for n in range(len(plans)):
        for k in range(plans.shape[1]):
            turned[n, k, 0] = heading[n, 0] * plans[n, k, 0] - heading[n, 1] * plans[n, k, 1]
            turned[n, k, 1] = heading[n, 1] * plans[n, k, 0] + heading[n, 0] * plans[n, k, 1]
    return turned


def believe(evidence: Evidence, fitted: Fitted, constants: Constants) -> Floats:
    """N, D."""
    if not evidence.goals.names:
        return np.zeros((len(evidence.motion.speed), 0))
    confidence = own_confidence(evidence.features(), fitted.belief)
    influence = fitted.belief.influence
    return influenced(confidence, evidence.motion, evidence.social.friends, influence, constants)[
        :, :-1
    ]


def options_of(
    evidence: Evidence,
    chances: Floats,
    fitted: Fitted,
    estimators: Estimators,
    constants: Constants,
    knots: int,
) -> Options:
    motion, count = evidence.motion, len(chances)
    if constants.gait:
        own = own_plans(gait_terms(motion), motion.speed, constants.gait * fitted.gait)
        if fitted.refinement:
            own += constants.gait * fitted.refinement * refinements(evidence.cues, estimators.gait)
    else:  # the last stride, carried on
        stride, (x, y) = motion.strides[:, 0], motion.heading.T
        local = np.column_stack(
            [x * stride[:, 0] + y * stride[:, 1], x * stride[:, 1] - y * stride[:, 0]]
        )
        own = KNOTS[:, None] * local[:, None]
    free_share = np.ones(count)
    if constants.foresight and len(evidence.walls.pieces):
        turn_from_walls(own, motion, evidence.walls, free_share)
    likeliest = np.argsort(-chances, axis=1, kind="stable")[
        :, : ROUTES if constants.goal_pull else 0
    ].copy()
    weights = np.zeros((count, ROUTES))
    everyone = np.arange(count)[:, None]
    weights[:, : likeliest.shape[1]] = constants.goal_pull * chances[everyone, likeliest]
    routes = route_plans(own, motion, likeliest, evidence.goals.routes, evidence.walls, knots)
    return Options(own, free_share, routes, weights, np.full(count, float(evidence.goals.learned)))
