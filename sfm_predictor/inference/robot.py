"""What people intend toward the robot. It is one more neighbour, which is marked as a robot."""

import copy
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.bodies import PERSON_RADIUS
from sfm_predictor.base.parallel import taken
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK
from sfm_predictor.inference.inputs import track_inputs
from sfm_predictor.inference.intentions import estimate_intentions
from sfm_predictor.inference.model import Model, estimates_intentions, path_matrix
from sfm_predictor.inference.neighbours import drop_those_behind_walls
from sfm_predictor.inference.records import (
    REFERENCE,
    ROBOT,
    SOON,
    Context,
    Encounters,
    Intentions,
    Plans,
)
from sfm_predictor.inference.sides import ROOM
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.robot import BERTH, Robot
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.person import PERSON, STRIDE, STRIDES

# The `robot_reaction` at which people react as those in the recordings did.
USUAL_REACTION = Config().robot_reaction
USUAL_GAP = Config().robot_radius + BERTH
# Metres. A robot that moves a path by this much, or is this much too near it, is made way for.
NOTICED = 0.15
# Metres between their plans at the closest. The reaction is whole up to the first, and gone at the
# second: in staged meetings people turn to a robot from afar, and passers-by do not.
ON_COURSE, OUT_OF_THE_WAY = 0.6, 2.0
_TIMES = np.r_[0, KNOTS]
_TO_PLACES = path_matrix(np.linspace(0, KNOTS[REFERENCE], 25), REFERENCE + 1).T
# As a track, it is old and smooth.
_AS_PERSON = np.zeros(1, PERSON)
_AS_PERSON[["is_robot", "pace", "jitter", "age"]] = 1, 1, 0.03, STRIDES * STRIDE


class RobotPairs(NamedTuple):
    """M people, and then the robot once for each, as their only neighbour."""

    rows: Ints
    context: Context
    plans: Plans
    closest: Floats  # M: metres between centres, if both were of the usual size

    @property
    def shares(self) -> Floats:
        """Of each one's reaction."""
        return np.minimum((OUT_OF_THE_WAY - self.closest) / (OUT_OF_THE_WAY - ON_COURSE), 1)


def heed_robot(
    model: Model, context: Context, plans: Plans, intentions: Intentions, robot: Robot | None
) -> Intentions:
    if robot is None:
        return intentions
    paths = np.broadcast_to(robot.at(_TIMES), (len(plans.best), len(_TIMES)))
    return heed_robots(model, context, plans, intentions, paths, robot.gap, robot.reaction)


def heed_robots(
    model: Model,
    context: Context,
    plans: Plans,
    intentions: Intentions,
    paths: Vectors,
    gap: float = USUAL_GAP,
    reaction: float = USUAL_REACTION,
) -> Intentions:
    """Each person has their own row of `paths`: the robot's place now and at the knots, or NaN."""
    if not estimates_intentions(model.constants):
        return intentions
    rows, together, their_plans, closest = near = with_the_robot(context, plans, paths, gap)
    if not (count := len(rows)):
        return intentions
    shares = near.shares
    model = model._replace(constants=model.constants._replace(passing_distance=gap / ROOM))
    scales = np.tile(reaction / USUAL_REACTION * shares, 2)[:, None, None]
    toward = estimate_intentions(model, together, their_plans, scales)
    out = Intentions._make(map(copy.copy, intentions))
    for name in ("strengths", "changes", "steering"):
        getattr(out, name)[rows] += getattr(toward, name)[:count]
    chances = toward.probabilities[:count]
    faded = chances[:, FOLLOW : AVOID + 1] * (1 - shares[:, None])
    chances[:, FOLLOW : AVOID + 1] -= faded
    chances[:, FREE_WALK] += faded.sum(axis=1)
    likeliest = np.maximum(_heeds(intentions)[rows], chances[:, FREE_WALK])
    first = np.flatnonzero(_heeds(toward)[:count] > likeliest)
    for name in ("probabilities", "side", "left"):
        getattr(out, name)[rows[first]] = getattr(toward, name)[first]
    out.other[rows[first]] = ROBOT

    offsets, its = paths[rows, 0] - context.people["expected"][rows], their_plans.best[count:]
    moved = model.clock.dt * np.abs(toward.steering[:count].cumsum(axis=1)).max(axis=1)
    in_the_way = np.exp(-((closest / USUAL_GAP / 2) ** 2))
    makes_way = (moved > NOTICED) | (closest < USUAL_GAP)
    found = Encounters(rows, offsets, its, in_the_way, makes_way, intentions.steering[rows])
    return out._replace(encounters=found)


def _heeds(intentions: Intentions) -> Floats:
    chances = intentions.probabilities
    return (chances[:, FOLLOW] + chances[:, AVOID]) * (intentions.other != NOBODY)


def with_the_robot(
    context: Context, plans: Plans, paths: Vectors, gap: float = USUAL_GAP
) -> RobotPairs:
    """Of those who have it in sight, and will come near it."""
    places = context.people["expected"]
    offsets = paths[:, :1] - places[:, None]
    closing = paths[:, 1 : REFERENCE + 2] - paths[:, :1] - plans.best[:, : REFERENCE + 1]
    bulk = gap - USUAL_GAP + context.people["radius"] - PERSON_RADIUS
    closest = (np.abs(offsets + closing @ _TO_PLACES).min(axis=1) - bulk).clip(0)
    rows = np.flatnonzero(closest < OUT_OF_THE_WAY)
    if len(context.walls.pieces) and len(rows):
        nearest = len(rows) + np.arange(len(rows))[:, None]
        drop_those_behind_walls(np.r_[places[rows], paths[rows, 0]], context.walls, nearest)
        rows = rows[nearest[:, 0] != NOBODY]
    count, twice = len(rows), np.concatenate([rows, rows])
    people, some = context.people.take(twice), taken(plans, twice)
    some.best[count:] = paths[rows, 1 : 1 + plans.best.shape[1]] - paths[rows, :1]
    robots, velocities = people[count:], some.best[count:, SOON] / KNOTS[SOON]
    robots[:] = _AS_PERSON
    robots["expected"], robots["speed"] = paths[rows, 0], np.abs(velocities)
    robots["strides"] = velocities[:, None]
    nearest = np.arange(count, 3 * count)[:, None]
    nearest[count:] = NOBODY
    together = context._replace(people=people, track_inputs=track_inputs(people), nearest=nearest)
    return RobotPairs(rows, together, some, closest[rows])
