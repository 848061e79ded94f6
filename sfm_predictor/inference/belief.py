"""A belief over each person's destination, with room for "elsewhere".

It is worked out afresh from the last seconds of the track, so it is free to change.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.inference.gait import along_and_across
from sfm_predictor.model import herding
from sfm_predictor.model.crowd import NO_GOAL, Crowd
from sfm_predictor.model.neighbours import find_neighbours
from sfm_predictor.scene.memory import PRECEDENTS, Precedents
from sfm_predictor.scene.routes import Routes, rough_route
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.fitted import Belief
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import STRIDE, STRIDES, Motion

# A precedent votes for the nearest destination this close to where it ended.
VOTING_DISTANCE = 2.0
# With no precedents, every destination has this much of a vote.
FREE_VOTE = 0.03
# Along and across the heading, for each part of a record's state.
_VOTE_SCALES = np.array([[0.7, 0.9], [0.5, 0.2], [0.85, 0.4], [0.8, 0.6]])
# A vote falls with unlikeness by this power, and a person's own past has this many more.
VOTE_FALLOFF, OWN_VOTES = 1.6, 7
# Votes that are always withheld, so that one precedent is no majority.
ABSTAINING = 0.5
# Seconds until a record has its whole vote: of the newest, only the short walks have ended.
SETTLING_TIME = 240.0
# The HEADING of a destination that cannot be reached: twice that of one behind the person.
UNREACHABLE = 3.0
# m/s. Anyone slower has not chosen a destination, as far as others can see.
DECIDED_SPEED = 0.3
# A walker's own track soon says more than the crowd does. So others tell for this many seconds,
# below this speed, and by this share at least on someone with a companion.
UNSURE_TIME, UNSURE_SPEED, COMPANION_OPENNESS = 0.8, 0.5, 0.5
FEATURES = len(Belief._fields) - 1
(
    HEADING,
    TURNING,
    SLOWING,
    MISS,
    DETOUR,
    DISTANCE,
    VOTES,
    MAJORITY,
    POPULARITY,
    ELSEWHERE,
    IF_LEARNED,
    IF_SLOW,
) = range(FEATURES)


class Goals(NamedTuple):
    routes: Routes
    names: tuple[str, ...]
    shares: Floats  # of past visits
    learned: bool


@lean
def _route_features(
    motion: Motion, n: int, routes: Routes, walls: Walls, shares: Floats, out: Floats
) -> None:
    """How well a person's last seconds fit the route to each destination."""
    x, y, pace = motion.positions[n, 0], motion.positions[n, 1], min(motion.speed[n], 1.0)
    heading_x, heading_y = motion.heading[n, 0], motion.heading[n, 1]
    now, earlier = motion.strides[n, 0], motion.strides[n, 2]
    turned = earlier[0] * now[1] - earlier[1] * now[0]
    turn = math.tanh(4 * turned / (1 + (2 * motion.jitter[n]) ** 2))
    slowing = math.tanh(math.hypot(earlier[0], earlier[1]) - motion.speed[n])
    dx = dy = 0.0
    for k in range(min(int(motion.age[n] / STRIDE + 0.5), STRIDES)):
        dx, dy = dx + STRIDE * motion.strides[n, k, 0], dy + STRIDE * motion.strides[n, k, 1]
    for goal in range(len(routes.goals)):
        distance, along_x, along_y = rough_route(routes, walls, goal, x, y)
        before, _, _ = rough_route(routes, walls, goal, x - dx, y - dy)
        facing = along_x * heading_x + along_y * heading_y
        out[goal, HEADING] = (
            pace * math.sqrt(max(1.005 - facing, 0.0)) if distance < FAR else UNREACHABLE
        )
        out[goal, TURNING] = turn * (heading_x * along_y - heading_y * along_x)
        if max(before, distance) < FAR:
            out[goal, DETOUR] = math.log(1 + max(math.hypot(dx, dy) - before + distance, 0.0))
        out[goal, DISTANCE] = math.log(min(distance, 100.0) / 5 + 0.1)
        aside = math.sqrt(max(1 - facing**2, 0.0)) if facing > 0 else 1.0
        out[goal, MISS] = pace * math.log(0.5 + aside * min(distance, 30.0))
        out[goal, SLOWING] = slowing * out[goal, DISTANCE]
        out[goal, POPULARITY] = math.log(shares[goal] + 0.01)


