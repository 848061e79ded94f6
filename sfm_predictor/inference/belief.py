"""A belief over each person's destination, with room for "elsewhere".

It is worked out afresh from the last seconds of the track, so it is free to change.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.arrays import Floats, Ints
from sfm_predictor.fitted import Belief
from sfm_predictor.jit import kernel
from sfm_predictor.model import herding
from sfm_predictor.model.crowd import NO_GOAL, Crowd
from sfm_predictor.model.neighbours import find_neighbours
from sfm_predictor.presets import Constants
from sfm_predictor.scene.memory import PRECEDENTS, Precedents
from sfm_predictor.scene.routes import Routes, rough_route
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.tracking.motion import STRIDE, STRIDES, Motion

# A precedent votes for the nearest destination this close to where it ended.
VOTING_DISTANCE = 2.0
# With no precedents, every destination has this much of a vote.
FREE_VOTE = 0.03
CLUES = len(Belief._fields) - 1
HEADING, DETOUR, DISTANCE, VOTES, POPULARITY, ELSEWHERE, IF_LEARNED, IF_SLOW = range(CLUES)


class Goals(NamedTuple):
    routes: Routes
    names: tuple[str, ...]
    shares: Floats  # of past visits
    learned: bool


@kernel
def gather_clues(motion: Motion, precedents: Precedents, routes: Routes, walls: Walls, shares: Floats, learned: bool) -> Floats:
    """N, D + 1, CLUES, in the order of `Belief`. The last option is "elsewhere"."""
    goals = len(routes.goals)
    clues = np.zeros((len(motion.speed), goals + 1, CLUES))
    for n in range(len(clues) if goals else 0):
        x, y, pace = motion.positions[n, 0], motion.positions[n, 1], min(motion.speed[n], 1.0)
        dx = dy = 0.0
        for k in range(min(int(motion.age[n] / STRIDE + 0.5), STRIDES)):
            dx, dy = dx + STRIDE * motion.strides[n, k, 0], dy + STRIDE * motion.strides[n, k, 1]
        for goal in range(goals):
            distance, along_x, along_y = rough_route(routes, walls, goal, x, y)
            before = rough_route(routes, walls, goal, x - dx, y - dy)[0]
            facing = along_x * motion.heading[n, 0] + along_y * motion.heading[n, 1]
            clues[n, goal, HEADING] = pace * math.sqrt(max(1.005 - facing, 0.0)) if distance < FAR else 3.0
            if max(before, distance) < FAR:
                clues[n, goal, DETOUR] = math.log(1 + max(math.hypot(dx, dy) - before + distance, 0.0))
            clues[n, goal, DISTANCE] = math.log(min(distance, 100.0) / 5 + 0.1)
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
            unlike = 0.0
            for part in range(8):
                unlike += (8.0 if 2 <= part < 4 else 1.0) * precedents.differences[n, m, part] ** 2
            clues[n, chosen, VOTES] += (1 + 2 * precedents.same_person[n, m]) / (1 + unlike) ** 2
        for option in range(goals + 1):
            clues[n, option, VOTES] = math.log(1 + clues[n, option, VOTES] / FREE_VOTE)
        clues[n, goals, ELSEWHERE], clues[n, goals, IF_SLOW] = 1.0, 1 - pace
        clues[n, goals, IF_LEARNED] = 1.0 if learned else 0.0
    return clues


def own_confidence(clues: Floats, belief: Belief) -> Floats:
    """N, D + 1."""
    scores = np.einsum("ndc,c->nd", clues, belief[:CLUES])
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def swayed(confidence: Floats, motion: Motion, friends: Ints, influence: float, constants: Constants) -> Floats:
    """Nishida's equation 11, in which those who walk and seem decided have a vote."""
    if not constants.herding or confidence.shape[1] == 1:
        return confidence
    crowd = Crowd.at(motion.positions, constants)
    crowd.velocity[:, :, 0] = motion.velocity
    crowd.goal[:] = np.where(motion.speed > 0.3, confidence.argmax(axis=1), NO_GOAL)
    choices = herding.Choices.of(confidence, np.full(len(confidence), min(max(influence, 0), 1.0)), friends)
    near = find_neighbours(motion.positions, crowd.present, constants.social_distance + 2)
    herding.weigh_destinations(crowd, choices, near, constants)
    return choices.probability
