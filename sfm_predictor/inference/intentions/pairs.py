"""How each person stands to each neighbour, if both keep to their plans.

The robot is one more neighbour, which is marked as a robot.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import cross, dot, length, scaled, squared, unit
from sfm_predictor.inference.inputs import pair_inputs, track_inputs
from sfm_predictor.inference.model import Clock
from sfm_predictor.inference.records import REFERENCE, SOON, Context, Plans
from sfm_predictor.inference.rollout.walls import in_sight
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.robot import Robot
from sfm_predictor.settings.bodies import PERSON_RADIUS
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.person import PERSON, STRIDE, STRIDES

# Seconds. A meeting is looked for no further ahead.
LATEST_MEETING = 8.0
# Metres between their plans at the closest. The robot is heeded fully up to the first, and not
# from the second on: in staged meetings people turn to a robot from afar, and passers-by do not.
ON_COURSE, OUT_OF_THE_WAY = 0.6, 2.0
PAIR = np.dtype(
    [
        ("distance", float),
        ("toward", complex),  # a unit vector
        ("until", float),  # seconds to the closest approach
        ("side", float),  # from -1 for a clear miss to the right, to 1 for one to the left
        ("aside", complex),  # across the relative velocity, to where they would already miss
    ]
)


class Pairs(NamedTuple):
    """These have a row for each person, and a column for each neighbour."""

    inputs: Floats  # for the network
    heeded: Floats  # 1 for a person, 0 for nobody, and between them for a robot
    geometry: Structs  # PAIR
    apart: Vectors  # the other's plan less their own, at each knot


def pairs_of(context: Context, plans: Plans, robot: Robot | None) -> tuple[Pairs, Floats]:
    """The pairs, and the metres by which each person's plan misses the robot's."""
    people, tracks, best, others = context.people, context.track_inputs, plans.best, context.nearest
    heeded, closest = 1.0 * (others != NOBODY), np.full(len(people), np.inf)
    if robot:
        its = robot.at(np.append(0, KNOTS[: best.shape[1]]))
        closest = closest_to(its, robot.radius, context, plans)
        share = np.interp(closest, [ON_COURSE, OUT_OF_THE_WAY], [1, 0])
        moves, robots = its[:, 1:] - its[:, :1], np.zeros(len(its), PERSON)
        # As a track, it is old and smooth.
        robots[["is_robot", "pace", "jitter", "age"]] = 1, 1, 0.03, STRIDES * STRIDE
        robots["expected"], robots["strides"] = its[:, 0], moves[:, SOON, None] / KNOTS[SOON]
        robots["speed"] = np.abs(robots["strides"][:, 0])
        column = np.where(share, len(people) + np.arange(len(people)) % len(robots), NOBODY)
        others, heeded = np.column_stack([others, column]), np.column_stack([heeded, share])
        people = np.concatenate([people, robots], dtype=PERSON)
        tracks = np.concatenate([tracks, track_inputs(robots)], dtype=tracks.dtype)
        best = np.concatenate([best, moves])
    _place(people, best, others, geometry := np.zeros(others.shape, PAIR))
    inputs = pair_inputs(people, tracks, best, plans.support, others, geometry)
    return Pairs(inputs, heeded, geometry, best.take(others, 0) - plans.best[:, None]), closest


@kernel
def _place(people: Structs, plans: Vectors, others: Ints, geometry: Structs) -> None:
    for i in range(len(others)):
        for k, j in enumerate(others[i]):
            pair, offset = geometry[i, k], people[j]["expected"] - people[i]["expected"]
            closing = scaled(plans[i, SOON] - plans[j, SOON], 1 / KNOTS[SOON])
            # Two people with one velocity have no line of approach to step aside from.
            softened, miss = squared(closing) + 0.01, cross(offset, closing) / length(closing)
            pair["until"] = min(max(dot(offset, closing) / softened, -2.0), LATEST_MEETING)
            pair["side"] = miss / math.sqrt(miss * miss + 0.01)  # 10 cm is a toss-up
            pair["distance"], pair["toward"] = length(offset), unit(offset)
            pair["aside"] = scaled(1j * closing, pair["side"] / math.sqrt(softened))


def closest_to(robots: Vectors, radius: float, context: Context, plans: Plans) -> Floats:
    """How near each plan comes to a robot, whose places now and at the knots are given.

    That is between centres, if both were of the usual size. It is infinite through a wall.
    """
    starts, knots = context.people["expected"][:, None], REFERENCE + 1
    moves = plans.best[:, :knots] - (robots[:, 1 : knots + 1] - robots[:, :1])
    apart = np.abs(starts - robots[:, :1] + moves @ Clock.of(0.2, 24).to_places).min(axis=1)
    apart -= radius - Config.robot_radius + context.people["radius"] - PERSON_RADIUS
    return np.where(in_sight(starts, robots[:, :1], context.walls)[:, 0], apart.clip(0), np.inf)
