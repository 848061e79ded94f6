"""The fourth stage: walks each mode at its preferred velocity, pushed aside by coming collisions.

Best paths are walked together, and each meets all the others. Another mode is no surer to meet
those paths than any other, so it meets only that of the person attended to. All meet the robot.

A velocity relaxes linearly, so each path is laid out without pushes, and their effect is added.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.bodies import PERSON_RADIUS
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import as_points, scaled, squared
from sfm_predictor.inference.clearance import keep_off_robot
from sfm_predictor.inference.model import Model, estimates_intentions
from sfm_predictor.inference.neighbours import SAME_BODY
from sfm_predictor.inference.papers import needs_the_engine, walk_in_the_engine
from sfm_predictor.inference.records import ROBOT, Context, Intentions, Modes, Plans, Rollout
from sfm_predictor.inference.sides import ROOM
from sfm_predictor.inference.walls import keep_within_walls
from sfm_predictor.model.anticipation import sidestep
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.integration import share_allowed
from sfm_predictor.model.neighbours import CLOSING_SPEED, find_neighbours
from sfm_predictor.model.robot import BERTH, Robot
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.person import STRIDE

# A factor on `anticipation`, which keeps best paths from colliding.
FIRMNESS = 2.7
# Seconds before a meeting from which people make for the side that they have chosen.
EARLIEST = 5.0
# A push is held for a stride, and the neighbours for this many.
STRIDES_A_SEARCH = 3

# Someone on one path. `drift` and `extra` are what pushes have added to position and velocity.
# `bulk` is by how much their radius exceeds a pedestrian's.
_VECTORS = ("position", "velocity", "push", "drift", "extra")
_WALKER = np.dtype([*((name, complex) for name in _VECTORS), ("bulk", float)])


class _Push(NamedTuple):
    gap: float
    horizon: float
    gain: float  # gives a change of the preferred velocity


class _Dynamics(NamedTuple):
    dt: float
    hold: int  # steps in a stride
    taken_up: float  # of a change of the preferred velocity, in a step
    speed_limit: float
    person: _Push
    passing: _Push  # with a side chosen, it begins sooner and leaves more room
    robot: _Push


def roll_out(
    model: Model,
    context: Context,
    plans: Plans,
    intentions: Intentions,
    modes: Modes,
    robot: Robot | None,
) -> Rollout:
    if by_engine := needs_the_engine(model.constants):
        chances = plans.destinations
        paths = walk_in_the_engine(model, context, chances, intentions, modes, robot)
    else:
        paths = _walk(model, context.people, intentions, modes, robot)
    if len(context.walls.pieces):  # the engine has seen to its own best paths
        keep_within_walls(paths, int(by_engine), modes.starts, context.walls)
    if robot:
        keep_off_robot(paths, modes.starts, context, robot, model.clock)
    substeps, pose = model.clock.substeps, context.to_output
    paths = np.ascontiguousarray(paths[:, :, substeps - 1 :: substeps])
    if any(pose):
        paths *= cmath.rect(1, pose.yaw)
        paths += complex(pose.x, pose.y)
    return Rollout(paths, robot)


def _walk(
    model: Model, people: Structs, intentions: Intentions, modes: Modes, robot: Robot | None
) -> Vectors:
    constants, clock, dynamics = model.constants, model.clock, _dynamics(model, robot)
    paths = np.empty((*modes.weights.shape, clock.steps), complex)
    room = np.zeros(len(KNOTS) + clock.steps, complex)
    _lay_out(modes.starts, modes.plans, clock.to_places, intentions.steering, dynamics, room, paths)

    robots = robot.at(clock.dt * np.arange(clock.steps + 1)) if robot else np.zeros(0, complex)
    sides = modes.sides if estimates_intentions(constants) else 0 * modes.sides
    walkers = np.zeros(len(people), _WALKER)
    walkers["position"], walkers["bulk"] = modes.starts[:, 0], people["radius"] - PERSON_RADIUS
    shared = people, intentions.other, sides, robots, dynamics, paths
    everyone, reach = np.ones(len(people), bool), constants.reach + 2 * CLOSING_SPEED * STRIDE
    for first in range(0, clock.steps, period := STRIDES_A_SEARCH * dynamics.hold):
        near = find_neighbours(as_points(walkers["position"]), everyone, reach, pairs_once=True)
        _push_best_paths(walkers, *shared, *near, first, min(first + period, clock.steps))
    _push_other_modes(walkers, *shared, modes.starts)
    if (met := intentions.encounters) and paths.shape[1] > 1:
        rows, steering = met.rows[met.makes_way], met.steering[met.makes_way]
        last = np.empty((len(rows), 1, clock.steps), complex)
        starts, plans = modes.starts[rows, -1:], modes.plans[rows, -1:]
        _lay_out(starts, plans, clock.to_places, steering, dynamics, room, last)
        paths[rows, -1:] = last
    return paths


def _dynamics(model: Model, robot: Robot | None) -> _Dynamics:
    constants, dt = model.constants, model.clock.dt
    gap, horizon, tau = (
        constants.passing_distance,
        constants.anticipation_time,
        constants.relaxation,
    )
    gain = FIRMNESS * constants.anticipation * tau
    from_robot = _Push(robot.gap, horizon, robot.reaction * tau) if robot else _Push(0.0, 0.0, 0.0)
    if robot and estimates_intentions(constants):  # they see to the berth, and this to the bodies
        from_robot = _Push(robot.gap - BERTH + PERSON_RADIUS, horizon, FIRMNESS * from_robot.gain)
    return _Dynamics(
        dt,
        max(round(STRIDE / dt), 1),
        1 - math.exp(-dt / tau),
        constants.speed_limit,
        _Push(gap, horizon, gain),
        _Push(ROOM * gap, EARLIEST, gain),
        from_robot,
    )


@kernel
def _lay_out(
    starts: Vectors,
    plans: Vectors,
    to_places: Floats,
    steering: Vectors,
    dynamics: _Dynamics,
    room: Vectors,
    paths: Vectors,
) -> None:
    plan, steered = room[: len(KNOTS)], room[len(KNOTS) :]
    for i in range(len(starts)):
        at = extra = 0j
        for step in range(len(steered)):
            extra += scaled(steering[i, step] - extra, dynamics.taken_up)
            steered[step] = at = at + scaled(extra, dynamics.dt)
        for mode in range(paths.shape[1]):
            for k in range(plans.shape[2]):
                plan[k] = plans[i, mode, k]
            knots = plan[0], plan[1], plan[2], plan[3], plan[4], plan[5], plan[6], plan[7]
            start = starts[i, mode]
            for step in range(len(steered)):
                at = start + steered[step]
                for k in range(len(KNOTS)):
                    at += scaled(knots[k], to_places[k, step])
                paths[i, mode, step] = at


@helper
def _push(
    one: Struct, position: complex, velocity: complex, bulk: float, side: float, push: _Push
) -> complex:
    """From someone at that position and velocity."""
    offset, closing, gap = one["position"] - position, one["velocity"] - velocity, push.gap + bulk
    x, y = sidestep(
        offset.real, offset.imag, closing.real, closing.imag, gap + one["bulk"], push.horizon, side
    )
    return complex(push.gain * x, push.gain * y)


@helper
def _begin_stride(
    one: Struct, path: Vectors, step: int, robots: Vectors, side: float, how: _Dynamics
) -> None:
    """Its velocity, and the robot's push toward that side of it."""
    laid_out = path[np.uint64(step)] - (one["position"] - one["drift"])
    one["velocity"], one["push"] = scaled(laid_out, 1 / how.dt) + one["extra"], 0j
    if len(robots):
        its = scaled(robots[step + 1] - robots[step], 1 / how.dt)
        one["push"] = _push(one, robots[step], its, 0.0, side, how.robot)


