"""Runs the engine forward, with the inferred plans as each future's preferred velocity."""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.base.jit import kernel, lean
from sfm_predictor.inference.belief import DECIDED_SPEED
from sfm_predictor.inference.infer import Evidence, Inference
from sfm_predictor.model.anticipation import make_way
from sfm_predictor.model.crowd import NO_GOAL, Crowd
from sfm_predictor.model.detours import Detours, go_round
from sfm_predictor.model.engine import Engine
from sfm_predictor.model.herding import Choices
from sfm_predictor.model.neighbours import Neighbours
from sfm_predictor.model.robot import BERTH, Robot
from sfm_predictor.model.stepping import step
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.presets import Constants

DECISION_PERIOD = 0.8
TIME_STEP = 0.2
# Repulsion by distance, subgoals and lanes all change within a stride.
FINE_DECISION_PERIOD, FINE_TIME_STEP = 0.2, 0.05
# No future is faster than this many m/s, or this many times the speed that a person has kept up.
JOGGING, SPURT = 3.0, 1.5


class Rollout(NamedTuple):
    paths: Floats  # N, 1 + K, T, 2: the best path, then the modes
    behaviours: Ints


class _Schedule(NamedTuple):
    """What stays the same throughout a rollout."""

    matrix: Floats  # steps, knots: takes plans to each step's preferred velocity
    plans: Floats  # knots, and N, 2, F flattened
    plan: Floats  # N, 2, F: room for one step's
    flat_plan: Floats  # the same memory
    detours: Detours
    robot: Floats  # steps, 4; no rows without one
    robot_gap: float
    robot_reaction: float
    to_output: Pose2D
    dt: float
    substeps: int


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
    config: Config,
    to_output: Pose2D,
    robot: Robot | None,
) -> Rollout:
    times = config.times
    fine = constants.repulsion or constants.subgoals or constants.lanes
    substeps = math.ceil(times[0] / (FINE_TIME_STEP if fine else TIME_STEP) - 1e-6)
    dt = float(times[0] / substeps)
    every = max(round((FINE_DECISION_PERIOD if fine else DECISION_PERIOD) / dt), 1)
    plans = _in_the_world(inference.best, inference.modes.plans, evidence.motion.heading)
    matrix = _velocity_matrix(len(times) * substeps, dt, len(plans))

    engine = _engine_for(evidence, inference, constants, every * dt)
    crowd, plan = engine.crowd, np.zeros_like(engine.crowd.plan)
    schedule = _Schedule(
        matrix,
        plans.reshape(len(plans), -1),
        plan,
        plan.reshape(-1),
        Detours.of(evidence.obstacles, evidence.walls, evidence.motion.positions, plans),
        robot.states(dt * np.arange(len(matrix)), dt) if robot else np.zeros((0, 4)),
        float(robot.radius + BERTH) if robot else 0.0,
        float(robot.reaction) if robot else 0.0,
        Pose2D(*map(float, to_output)),
        dt,
        substeps,
    )
    crowd.plan[:] = crowd.velocity[:] = np.einsum("k,knaf->naf", matrix[0], plans)
    paths = np.empty((len(plan), plan.shape[2], len(times), 2))
    for first in range(0, len(matrix), every):
        engine.decide(name_intentions=not first)
        if not first:
            behaviours = engine.behaviours()
        end = min(first + every, len(matrix))
        _integrate(
            schedule,
            first,
            end,
            crowd,
            engine.near,
            engine.attended,
            engine.walls,
            constants,
            paths,
        )
    return Rollout(paths, behaviours)


@kernel
def _integrate(
    schedule: _Schedule,
    first: int,
    end: int,
    crowd: Crowd,
    near: Neighbours,
    attended: Ints | None,
    walls: Walls,
    constants: Constants,
    paths: Floats,
) -> None:
    """The steps from one decision to the next."""
    for k in range(first, end):
        _plan_at(schedule.matrix[k], schedule.plans, schedule.flat_plan)
        go_round(schedule.detours, walls, crowd.position, schedule.plan, schedule.dt)
        if len(schedule.robot):
            make_way(
                crowd, schedule.robot[k], schedule.robot_gap, schedule.robot_reaction, constants
            )
        step(crowd, schedule.plan, near, attended, walls, constants, schedule.dt)
        if (k + 1) % schedule.substeps == 0:
            _write_positions(crowd.position, schedule.to_output, k // schedule.substeps, paths)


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


@lean
def _plan_at(weights: Floats, flat: Floats, result: Floats) -> None:
    for i in range(len(result)):
        result[i] = 0.0
    for k in range(len(flat)):
        weight = weights[k]
        for i in range(len(result)):
            result[i] += weight * flat[k, i]


@lean
def _write_positions(position: Floats, pose: Pose2D, time: int, paths: Floats) -> None:
    x, y, cos, sin = pose.x, pose.y, math.cos(pose.yaw), math.sin(pose.yaw)
    for n in range(len(paths)):
        for f in range(paths.shape[1]):
            paths[n, f, time, 0] = x + cos * position[n, 0, f] - sin * position[n, 1, f]
            paths[n, f, time, 1] = y + sin * position[n, 0, f] + cos * position[n, 1, f]