@inlined
def _option_at(goals: Floats, x: float, y: float) -> int:
    """The destination at a point, or "elsewhere"."""
    chosen, nearest = len(goals), VOTING_DISTANCE**2
    for goal in range(len(goals)):
        apart = (goals[goal, 0] - x) ** 2 + (goals[goal, 1] - y) ** 2
        if apart < nearest:
            chosen, nearest = goal, apart
    return chosen


@lean
def _vote_features(
    motion: Motion, n: int, precedents: Precedents, goals: Floats, out: Floats
) -> None:
    """Each precedent votes for where it ended, the more the more it is like the person."""
    for m in range(PRECEDENTS):
        ending, state = precedents.endings[n, m], precedents.differences[n, m]
        if math.isnan(ending[0]):
            continue
        unlike = 1.0
        for part in range(len(_VOTE_SCALES)):
            along, across = along_and_across(
                motion.heading, n, state[2 * part], state[2 * part + 1]
            )
            unlike += (along / _VOTE_SCALES[part, 0]) ** 2 + (across / _VOTE_SCALES[part, 1]) ** 2
        settled = min(precedents.ago[n, m] / SETTLING_TIME, 1.0)
        own = 1 + OWN_VOTES * precedents.same_person[n, m]
        x, y = motion.positions[n, 0] + ending[0], motion.positions[n, 1] + ending[1]
        out[_option_at(goals, x, y), VOTES] += settled * own * unlike**-VOTE_FALLOFF
    cast = ABSTAINING
    for option in range(len(out)):
        cast += out[option, VOTES]
    for option in range(len(out)):
        votes = out[option, VOTES]
        out[option, VOTES], out[option, MAJORITY] = math.log(1 + votes / FREE_VOTE), votes / cast


@lean
def gather_features(
    motion: Motion,
    precedents: Precedents,
    routes: Routes,
    walls: Walls,
    shares: Floats,
    learned: bool,
    features: Floats,
) -> None:
    """Fills N, D + 1, FEATURES, in the order of `Belief`. The last option is "elsewhere"."""
    elsewhere = len(routes.goals)
    for n in range(len(features) if elsewhere else 0):
        _route_features(motion, n, routes, walls, shares, features[n])
        _vote_features(motion, n, precedents, routes.goals, features[n])
        features[n, elsewhere, ELSEWHERE] = 1.0
        features[n, elsewhere, IF_SLOW] = 1 - min(motion.speed[n], 1.0)
        features[n, elsewhere, IF_LEARNED] = 1.0 if learned else 0.0


def own_confidence(features: Floats, belief: Belief) -> Floats:
    """N, D + 1."""
    scores = np.einsum("ndc,c->nd", features, belief[:FEATURES])
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def influenced(
    confidence: Floats, motion: Motion, friends: Ints, influence: float, constants: Constants
) -> Floats:
    """Nishida's equation 11, in which those who walk and seem decided have a vote."""
    if not constants.herding or confidence.shape[1] == 1:
        return confidence
    crowd = Crowd.at(motion.positions, constants)
    crowd.velocity[:, :, 0] = motion.velocity
    crowd.goal[:] = np.where(motion.speed > DECIDED_SPEED, confidence.argmax(axis=1), NO_GOAL)
    unsure = np.maximum(
        np.exp(-motion.age / UNSURE_TIME), 1 - np.minimum(motion.speed / UNSURE_SPEED, 1)
    )
    openness = np.maximum(unsure, COMPANION_OPENNESS * (friends[:, 0] >= 0))
    choices = herding.Choices.of(confidence, min(max(influence, 0), 1.0) * openness, friends)
    near = find_neighbours(motion.positions, crowd.present, constants.social_distance + 2)
    herding.weigh_destinations(crowd, choices, near, constants)
    return choices.probability
