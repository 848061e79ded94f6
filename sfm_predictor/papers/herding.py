"""The destinations layer (Nishida): own confidence, swayed by where others are going."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.jit import allocating
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.inference.plan.destinations import influence_weight
from sfm_predictor.papers.crowd import AT_REST, NO_GOAL, Crowd
from sfm_predictor.papers.wayfinding import Courses
from sfm_predictor.scene.routes import Routes, route
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants

# This far beyond `social_distance`, a person's weight is below 0.3 %.
INFLUENCE_MARGIN = 6.0
# The undecided have to choose once the point between their two options, or a wall, is this near.
DECIDING_DISTANCE = 1.0


class Choices(NamedTuple):
    confidence: Floats  # N, D: x in the paper
    influence: Floats  # N: alpha
    friends: Ints  # N, any number: rows of the crowd, padded with NOBODY
    probability: Floats  # N, D: p
    rival: Ints  # N: the runner-up while the choice is open, else NO_GOAL
    resolved: Bools  # N: has hesitated for as long as was possible

    @classmethod
    def of(cls, confidence: Floats, influence: Floats, friends: Ints) -> "Choices":
        count = len(confidence)
        return cls(
            confidence,
            influence,
            friends,
            confidence.copy(),
            np.full(count, NO_GOAL),
            np.zeros(count, bool),
        )


@allocating
def weigh_destinations(
    crowd: Crowd, choices: Choices, near: Neighbours, constants: Constants
) -> None:
    """Equations 11, 14 and 15, from the choices as they stood."""
    position, goals = crowd.position, choices.confidence.shape[1]
    votes = np.zeros(goals)
    for i in range(len(position)):
        facing_x, facing_y = crowd.velocity[i, 0], crowd.velocity[i, 1]
        if math.hypot(facing_x, facing_y) < AT_REST:
            facing_x, facing_y = crowd.steering[i, 0], crowd.steering[i, 1]
        total = 0.0
        for goal in range(goals):
            votes[goal] = 0.0
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            if crowd.goal[j] != NO_GOAL and choices.rival[j] == NO_GOAL:
                offset = complex(position[j, 0] - position[i, 0], position[j, 1] - position[i, 1])
                vote = influence_weight(offset, complex(facing_x, facing_y), constants)
                for friend in choices.friends[i]:
                    vote *= constants.familiarity if friend == j else 1.0
                votes[crowd.goal[j]] += vote
                total += vote
        social = constants.herding * choices.influence[i] / total if total > 0 else 0.0
        for goal in range(goals):
            own = (1 - social * total) * choices.confidence[i, goal]
            choices.probability[i, goal] = own + social * votes[goal]


@allocating
def choose_destinations(
    crowd: Crowd, choices: Choices, routes: Routes, walls: Walls, constants: Constants
) -> None:
    """Equation 10, among the destinations that each person can reach."""
    chance = choices.probability
    for i in range(len(chance)):
        if crowd.goal[i] == NO_GOAL or crowd.scripted[i]:
            continue
        best, second = crowd.goal[i], NO_GOAL
        for goal in range(chance.shape[1]):
            if goal == crowd.goal[i] or chance[i, goal] <= max(
                chance[i, best] - constants.indecision, 0.0
            ):
                continue
            if route(routes, walls, goal, crowd.position[i, 0], crowd.position[i, 1])[0] == FAR:
                continue
            if chance[i, goal] > chance[i, best]:
                best, second = goal, best
            elif second == NO_GOAL or chance[i, goal] > chance[i, second]:
                second = goal
        torn = second != NO_GOAL and chance[i, best] - chance[i, second] < constants.indecision
        crowd.goal[i] = best
        choices.rival[i] = second if torn and not choices.resolved[i] else NO_GOAL


@allocating
def hesitate(crowd: Crowd, choices: Choices, course: Courses, routes: Routes, walls: Walls) -> None:
    """Turn the course of the undecided to the point midway between their two options."""
    for i in range(len(crowd.goal)):
        if choices.rival[i] == NO_GOAL or not crowd.present[i]:
            continue
        x, y = crowd.position[i, 0], crowd.position[i, 1]
        dx = dy = 0.0
        for goal in (crowd.goal[i], choices.rival[i]):
            distance, along_x, along_y = route(routes, walls, goal, x, y)
            dx, dy = dx + distance * along_x / 2, dy + distance * along_y / 2
        length = math.hypot(dx, dy)
        if (
            min(length, free_length(walls, x, y, x + dx, y + dy, walls.margin / 2))
            < DECIDING_DISTANCE
        ):
            choices.resolved[i], choices.rival[i] = True, NO_GOAL
        else:
            course.velocity[i, 0], course.velocity[i, 1] = (
                crowd.speed[i] * dx / length,
                crowd.speed[i] * dy / length,
            )
