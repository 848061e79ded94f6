"""Steps every future of a crowd along its plan, with the forces on it."""

import math
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.model.anticipation import anticipate_people, make_way
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.model.detours import Detours, go_round
from sfm_predictor.model.neighbours import Neighbours, search
from sfm_predictor.model.passing import Passing, head_for_subgoals
from sfm_predictor.model.social_terms import Attention, heed
from sfm_predictor.model.stepping import step
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import STRIDE

# Every future meets the others' best paths. Those must keep clear of each other, but an alternative
# is no surer to meet them than to meet any other, and so gives way less.
JOINT_GAIN, ALTERNATIVE_GAIN = 2.7, 0.33


class Schedule(NamedTuple):
    """What stays the same throughout a rollout."""

    matrix: Floats  # steps, knots: takes plans to each step's preferred velocity
    plans: Floats  # knots, and N, 2, F flattened
    plan: Floats  # N, 2, F: room for one step's
    flat_plan: Floats  # the same memory
    detours: Detours
    attention: Attention
    passing: Passing
    change: Floats  # N, 2: room for what the attention adds to one step's plans
    held: Floats  # room for the forces between people
    robot: Floats  # steps, 4; no rows without one
    robot_gap: float
    robot_reaction: float
    to_output: Pose2D
    dt: float
    substeps: int
    between_searches: int  # steps
    reach: float


@kernel
def integrate(
    schedule: Schedule,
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
    estimated = schedule.attention.others.size > 0
    for k in range(first, end):
        if k > first and k % schedule.between_searches == 0:
            starts, others = search(crowd.position[:, :, 0].copy(), crowd.present, schedule.reach)
            near = Neighbours(starts, others)
        _plan_at(schedule.matrix[k], schedule.plans, schedule.flat_plan)
        go_round(schedule.detours, walls, crowd.position, schedule.plan, schedule.dt)
        if estimated:
            _mind_others(schedule, k, crowd, near, constants)
        if len(schedule.robot):
            make_way(
                crowd, schedule.robot[k], schedule.robot_gap, schedule.robot_reaction, constants
            )
        step(crowd, schedule.plan, near, attended, walls, constants, schedule.dt, estimated)
        if (k + 1) % schedule.substeps == 0:
            _write_positions(crowd.position, schedule.to_output, k // schedule.substeps, paths)


@inlined
def _mind_others(
    schedule: Schedule, k: int, crowd: Crowd, near: Neighbours, constants: Constants
) -> None:
    """The forces between people, which are worked out once a stride and held."""
    forces, steps = crowd.acceleration.reshape(-1), max(round(STRIDE / schedule.dt), 1)
    if k % steps:
        _copy(schedule.held, forces)
        return
    heed(crowd, schedule.plan, schedule.attention, (k + steps / 2) * schedule.dt, schedule.change)
    head_for_subgoals(crowd, schedule.plan, schedule.change, schedule.passing, constants)
    if constants.anticipation:
        anticipate_people(crowd, near, constants, JOINT_GAIN, ALTERNATIVE_GAIN)
    _copy(forces, schedule.held)


@lean
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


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
