"""A belief over each person's destination, with room for "elsewhere", and the walk to each.

It is worked out afresh from the last seconds of the track, so it is free to change.
"""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import cross, dot, length, scaled, squared
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.records import MIDWAY, Context
from sfm_predictor.papers.crowd import AT_REST, NOBODY
from sfm_predictor.papers.herding import influence_weight
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.routes import Routes, rough_route
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.fitted import Belief
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.person import STRIDE, STRIDES

# Each of `Belief`'s weights has a feature of its name.
FEATURES = tuple(name for name in Belief._fields if name != "influence")
_OPTION = np.dtype([(name, float) for name in FEATURES])
# A match votes for the nearest destination within this many metres of where it ended.
VOTING_DISTANCE = 2.0
# Along and across the heading, for each part of a match's state.
_VOTE_SCALES = 1 / np.array([[0.7, 0.9], [0.5, 0.2], [0.85, 0.4], [0.8, 0.6]])
# A vote falls with unlikeness by this power, and a person's own past has this many more.
VOTE_FALLOFF, OWN_VOTES = 1.6, 7
# Every destination has the first of a vote, and the second is withheld, so one is no majority.
FREE_VOTE, ABSTAINING = 0.03, 0.5
# Seconds until a record has its whole vote: of the newest, only the short walks have ended.
SETTLING_TIME = 240.0
# The `heading` of a destination that cannot be reached: twice that of one behind the person.
UNREACHABLE = 3.0
# m/s. Anyone slower has not chosen a destination, as far as others can see.
DECIDED_SPEED = 0.3
# A walker's own track soon says more than the crowd does. So others tell for this many seconds,
# below this speed, and by this share at least on someone with a companion.
UNSURE_TIME, UNSURE_SPEED, COMPANION_OPENNESS = 0.8, 0.5, 0.5
# Routes are walked to this many of the likeliest.
ROUTES = 3
# Seconds to take up a new direction, and from a destination at which people begin to slow.
TURNING_TIME, ARRIVING_TIME = 0.5, 1.8
_STRIDES_TO = np.round(KNOTS / STRIDE).astype(int)


def destination_probabilities(model: Model, context: Context) -> Floats:
    """N, D."""
    if not context.goals.names:
        return np.zeros((len(context.people), 0))
    belief = model.fitted.belief
    own = own_confidence(features_of(context), belief)
    return influenced(own, context, belief.influence, model.constants)[:, :-1]


def features_of(context: Context) -> Floats:
    """N, D + 1, features. The last option is "elsewhere"."""
    goals = context.goals
    out = np.zeros((len(context.people), len(goals.names) + 1), _OPTION)
    _fill_features(context.people, context.matches, context.walls, goals.routes, *goals[2:], out)
    return np.ndarray((*out.shape, len(FEATURES)), float, out)


def own_confidence(features: Floats, belief: Belief) -> Floats:
    chances = np.empty(features.shape[:2])
    _softmax(features, np.array(belief[: len(FEATURES)], float), chances)
    return chances


@kernel
def _softmax(features: Floats, weights: Floats, out: Floats) -> None:
    for n in range(len(out)):
        best, total = -math.inf, 0.0
        for goal in range(out.shape[1]):
            score = 0.0
            for k in range(len(weights)):
                score += weights[k] * features[n, goal, k]
            out[n, goal], best = score, max(score, best)
        for goal in range(out.shape[1]):
            out[n, goal] = math.exp(out[n, goal] - best)
            total += out[n, goal]
        for goal in range(out.shape[1]):
            out[n, goal] /= total


def influenced(own: Floats, context: Context, influence: float, constants: Constants) -> Floats:
    """Nishida's equation 11, in which the neighbours who walk have a vote."""
    if not (influence := constants.herding * min(max(influence, 0.0), 1.0)):
        return own
    result, social = np.zeros(own.shape), (context.nearest, context.companion)
    _sway(context.people, *social, own, own.argmax(axis=1), influence, constants, result)
    return result


@kernel
def _sway(
    people: Structs,
    nearest: Ints,
    companion: Ints,
    own: Floats,
    chosen: Ints,
    influence: float,
    constants: Constants,
    chances: Floats,
) -> None:
    for i in range(len(people)):
        person, total = people[i], 0.0
        unsure = max(math.exp(-person["age"] / UNSURE_TIME), 1 - person["speed"] / UNSURE_SPEED)
        openness = influence * max(unsure, COMPANION_OPENNESS * (companion[i] != NOBODY))
        facing = person["velocity"] if person["speed"] > AT_REST else 0j
        for j in nearest[i]:
            if j != NOBODY and people[j]["speed"] > DECIDED_SPEED:
                to = people[j]["position"] - person["position"]
                vote = influence_weight(to.real, to.imag, facing.real, facing.imag, constants)
                vote *= constants.familiarity if j == companion[i] else 1.0
                total += vote
                chances[i, chosen[j]] += vote
        for goal in range(chances.shape[1]):
            theirs = chances[i, goal] / total if total > 0 else own[i, goal]
            chances[i, goal] = own[i, goal] + openness * (theirs - own[i, goal])


