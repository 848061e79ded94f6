"""The inference, step by step. `calibrate` fits each step through these same functions."""

import functools
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.parallel import in_parts, joined, taken
from sfm_predictor.inference.belief import (
    FEATURES,
    Goals,
    gather_features,
    influenced,
    own_confidence,
)
from sfm_predictor.inference.foresight import ROUTES, route_plans, turn_from_walls
from sfm_predictor.inference.gait import gait_terms, own_plans
from sfm_predictor.inference.groups import SocialContext
from sfm_predictor.inference.hypotheses import Hypotheses, Options, median_plans
from sfm_predictor.inference.modes import REFERENCE, Modes, find_modes, spread_terms
from sfm_predictor.scene.memory import KNOTS, Precedents
from sfm_predictor.scene.obstacles import Obstacles
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import Motion


class Evidence(NamedTuple):
    """All that is known at one time, before any fitted value is applied."""

    motion: Motion
    social: SocialContext
    precedents: Precedents
    goals: Goals
    walls: Walls
    obstacles: Obstacles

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


class Inference(NamedTuple):
    best: Floats  # N, knots, 2
    modes: Modes
    chances: Floats  # N, D


@functools.lru_cache(8)
def knots_for(horizon: float) -> int:
    return int(np.clip(np.searchsorted(KNOTS, horizon - 1e-6) + 1, REFERENCE + 1, len(KNOTS)))


def infer(
    evidence: Evidence,
    fitted: Fitted,
    constants: Constants,
    config: Config,
    knots: int,
    widening: Floats,
) -> Inference:
    chances = believe(evidence, fitted, constants)

    def plan(rows: slice) -> tuple[Floats, Modes]:
        motion, social, precedents = (
            taken(evidence.motion, rows),
            taken(evidence.social, rows),
            taken(evidence.precedents, rows),
        )
        some = evidence._replace(motion=motion, social=social, precedents=precedents)
        options = options_of(some, chances[rows], fitted, constants, knots)
        hypotheses = Hypotheses.of(motion, precedents, options, fitted.blend, knots)
        best = median_plans(options.own, motion.speed, hypotheses, fitted.blend)
        terms = spread_terms(motion, social, precedents, best, hypotheses)
        return best, find_modes(best, motion, terms, hypotheses, fitted, config.modes, widening)

    bests, modes = zip(*in_parts(config.threads, len(chances), plan), strict=True)
    return Inference(np.concatenate(bests), joined(modes), chances)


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
    evidence: Evidence, chances: Floats, fitted: Fitted, constants: Constants, knots: int
) -> Options:
    motion, count = evidence.motion, len(chances)
    if constants.gait:
        own = own_plans(
            gait_terms(motion, evidence.social), motion.speed, constants.gait * fitted.gait
        )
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
    weights[:, : likeliest.shape[1]] = constants.goal_pull * np.take_along_axis(
        chances, likeliest, 1
    )
    routes = route_plans(own, motion, likeliest, evidence.goals.routes, evidence.walls, knots)
    return Options(own, free_share, routes, weights, np.full(count, float(evidence.goals.learned)))
