"""A belief over each person's destination, with room for "elsewhere", and the walk to each.

It is worked out afresh from the last seconds of the track, so it is free to change.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import allocating, helper, kernel
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import cross, dot, length, scaled, squared
from sfm_predictor.forecast import STANDING_SPEED
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import MIDWAY, Context
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.routes import Routes, rough_route
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.fitted import Belief
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.person import STRIDE, STRIDES

# Each of `Belief`'s weights but the last has a feature of its name.
_OPTION = np.dtype([(name, float) for name in Belief._fields[:-1]])
# A match votes for the nearest destination within this many metres of where it ended.
VOTING_DISTANCE = 2.0
# A vote falls as each part of the match's state differs by this, along and across the heading.
VOTE_SCALES = np.array([[0.7, 0.9], [0.5, 0.2], [0.85, 0.4], [0.8, 0.6]])
# Seconds until a record has its whole vote: of the newest, only the short walks have ended.
SETTLING_TIME = 240.0
# Routes are walked to this many of the likeliest.
ROUTES = 3
# Seconds to take up a new direction, and from a destination at which people begin to slow.
TURNING_TIME, ARRIVING_TIME = 0.5, 1.8


def destination_probabilities(model: Model, context: Context) -> Floats:
    """The chance that each person goes to each destination."""
    if not context.goals.names:
        return np.zeros((len(context.people), 0))
    own = own_confidence(features_of(context), model.fitted.belief)
    influence = model.constants.herding * min(max(model.fitted.belief.influence, 0), 1)
    return (own + influence * herding_of(own, context, model.constants))[:, :-1]


def features_of(context: Context) -> Floats:
    """The evidence for each person and destination. The last of these is "elsewhere"."""
    people, goals = context.people, context.goals
    out = np.zeros((len(people), len(goals.names) + 1), _OPTION)
    _fill_features(people, context.matches, context.walls, goals.routes, out)
    out["popularity"][:, :-1], elsewhere = np.log(goals.shares + 0.01), out[:, -1]
    elsewhere["elsewhere"], elsewhere["elsewhere_if_learned"] = 1, goals.learned
    elsewhere["elsewhere_if_slow"] = np.maximum(1 - people["speed"], 0)
    return out.view(float).reshape(*out.shape, -1)


def own_confidence(features: Floats, belief: Belief) -> Floats:
    scores = features @ np.array(belief[:-1])
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def herding_of(own: Floats, context: Context, constants: Constants) -> Floats:
    """The change that the neighbours' choices make at full influence: Nishida's equation 11.

    It fades within a second or two, since a track soon says more than the crowd does.
    """
    votes, chosen = 1e-9 * own, own.argmax(axis=1)
    _count_neighbours(context.people, context.nearest, context.companion, chosen, constants, votes)
    return np.exp(-context.people["age"])[:, None] * (
        votes / votes.sum(axis=1, keepdims=True) - own
    )


@kernel
def influence_weight(offset: complex, facing: complex, constants: Constants) -> float:
    """Nishida's gamma: the weight of someone at that offset, by angle and by distance."""
    cosine, by_angle = dot(offset, facing) / (length(offset) * length(facing) + 1e-12), 0.2
    for degrees, weight in ((100.0, 0.5), (60.0, 1.0), (10.0, 2.0)):
        by_angle = weight if cosine >= math.cos(math.radians(degrees)) else by_angle
    return by_angle / (1 + math.exp(length(offset) - constants.social_distance))


@kernel
def _count_neighbours(
    people: Structs, nearest: Ints, friend: Ints, chosen: Ints, constants: Constants, votes: Floats
) -> None:
    for i, person in enumerate(people):
        facing = person["velocity"] if person["speed"] > STANDING_SPEED else 0j
        for j in nearest[i]:
            if j != NOBODY and people[j]["speed"] > STANDING_SPEED:
                vote = influence_weight(
                    people[j]["position"] - person["position"], facing, constants
                )
                votes[i, chosen[j]] += vote * (constants.familiarity if j == friend[i] else 1.0)


