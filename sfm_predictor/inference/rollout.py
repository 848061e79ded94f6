"""Runs the engine forward, with the inferred plans as each future's preferred velocity."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.base.jit import kernel
from sfm_predictor.forecast import AVOID, FOLLOW, INTENTIONS
from sfm_predictor.inference.belief import DECIDED_SPEED
from sfm_predictor.inference.choices import choose
from sfm_predictor.inference.infer import Evidence, Inference, estimates_intentions
from sfm_predictor.model.crowd import NO_GOAL, NOBODY, Crowd
from sfm_predictor.model.detours import Detours
from sfm_predictor.model.engine import Engine
from sfm_predictor.model.herding import Choices
from sfm_predictor.model.passing import Passing
from sfm_predictor.model.robot import BERTH, Robot
from sfm_predictor.model.schedule import Schedule, integrate
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.presets import Constants

DECISION_PERIOD = 0.8
TIME_STEP = 0.2
# Repulsion by distance, subgoals and lanes all change within a stride.
FINE_DECISION_PERIOD, FINE_TIME_STEP = 0.2, 0.05
# No future is faster than this many m/s, or this many times the speed that a person has kept up.
JOGGING, SPURT = 3.0, 1.5


class Rollout(NamedTuple):
    paths: Floats  # N, 1 + K, T, 2: the best path, then the modes
    passing: Passing
    intentions: Floats  # N, len(INTENTIONS): their chances


def path_matrix(times: Floats, knots: int) -> Floats:
    """Takes a plan at the knots to displacements at `times`: a spline, then a straight line."""
    spline = CubicSpline(np.r_[0, KNOTS[:knots]], np.eye(knots + 1)[:, 1:], bc_type="natural")
    within = np.minimum(times, KNOTS[knots - 1])
    return spline(within) + (times - within)[:, None] * spline(within, 1)


@functools.lru_cache(8)
def _velocity_matrix(steps: int, dt: float, knots: int) -> Floats:
    return np.diff(path_matrix(dt * np.arange(steps + 1), knots), axis=0) / dt


def roll_out(
    evidence: Evidence,
    inference: Inference,
    constants: Constants,
    times: Floats,
    to_output: Pose2D,
    robot: Robot | None,
) -> Rollout:
    estimated, positions = estimates_intentions(constants), evidence.motion.positions
    by_rule = constants._replace(subgoals=0.0) if estimated else constants
    fine = constants.repulsion or by_rule.subgoals or constants.lanes
    substeps = math.ceil(times[0] / (FINE_TIME_STEP if fine else TIME_STEP) - 1e-6)
    dt = float(times[0] / substeps)
    every = max(round((FINE_DECISION_PERIOD if fine else DECISION_PERIOD) / dt), 1)
    plans = _in_the_world(inference.best, inference.modes.plans, evidence.motion.heading)
    matrix = _velocity_matrix(len(times) * substeps, dt, len(plans))

    weights = inference.modes.weights
    passing, chances = choose(
        inference.intent, positions, plans, weights, evidence.walls, constants
    )
    engine = _engine_for(evidence, inference, by_rule, every * dt)
    crowd, plan = engine.crowd, np.zeros_like(engine.crowd.plan)
    schedule = Schedule(
        matrix,
        plans.reshape(len(plans), -1),
        plan,
        plan.reshape(-1),
        Detours.of(evidence.obstacles, evidence.walls, positions, plans),
        inference.attention,
        passing,
        np.zeros((len(plan), 2)),
        np.zeros(plan.size),
        robot.states(dt * np.arange(len(matrix)), dt) if robot else np.zeros((0, 4)),
        float(robot.radius + BERTH) if robot else 0.0,
        float(robot.reaction) if robot else 0.0,
        Pose2D(*map(float, to_output)),
        dt,
        substeps,
        every,
        engine.reach,
    )
    crowd.plan[:] = crowd.velocity[:] = np.einsum("k,knaf->naf", matrix[0], plans)
    paths = np.empty((len(plan), plan.shape[2], len(times), 2))
    at_once = every if engine.has_decisions() else len(matrix)
    for first in range(0, len(matrix), at_once):
        engine.decide(name_intentions=not (first or estimated))
        if not (first or estimated):
            passing, chances = _as_the_rule_has_it(engine, passing)
        steps = first, min(first + at_once, len(matrix))
        integrate(
            schedule, *steps, crowd, engine.near, engine.attended, engine.walls, constants, paths
        )
    return Rollout(paths, passing, chances)


def _as_the_rule_has_it(engine: Engine, blank: Passing) -> tuple[Passing, Floats]:
    """Tamura's rule is sure of each intention, and has one side for all futures."""
    behaviours, intentions = engine.behaviours(), engine.intentions
    heeds = (behaviours == FOLLOW) | (behaviours == AVOID)
    passing = blank._replace(
        other=np.where(heeds, intentions.target, NOBODY),
        choices=blank.choices + (heeds * intentions.side)[:, None],
    )
    return passing, np.eye(len(INTENTIONS))[behaviours]


def _engine_for(
    evidence: Evidence, inference: Inference, constants: Constants, period: float
) -> Engine:
    motion, chances = evidence.motion, inference.chances
    crowd = Crowd.at(motion.positions, constants, 1 + inference.modes.weights.shape[1])
    crowd.speed[:], crowd.group[:] = motion.speed, evidence.social.groups
    if constants.gait:  # without it, a plan is no faster than the last stride
        sustained = np.maximum(motion.speed, norm(motion.strides[:, 0] + motion.strides[:, 1]) / 2)
        crowd.top_speed[:] = np.maximum(JOGGING, SPURT * sustained)
    choices = None
    if constants.commitment and chances.size:  # as in the papers, each walker has one destination
        decided = (chances.sum(axis=1) > 0.5) & (motion.speed > DECIDED_SPEED)
        crowd.goal[:] = np.where(decided, chances.argmax(axis=1), NO_GOAL)
        influence = np.full(len(chances), constants.influence)
        choices = Choices.of(np.ascontiguousarray(chances), influence, evidence.social.friends)
    return Engine(crowd, constants, evidence.walls, evidence.goals.routes, period, choices)


@kernel
def _in_the_world(best: Floats, modes: Floats, heading: Floats) -> Floats:
    """Knots, N, 2, F."""
    plans = np.empty((best.shape[1], len(best), 2, 1 + modes.shape[1]))
    for n in range(len(best)):
        for f in range(plans.shape[3]):
            for k in range(len(plans)):
                along = modes[n, f - 1, k, 0] if f else best[n, k, 0]
                across = modes[n, f - 1, k, 1] if f else best[n, k, 1]
                plans[k, n, 0, f] = heading[n, 0] * along - heading[n, 1] * across
                plans[k, n, 1, f] = heading[n, 1] * along + heading[n, 0] * across
    return plans
