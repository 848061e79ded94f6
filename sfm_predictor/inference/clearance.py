"""The limit at the robot: whatever the pushes did, no best path goes through it."""

import math

import numpy as np

from sfm_predictor.base.arrays import Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import dot, length, scaled, squared
from sfm_predictor.inference.records import Context
from sfm_predictor.papers.integration import is_clear, slide_in_sight
from sfm_predictor.scene.robot import BERTH
from sfm_predictor.scene.walls import Walls

# Metres by which someone is narrower than their radius, when they squeeze past.
SIDEWAYS = 0.09
# Seconds in which they then return to their path.
RETURNING_TIME = 0.5


def keep_off_robot(
    paths: Vectors, starts: Vectors, context: Context, robots: Vectors, gap: float, dt: float
) -> None:
    """`robots` is where the robot is at the start and after each step."""
    radius, returning = gap - BERTH - SIDEWAYS, 1 - math.exp(-dt / RETURNING_TIME)
    _slide_round(paths, starts, context.people, robots, radius, returning, context.walls)


@helper
def _moved(walls: Walls, at: complex, step: complex) -> complex:
    if not len(walls.pieces) or is_clear(walls, at.real, at.imag, step.real, step.imag):
        return at + step
    return complex(*slide_in_sight(walls, at.real, at.imag, step.real, step.imag))


@helper
def _tangent(offset: complex, move: complex, least: float) -> complex:
    """A move relative to the robot, turned by the least that keeps all of it that far away."""
    share = min(max(-dot(offset, move) / (squared(move) + 1e-18), 0.0), 1.0)
    if squared(offset + scaled(move, share)) >= least * least * (1 - 1e-9):
        return move
    distance = length(offset)
    sine = min(least / distance, 1.0)
    side = 1.0 if dot(1j * offset, move) > 0 else -1.0
    along = scaled(offset, 1 / distance) * complex(-np.sqrt(1 - sine * sine), side * sine)
    return scaled(along, length(move))


@kernel
def _slide_round(
    paths: Vectors,
    starts: Vectors,
    people: Structs,
    robots: Vectors,
    radius: float,
    returning: float,
    walls: Walls,
) -> None:
    for n in range(len(people)):
        at = before = starts[n, 0]
        # Someone who is already nearer comes no nearer still.
        least = min(radius + people[n]["radius"], length(at - robots[0]))
        for k in range(paths.shape[2]):
            step = paths[n, 0, k] - before + scaled(before - at, returning)
            its, aside, before = robots[k + 1] - robots[k], at != before, paths[n, 0, k]
            turned = _tangent(at - robots[k], step - its, least)
            if aside or turned != step - its:
                to = _moved(walls, at, turned + its)
                hemmed_in = squared(to - robots[k + 1]) < least * least * (1 - 1e-6)
                paths[n, 0, k] = _moved(walls, at, its) if hemmed_in else to
            at = paths[n, 0, k]