@helper
def _vote(person: Struct, match: Struct, goals: Floats, options: Structs) -> float:
    """A match votes for where it ended: the more, the more it is like the person or is them."""
    unlike, ending = 1.0, person["position"] + match["ending"]
    for part in range(len(VOTE_SCALES)):
        off = match["state"][part] * person["heading"].conjugate()
        unlike += (off.real / VOTE_SCALES[part, 0]) ** 2 + (off.imag / VOTE_SCALES[part, 1]) ** 2
    chosen, nearest = len(goals), VOTING_DISTANCE**2
    for goal in range(len(goals)):
        apart = squared(complex(goals[goal, 0], goals[goal, 1]) - ending)
        if apart < nearest:
            chosen, nearest = goal, apart
    vote = min(match["age"] / SETTLING_TIME, 1.0) * (1 + 7 * match["same_person"]) * unlike**-1.6
    options[chosen]["votes"] += vote
    return vote


@kernel
def _fill_features(
    people: Structs, matches: Structs, walls: Walls, routes: Routes, out: Structs
) -> None:
    """How well a person's last seconds fit the route to each destination, and who went there."""
    for n, person in enumerate(people):
        options, walked, cast = out[n], 0j, 0.5  # half a vote is withheld, so one is no majority
        strides, pace, heading = person["strides"], min(person["speed"], 1.0), person["heading"]
        turn = math.tanh(4 * cross(strides[2], strides[0]) / (1 + (2 * person["jitter"]) ** 2))
        slowing = math.tanh(length(strides[2]) - person["speed"])
        for k in range(min(int(person["age"] / STRIDE + 0.5), STRIDES)):
            walked += scaled(strides[k], STRIDE)
        for goal in range(len(routes.goals)):
            now, then = person["position"], person["position"] - walked
            distance, x, y = rough_route(routes, walls, goal, now.real, now.imag)
            before, along = rough_route(routes, walls, goal, then.real, then.imag)[0], complex(x, y)
            row, facing = options[goal], dot(along, heading)
            # One that cannot be reached counts as twice as far off course as one behind.
            row["heading"] = pace * math.sqrt(1.005 - facing) if distance < FAR else 3.0
            row["turning"] = turn * cross(heading, along)
            if max(before, distance) < FAR:
                row["detour"] = math.log(1 + max(length(walked) - before + distance, 0.0))
            row["distance"] = math.log(min(distance, 100.0) / 5 + 0.1)
            aside = abs(cross(heading, along)) if facing > 0 else 1.0
            row["miss"] = pace * math.log(0.5 + aside * min(distance, 30.0))
            row["slowing"] = slowing * row["distance"]
        for match in matches[n]:
            cast += _vote(person, match, routes.goals, options) if match["ended"] else 0.0
        for row in options:
            row["majority"], row["votes"] = row["votes"] / cast, math.log(1 + row["votes"] / 0.03)


def walk_routes(context: Context, own: Vectors, chances: Floats) -> tuple[Vectors, Floats]:
    """The walks to the likeliest destinations, at the pace of `own`, and their chances."""
    walks, weights = (
        np.zeros((len(own), ROUTES, own.shape[1]), complex),
        np.zeros((len(own), ROUTES)),
    )
    if chances.size:
        goals = (-chances).argsort(kind="stable")[:, :ROUTES].copy()
        weights[:, : goals.shape[1]] = -np.sort(-chances)[:, :ROUTES]
        _walk(context.people, own, goals, context.goals.routes, context.walls, walks)
    return walks, weights


@allocating
def _walk(
    people: Structs, own: Vectors, goals: Ints, routes: Routes, walls: Walls, plans: Vectors
) -> None:
    """Everyone takes a stride in turn, so that the processor need not wait for each lookup."""
    taken_up, knot = 1 - math.exp(-STRIDE / TURNING_TIME), 0
    moved, velocities = np.zeros(goals.shape, np.complex128), np.zeros(goals.shape, np.complex128)
    for stride in range(1, int(KNOTS[own.shape[1] - 1] / STRIDE + 1.5)):
        for n, person in enumerate(people):
            pace = length(own[n, MIDWAY]) / KNOTS[MIDWAY]
            for k, goal in enumerate(goals[n]):
                at = person["position"] + moved[n, k]
                velocity = velocities[n, k] if stride > 1 else person["velocity"]
                distance, x, y = rough_route(routes, walls, goal, at.real, at.imag)
                wanted = scaled(complex(x, y), min(pace, distance / ARRIVING_TIME))
                velocities[n, k] = velocity + scaled(wanted - velocity, taken_up)
                plans[n, k, knot] = moved[n, k] = moved[n, k] + scaled(velocities[n, k], STRIDE)
        knot += (stride + 0.5) * STRIDE > KNOTS[knot]