@helper
def _vote(person: Struct, match: Struct, goals: Floats, options: Structs) -> float:
    """A match votes for where it ended, the more the more it is like the person."""
    unlike, ending = 1.0, person["position"] + match["ending"]
    for part in range(len(_VOTE_SCALES)):
        off = match["state"][part] * person["heading"].conjugate()
        unlike += (off.real * _VOTE_SCALES[part, 0]) ** 2 + (off.imag * _VOTE_SCALES[part, 1]) ** 2
    chosen, nearest = len(goals), VOTING_DISTANCE**2
    for goal in range(len(goals)):
        apart = squared(complex(goals[goal, 0], goals[goal, 1]) - ending)
        if apart < nearest:
            chosen, nearest = goal, apart
    vote = min(match["age"] / SETTLING_TIME, 1.0) * (1 + OWN_VOTES * match["same_person"])
    vote *= unlike**-VOTE_FALLOFF
    options[chosen]["votes"] += vote
    return vote


@kernel
def _fill_features(
    people: Structs,
    matches: Structs,
    walls: Walls,
    routes: Routes,
    shares: Floats,
    learned: bool,
    out: Structs,
) -> None:
    """How well a person's last seconds fit the route to each destination, and who went there."""
    for n in range(len(people)):
        person, options, cast, walked = people[n], out[n], ABSTAINING, 0j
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
            row["heading"] = pace * math.sqrt(1.005 - facing) if distance < FAR else UNREACHABLE
            row["turning"] = turn * cross(heading, along)
            if max(before, distance) < FAR:
                row["detour"] = math.log(1 + max(length(walked) - before + distance, 0.0))
            row["distance"] = math.log(min(distance, 100.0) / 5 + 0.1)
            aside = abs(cross(heading, along)) if facing > 0 else 1.0
            row["miss"] = pace * math.log(0.5 + aside * min(distance, 30.0))
            row["slowing"] = slowing * row["distance"]
            row["popularity"] = math.log(shares[goal] + 0.01)
        options[-1]["elsewhere_if_learned"] = learned
        options[-1]["elsewhere"], options[-1]["elsewhere_if_slow"] = 1.0, 1 - pace
        for m in range(matches.shape[1]):
            if matches[n, m]["ended"]:
                cast += _vote(person, matches[n, m], routes.goals, options)
        for goal in range(len(options)):
            row = options[goal]
            row["majority"] = row["votes"] / cast
            row["votes"] = math.log(1 + row["votes"] / FREE_VOTE)


def walk_routes(context: Context, own: Vectors, chances: Floats) -> tuple[Vectors, Floats]:
    """The walks to the likeliest destinations, at the pace of `own`, and their chances."""
    walks, weights = (
        np.zeros((len(own), ROUTES, own.shape[1]), complex),
        np.zeros((len(own), ROUTES)),
    )
    if chances.size:
        goals, states = (-chances).argsort(kind="stable"), np.zeros((len(own), ROUTES, 2), complex)
        _walk(
            context.people,
            own,
            chances,
            goals,
            context.goals.routes,
            context.walls,
            states,
            walks,
            weights,
        )
    return walks, weights


@kernel
def _walk(
    people: Structs,
    own: Vectors,
    chances: Floats,
    goals: Ints,
    routes: Routes,
    walls: Walls,
    states: Vectors,
    plans: Vectors,
    weights: Floats,
) -> None:
    """Everyone takes a stride in turn, so that the processor need not wait for each lookup."""
    taken_up, knot = 1 - math.exp(-STRIDE / TURNING_TIME), 0
    for stride in range(1, _STRIDES_TO[plans.shape[2] - 1] + 1):
        for n in range(len(people)):
            pace = length(own[n, MIDWAY]) / KNOTS[MIDWAY]
            for k in range(min(goals.shape[1], ROUTES)):
                if stride == 1:
                    states[n, k, 1], weights[n, k] = people[n]["velocity"], chances[n, goals[n, k]]
                moved, velocity = states[n, k, 0], states[n, k, 1]
                at = people[n]["position"] + moved
                distance, x, y = rough_route(routes, walls, goals[n, k], at.real, at.imag)
                wanted = scaled(complex(x, y), min(pace, distance / ARRIVING_TIME))
                states[n, k, 1] = velocity = velocity + scaled(wanted - velocity, taken_up)
                states[n, k, 0] = plans[n, k, knot] = moved + scaled(velocity, STRIDE)
        knot += stride == _STRIDES_TO[knot]
