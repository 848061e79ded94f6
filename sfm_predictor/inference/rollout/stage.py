"""Lays each mode out along its plan and its steering, and then moves it out of the way."""

import cmath

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import scaled
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import Context, Intentions, Modes, Rollout
from sfm_predictor.inference.rollout.force import push_apart
from sfm_predictor.inference.rollout.manoeuvres import name_modes
from sfm_predictor.inference.rollout.passing import ROOM, pass_or_follow
from sfm_predictor.inference.rollout.walls import keep_within_walls
from sfm_predictor.scene.robot import Robot
from sfm_predictor.settings.bodies import PERSON_RADIUS

# Seconds over which a person sees a wall coming, and looks for a way round it.
FORESIGHT = 1.8
# Metres from their centre to a robot's edge, for someone who turns sideways to pass it.
SQUEEZED = 0.17


def roll_out(
    model: Model, context: Context, intentions: Intentions, modes: Modes, robot: Robot | None
) -> Rollout:
    paths, constants, dt = lay_out(model, intentions, modes), model.constants, model.clock.dt
    bodies, bulks = paths[:, 0].copy(), context.people["radius"] - PERSON_RADIUS
    unyielding = intentions.makes_way & (model.modes > 1)
    heedless = (bodies + intentions.without_robot - intentions.steering)[unyielding]
    if robot:  # it is one more body to pass, which people squeeze by if they must
        bodies = np.vstack([bodies, robot.at(dt * np.arange(paths.shape[2]))])
        bulks = np.append(bulks, robot.radius + SQUEEZED - ROOM * constants.passing_distance)
    sides, probabilities = pass_or_follow(model, paths, bodies, bulks, intentions, context.walls)
    paths[:, 0] = push_apart(paths[:, 0].copy(), bulks[: len(paths)], constants, dt)
    paths[unyielding, -1], sides[unyielding, -1] = heedless, 0
    keep_within_walls(paths, context.walls, round(constants.foresight * FORESIGHT / dt))
    return finished(model, context, modes, paths, sides, probabilities)


def lay_out(model: Model, intentions: Intentions, modes: Modes) -> Vectors:
    """The place of each mode at each step, with nothing in the way."""
    paths = np.empty((*modes.weights.shape, model.clock.to_places.shape[1]), complex)
    _lay_out(modes.plans, modes.starts, intentions.steering, model.clock.to_places, paths)
    return paths


@kernel
def _lay_out(
    plans: Vectors, starts: Vectors, steering: Vectors, to_places: Floats, paths: Vectors
) -> None:
    for n in range(len(paths)):
        for mode in range(paths.shape[1]):
            path, start, plan = paths[n, mode], starts[n, mode], plans[n, mode]
            knots = plan[0], plan[1], plan[2], plan[3], plan[4]  # a fixed number is twice as quick
            for step in range(len(path)):
                at = start + steering[n, step]
                for k in range(len(knots)):
                    at += scaled(knots[k], to_places[k, step])
                path[step] = at
            for k in range(len(knots), len(plan)):
                for step in range(len(path)):
                    path[step] += scaled(plan[k], to_places[k, step])


def finished(
    model: Model, context: Context, modes: Modes, paths: Vectors, sides: Ints, chances: Floats
) -> Rollout:
    """The paths at the forecast's times and in the people's frame, with their names."""
    substeps, pose = model.clock.substeps, context.to_output
    paths = np.ascontiguousarray(paths[..., substeps::substeps])
    if any(pose):
        paths = paths * cmath.rect(1, pose.yaw) + complex(pose.x, pose.y)
    return Rollout(paths, sides, chances, name_modes(context.people, modes, sides, chances))
