"""The destinations layer (Nishida): own confidence, swayed by where others are going."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.jit import allocating, kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.base.vectors import divided, scaled
from sfm_predictor.inference.plan.destinations import influence_weight
from sfm_predictor.papers.crowd import AT_REST, NO_GOAL
from sfm_predictor.papers.wayfinding import room_along, way_to
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.presets import Constants

# This far beyond `social_distance`, a person's weight is below 0.3 %.
INFLUENCE_MARGIN = 6.0
# The undecided have to choose once the point between their two options, or a wall, is this near.
DECIDING_DISTANCE = 1.0


class Choices(NamedTuple):
    confidence: Floats  # N, D: x in the paper
    friends: Ints  # N, any number: rows of the crowd, padded with NOBODY


@allocating
def weigh_destinations(
    crowd: Structs, choices: Choices, near: Neighbours, constants: Constants
) -> Floats:
    """Equations 11, 14 and 15: each one's probability of each goal, from the goals as they are."""
    chances = np.zeros(choices.confidence.shape)
    for i, one in enumerate(crowd):
        facing = one["steering"] if abs(one["velocity"]) < AT_REST else one["velocity"]
        votes, total = chances[i], 0.0
        for j in near.others[near.starts[i] : near.starts[i + 1]]:
            if crowd[j]["goal"] != NO_GOAL and crowd[j]["rival"] == NO_GOAL:
                vote = influence_weight(crowd[j]["position"] - one["position"], facing, constants)
                for friend in choices.friends[i]:
                    vote *= constants.familiarity if friend == j else 1.0
                votes[crowd[j]["goal"]] += vote
                total += vote
        social = constants.herding * one["influence"] / total if total > 0 else 0.0
        for goal, own in enumerate(choices.confidence[i]):
            chances[i, goal] = (1 - social * total) * own + social * votes[goal]
    return chances


@kernel
def choose_destinations(
    crowd: Structs, chances: Floats, routes: Routes, walls: Walls, indecision: float
) -> None:
    """Equation 10, among the destinations that each person can reach."""
    for i, one in enumerate(crowd):
        if one["goal"] == NO_GOAL or one["scripted"]:
            continue
        chance, best, second = chances[i], one["goal"], NO_GOAL
        for goal in range(len(chance)):
            contends = goal != one["goal"] and chance[goal] > max(chance[best] - indecision, 0.0)
            if contends and way_to(goal, one, routes, walls)[0] != FAR:
                if chance[goal] > chance[best]:
                    best, second = goal, best
                elif second == NO_GOAL or chance[goal] > chance[second]:
                    second = goal
        torn = second != NO_GOAL and chance[best] - chance[second] < indecision
        one["goal"], one["rival"] = best, second if torn and not one["resolved"] else NO_GOAL


@kernel
def hesitate(crowd: Structs, routes: Routes, walls: Walls) -> None:
    """Turn the course of the undecided to the point midway between their two options."""
    for one in crowd:
        if one["rival"] == NO_GOAL or not one["present"]:
            continue
        at, midway = one["position"], 0j
        for goal in (one["goal"], one["rival"]):
            distance, along = way_to(goal, one, routes, walls)
            midway += divided(scaled(along, distance), 2)
        if min(abs(midway), room_along(walls, at, at + midway)) < DECIDING_DISTANCE:
            one["resolved"], one["rival"] = True, NO_GOAL
        else:
            one["course"] = divided(scaled(midway, one["speed"]), abs(midway))
