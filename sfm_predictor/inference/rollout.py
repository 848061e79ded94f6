"""The fourth stage: walks each mode at its preferred velocity, pushed aside by coming collisions.

A velocity relaxes linearly, so each path is laid out without pushes, and their effect is added.
"""

import cmath
import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import scaled
from sfm_predictor.inference.clearance import keep_off_robot
from sfm_predictor.inference.model import Model, estimates_intentions
from sfm_predictor.inference.papers import needs_the_engine, walk_in_the_engine
from sfm_predictor.inference.pushes import Dynamics, Push, push_paths
from sfm_predictor.inference.records import REFERENCE, Context, Intentions, Modes, Plans, Rollout
from sfm_predictor.inference.sides import ROOM
from sfm_predictor.inference.walls import keep_within_walls
from sfm_predictor.scene.robot import BERTH, Robot
from sfm_predictor.settings.bodies import PERSON_RADIUS
from sfm_predictor.tracking.person import STRIDE

# A factor on `anticipation`, which keeps best paths from colliding.
FIRMNESS = 2.7
# Seconds before a meeting from which people make for the side that they have chosen.
EARLIEST = 5.0
# Metres. A collision is foreseen from this much further off than `reach`.
FORESEEN = 2.4


def roll_out(
    model: Model,
    context: Context,
    plans: Plans,
    intentions: Intentions,
    modes: Modes,
    robot: Robot | None,
) -> Rollout:
    clock = model.clock
    robots = robot.at(clock.dt * np.arange(clock.steps + 1)) if robot else np.zeros(0, complex)
    if by_engine := needs_the_engine(model.constants):
        chances = plans.destinations
        paths = walk_in_the_engine(model, context, chances, intentions, modes, robot)
    else:
        paths = _walk(model, context.people, intentions, modes, robots, _dynamics(model, robot))
    if len(context.walls.pieces):  # the engine has seen to its own best paths
        keep_within_walls(paths, int(by_engine), modes.starts, context.walls)
    if robot:
        keep_off_robot(paths, modes.starts, context, robots, robot.gap, clock.dt)
    substeps, pose = clock.substeps, context.to_output
    paths = np.ascontiguousarray(paths[:, :, substeps - 1 :: substeps])
    if any(pose):
        paths *= cmath.rect(1, pose.yaw)
        paths += complex(pose.x, pose.y)
    return Rollout(paths, robot)


def _walk(
    model: Model,
    people: Structs,
    intentions: Intentions,
    modes: Modes,
    robots: Vectors,
    dynamics: Dynamics,
) -> Vectors:
    constants, clock = model.constants, model.clock
    paths = np.empty((*modes.weights.shape, clock.steps), complex)
    steering = intentions.steering, intentions.without_robot, intentions.encounters
    room = np.empty(clock.steps, complex)
    _lay_out(modes.starts, modes.plans, clock.to_places, *steering, dynamics, room, paths)
    sides = modes.sides if estimates_intentions(constants) else 0 * modes.sides
    push_paths(paths, people, intentions, modes.starts, sides, robots, dynamics)
    return paths


def _dynamics(model: Model, robot: Robot | None) -> Dynamics:
    constants, dt = model.constants, model.clock.dt
    gap, horizon, tau = (
        constants.passing_distance,
        constants.anticipation_time,
        constants.relaxation,
    )
    gain = FIRMNESS * constants.anticipation * tau
    from_robot = Push(robot.gap, horizon, robot.reaction * tau) if robot else Push(0.0, 0.0, 0.0)
    if robot and estimates_intentions(constants):  # they see to the berth, and this to the bodies
        from_robot = Push(robot.gap - BERTH + PERSON_RADIUS, horizon, FIRMNESS * from_robot.gain)
    return Dynamics(
        dt,
        max(round(STRIDE / dt), 1),
        1 - math.exp(-dt / tau),
        constants.speed_limit,
        constants.reach + FORESEEN,
        Push(gap, horizon, gain),
        Push(ROOM * gap, EARLIEST, gain),
        from_robot,
    )


@kernel
def _lay_out(
    starts: Vectors,
    plans: Vectors,
    to_places: Floats,
    steering: Vectors,
    without_robot: Vectors,
    encounters: Structs,
    dynamics: Dynamics,
    steered: Vectors,
    paths: Vectors,
) -> None:
    count = paths.shape[1]
    for i in range(len(starts)):
        yielding = count - (count > 1 and encounters[i]["makes_way"])
        for first, end, its in ((0, yielding, steering), (yielding, count, without_robot)):
            if first < end:
                _take_up(its[i], dynamics, steered)
            for mode in range(first, end):
                _follow(starts[i, mode], plans[i, mode], to_places, steered, paths[i, mode])


@helper
def _take_up(steering: Vectors, dynamics: Dynamics, steered: Vectors) -> None:
    at = extra = 0j
    for step in range(len(steered)):
        extra += scaled(steering[step] - extra, dynamics.taken_up)
        steered[step] = at = at + scaled(extra, dynamics.dt)


@helper
def _follow(
    start: complex, plan: Vectors, to_places: Floats, steered: Vectors, path: Vectors
) -> None:
    # Every plan has these, and a fixed number of them is quicker.
    knots = plan[0], plan[1], plan[2], plan[3], plan[REFERENCE]
    for step in range(len(path)):
        at = start + steered[step]
        for k in range(REFERENCE + 1):
            at += scaled(knots[k], to_places[k, step])
        path[step] = at
    for k in range(REFERENCE + 1, len(plan)):
        for step in range(len(path)):
            path[step] += scaled(plan[k], to_places[k, step])