@helper
def _take_stride(one: Struct, person: Struct, path: Vectors, first: int, how: _Dynamics) -> None:
    push, extra, drift = one["push"], one["extra"], one["drift"]
    if push != 0:
        own = one["velocity"] - extra
        usual = max(person["speed"] ** 2, squared(own))
        allowed = share_allowed(squared(own + push), usual, how.speed_limit, person["top_speed"])
        push = scaled(own + push, allowed) - own
    for step in range(np.uint64(first), np.uint64(min(first + how.hold, len(path)))):
        extra += scaled(push - extra, how.taken_up)
        drift += scaled(extra, how.dt)
        one["position"] = path[step] = path[step] + drift
    one["extra"], one["drift"] = extra, drift


@helper
def _is_one_body(one: Struct, other: Struct) -> bool:
    return squared(one["expected"] - other["expected"]) < SAME_BODY**2


@kernel
def _push_best_paths(
    walkers: Structs,
    people: Structs,
    attended: Ints,
    sides: Ints,
    robots: Vectors,
    how: _Dynamics,
    paths: Vectors,
    starts: Ints,
    others: Ints,
    first: int,
    end: int,
) -> None:
    for step in range(first, end, how.hold):
        for i in range(len(walkers)):
            side = np.float64(sides[i, 0] * (attended[i] == ROBOT))
            _begin_stride(walkers[i], paths[i, 0], step, robots, side, how)
        for i in range(len(walkers)):
            one, j, side = walkers[i], attended[i], np.float64(sides[i, 0])
            if j > NOBODY:
                push = how.passing if side else how.person
                one["push"] += _push(
                    one,
                    walkers[j]["position"],
                    walkers[j]["velocity"],
                    walkers[j]["bulk"],
                    side,
                    push,
                )
            for k in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                other = walkers[np.uint64(others[k])]
                mutual = _push(
                    one, other["position"], other["velocity"], other["bulk"], 0.0, how.person
                )
                if mutual != 0 and not _is_one_body(people[i], people[np.uint64(others[k])]):
                    one["push"] += mutual if others[k] != j else 0j
                    other["push"] -= mutual if attended[others[k]] != i else 0j
        for i in range(len(walkers)):
            _take_stride(walkers[i], people[i], paths[i, 0], step, how)


@helper
def _comes_within(path: Vectors, other: Vectors, distance: float) -> bool:
    near = False
    for step in range(len(path)):
        near |= squared(path[step] - other[step]) < distance * distance
    return near


@kernel
def _push_other_modes(
    walkers: Structs,
    people: Structs,
    attended: Ints,
    sides: Ints,
    robots: Vectors,
    how: _Dynamics,
    paths: Vectors,
    starts: Vectors,
) -> None:
    for i in range(len(people)):
        one, j = walkers[i], attended[i]
        for mode in range(1, paths.shape[1]):
            path, side = paths[i, mode], np.float64(sides[i, mode])
            meets = j > NOBODY and _comes_within(path, paths[j, 0], 2 * how.person.gap)
            if not (meets or (len(robots) and _comes_within(path, robots[1:], 2 * how.robot.gap))):
                continue
            one["position"], one["drift"], one["extra"] = starts[i, mode], 0j, 0j
            for step in range(0, len(path), how.hold):
                _begin_stride(one, path, step, robots, side * (j == ROBOT), how)
                if meets:
                    place = paths[j, 0, step - 1] if step else starts[j, 0]
                    velocity = scaled(paths[j, 0, step] - place, 1 / how.dt)
                    push = how.passing if side else how.person
                    one["push"] += _push(one, place, velocity, walkers[j]["bulk"], side, push)
                _take_stride(one, people[i], path, step, how)
