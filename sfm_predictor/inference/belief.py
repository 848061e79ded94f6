"""A belief over each person's destination, with room for "elsewhere".

It is worked out afresh from the last seconds of the track, so it is free to change.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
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
SETTLING_TIME = 240.0
CLUES = len(Belief._fields) - 1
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
) = range(CLUES)


class Goals(NamedTuple):
    routes: Routes
    names: tuple[str, ...]
    shares: Floats  # of past visits
    learned: bool


@lean
def gather_clues(
    motion: Motion,
    precedents: Precedents,
    routes: Routes,
    walls: Walls,
    shares: Floats,
    learned: bool,
    clues: Floats,
) -> None:
    """Fills N, D + 1, CLUES, in the order of `Belief`. The last option is "elsewhere"."""
    goals = len(routes.goals)
    for n in range(len(clues) if goals else 0):
        x, y, pace = motion.positions[n, 0], motion.positions[n, 1], min(motion.speed[n], 1.0)
        now, earlier = motion.strides[n, 0], motion.strides[n, 2]
        turn = math.tanh(
            4 * (earlier[0] * now[1] - earlier[1] * now[0]) / (1 + (2 * motion.jitter[n]) ** 2)
        )
        slowing = math.tanh(math.hypot(earlier[0], earlier[1]) - motion.speed[n])
        dx = dy = 0.0
        for k in range(min(int(motion.age[n] / STRIDE + 0.5), STRIDES)):
            dx, dy = dx + STRIDE * motion.strides[n, k, 0], dy + STRIDE * motion.strides[n, k, 1]
        for goal in range(goals):
            distance, along_x, along_y = rough_route(routes, walls, goal, x, y)
            before = rough_route(routes, walls, goal, x - dx, y - dy)[0]
            facing = along_x * motion.heading[n, 0] + along_y * motion.heading[n, 1]
            clues[n, goal, HEADING] = (
                pace * math.sqrt(max(1.005 - facing, 0.0)) if distance < FAR else 3.0
            )
            clues[n, goal, TURNING] = turn * (
                motion.heading[n, 0] * along_y - motion.heading[n, 1] * along_x
            )
            if max(before, distance) < FAR:
                clues[n, goal, DETOUR] = math.log(
                    1 + max(math.hypot(dx, dy) - before + distance, 0.0)
                )
            clues[n, goal, DISTANCE] = math.log(min(distance, 100.0) / 5 + 0.1)
            aside = math.sqrt(max(1 - facing**2, 0.0)) if facing > 0 else 1.0
            clues[n, goal, MISS] = pace * math.log(0.5 + aside * min(distance, 30.0))
            clues[n, goal, SLOWING] = slowing * clues[n, goal, DISTANCE]
            clues[n, goal, POPULARITY] = math.log(shares[goal] + 0.01)
        for m in range(PRECEDENTS):
            if math.isnan(precedents.endings[n, m, 0]):
                continue
            end_x, end_y = x + precedents.endings[n, m, 0], y + precedents.endings[n, m, 1]
            chosen, nearest = goals, VOTING_DISTANCE**2
            for goal in range(goals):
                apart = (routes.goals[goal, 0] - end_x) ** 2 + (routes.goals[goal, 1] - end_y) ** 2
                if apart < nearest:
                    chosen, nearest = goal, apart
            unlike = 1.0
            for part in range(len(_VOTE_SCALES)):
                dx, dy = (
                    precedents.differences[n, m, 2 * part],
                    precedents.differences[n, m, 2 * part + 1],
                )
                along, across = along_and_across(motion.heading, n, dx, dy)
                unlike += (along / _VOTE_SCALES[part, 0]) ** 2 + (
                    across / _VOTE_SCALES[part, 1]
                ) ** 2
            # Of the newest records only the short walks have ended, so they are a biased sample.
            settled = min(precedents.ago[n, m] / SETTLING_TIME, 1.0)
            clues[n, chosen, VOTES] += (
                settled * (1 + 7 * precedents.same_person[n, m]) * unlike**-1.6
            )
        cast = 0.5
        for option in range(goals + 1):
            cast += clues[n, option, VOTES]
        for option in range(goals + 1):
            votes = clues[n, option, VOTES]
            clues[n, option, VOTES], clues[n, option, MAJORITY] = (
                math.log(1 + votes / FREE_VOTE),
                votes / cast,
            )
        clues[n, goals, ELSEWHERE], clues[n, goals, IF_SLOW] = 1.0, 1 - pace
        clues[n, goals, IF_LEARNED] = 1.0 if learned else 0.0


def own_confidence(clues: Floats, belief: Belief) -> Floats:
    """N, D + 1."""
    scores = np.einsum("ndc,c->nd", clues, belief[:CLUES])
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def swayed(
    confidence: Floats, motion: Motion, friends: Ints, influence: float, constants: Constants
) -> Floats:
    """Nishida's equation 11, in which those who walk and seem decided have a vote."""
    if not constants.herding or confidence.shape[1] == 1:
        return confidence
    crowd = Crowd.at(motion.positions, constants)
    crowd.velocity[:, :, 0] = motion.velocity
    crowd.goal[:] = np.where(motion.speed > 0.3, confidence.argmax(axis=1), NO_GOAL)
    # A walker's own track soon says more than the crowd does, so sway tells only until it has one.
    unsure = np.maximum(np.exp(-motion.age / 0.8), 1 - np.minimum(motion.speed / 0.5, 1))
    openness = np.maximum(unsure, 0.5 * (friends[:, 0] >= 0))
    choices = herding.Choices.of(confidence, min(max(influence, 0), 1.0) * openness, friends)
    near = find_neighbours(motion.positions, crowd.present, constants.social_distance + 2)
    herding.weigh_destinations(crowd, choices, near, constants)
    return choices.probability
