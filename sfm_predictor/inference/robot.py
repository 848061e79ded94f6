"""What people intend toward the robot. It is one more neighbour, which is marked as a robot."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.parallel import taken
from sfm_predictor.base.vectors import length, scaled, squared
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
    Intentions,
    Plans,
)
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.robot import BERTH, Robot
from sfm_predictor.settings.bodies import PERSON_RADIUS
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
_TO_PLACES = path_matrix(np.linspace(0, KNOTS[REFERENCE], 25), REFERENCE + 1)
# As a track, it is old and smooth.
_AS_PERSON = np.zeros(1, PERSON)
_AS_PERSON[["is_robot", "pace", "jitter", "age"]] = 1, 1, 0.03, STRIDES * STRIDE


class RobotPairs(NamedTuple):
    """M people, and then the robot once for each, as their only neighbour."""

    rows: Ints
    context: Context
    plans: Plans
    closest: Floats  # M: metres between centres, if both were of the usual size


def heed_robot(
    model: Model, context: Context, plans: Plans, intentions: Intentions, robot: Robot | None
) -> Intentions:
    if robot is None:
        return intentions
    paths = robot.at(_TIMES)[None].repeat(len(plans.best), 0)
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
    near = with_the_robot(context, plans, paths, OUT_OF_THE_WAY, gap)
    if not len(near.rows):
        return intentions
    shares = np.minimum((OUT_OF_THE_WAY - near.closest) / (OUT_OF_THE_WAY - ON_COURSE), 1)
    scales = reaction / USUAL_REACTION * np.concatenate([shares, shares])
    toward = estimate_intentions(model, near.context, near.plans, scales[:, None, None], gap)
    out = taken(intentions, np.arange(len(paths)))
    pairs = near.rows, shares, near.closest, near.context.people, near.plans.best
    _react(*pairs, model.clock.dt, toward, out)
    return out


@kernel
def _react(
    rows: Ints,
    shares: Floats,
    closest: Floats,
    people: Structs,
    best: Vectors,
    dt: float,
    toward: Intentions,
    out: Intentions,
) -> None:
    """The robot's terms add to those of the people. It has the attention if it matters more."""
    for m in range(len(rows)):
        i, robot, chances = rows[m], len(rows) + m, toward.probabilities[m]
        for term in range(out.strengths.shape[1]):
            out.strengths[i, term] += toward.strengths[m, term]
        for part in range(out.changes.shape[1]):
            out.changes[i, part] += toward.changes[m, part]
        moved, furthest = 0j, 0.0
        for step in range(out.steering.shape[1]):
            out.steering[i, step] += toward.steering[m, step]
            moved += scaled(toward.steering[m, step], dt)
            furthest = max(furthest, squared(moved))
        for heeding in (FOLLOW, AVOID):
            chances[FREE_WALK] += (1 - shares[m]) * chances[heeding]
            chances[heeding] *= shares[m]
        if _heeds(toward, m) > max(_heeds(out, i), chances[FREE_WALK]):
            out.other[i], out.side[i], out.left[i] = ROBOT, toward.side[m], toward.left[m]
            out.encounters[i] = toward.encounters[m]
            for intention in range(len(chances)):
                out.probabilities[i, intention] = chances[intention]
        encounter = out.encounters[i]
        encounter["robot_offset"] = people[robot]["expected"] - people[m]["expected"]
        encounter["robot_move"] = best[robot, SOON]
        encounter["in_the_way"] = math.exp(-((closest[m] / USUAL_GAP / 2) ** 2))
        encounter["makes_way"] = furthest > NOTICED**2 or closest[m] < USUAL_GAP


@helper
def _heeds(intentions: Intentions, row: int) -> float:
    chances = intentions.probabilities[row]
    return (chances[FOLLOW] + chances[AVOID]) * (intentions.other[row] != NOBODY)


def with_the_robot(
    context: Context, plans: Plans, paths: Vectors, within: float, gap: float = USUAL_GAP
) -> RobotPairs:
    """Of those who have it in sight, and will come `within` so many metres of it."""
    closest = np.empty(len(paths))
    _find_closest(context.people, plans.best, paths, gap - USUAL_GAP, closest)
    (rows,) = (closest < within).nonzero()
    if len(context.walls.pieces) and len(rows):
        nearest = len(rows) + np.arange(len(rows))[:, None]
        places = np.concatenate([context.people["expected"][rows], paths[rows, 0]])
        drop_those_behind_walls(places, context.walls, nearest)
        rows = rows[nearest[:, 0] != NOBODY]
    twice = np.concatenate([rows, rows])
    people, some = context.people.take(twice), taken(plans, twice)
    nearest = np.empty((len(twice), 1), int)
    _stand_in(paths, rows, _AS_PERSON, people, some.best, nearest)
    together = context._replace(people=people, track_inputs=track_inputs(people), nearest=nearest)
    return RobotPairs(rows, together, some, closest.take(rows))


@kernel
def _find_closest(people: Structs, best: Vectors, paths: Vectors, bulk: float, out: Floats) -> None:
    for n in range(len(people)):
        person, path, least = people[n], paths[n], math.inf
        for time in range(len(_TO_PLACES)):
            apart = path[0] - person["expected"]
            for k in range(REFERENCE + 1):
                apart += scaled(path[k + 1] - path[0] - best[n, k], _TO_PLACES[time, k])
            least = squared(apart) if squared(apart) < least else least  # unlike min, skips NaN
        out[n] = max(math.sqrt(least) - bulk - person["radius"] + PERSON_RADIUS, 0.0)


@kernel
def _stand_in(
    paths: Vectors, rows: Ints, blank: Structs, people: Structs, best: Vectors, nearest: Ints
) -> None:
    """Makes the second half of the people the robot."""
    for m in range(len(rows)):
        path, its = paths[rows[m]], len(rows) + m
        nearest[m, 0], nearest[its, 0], people[its] = its, NOBODY, blank[0]
        for k in range(best.shape[1]):
            best[its, k] = path[k + 1] - path[0]
        robot, velocity = people[its], scaled(best[its, SOON], 1 / KNOTS[SOON])
        robot["expected"], robot["speed"] = path[0], length(velocity)
        for k in range(STRIDES):
            robot["strides"][k] = velocity
