"""The state that the engine's layers read and write. A crowd is an array of `WALKER`."""

import numpy as np

from sfm_predictor.base.arrays import Structs, Vectors
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.forecast import FREE_WALK
from sfm_predictor.settings.presets import Constants

NO_GOAL = -1
# Below this speed a velocity has no direction to speak of.
AT_REST = 0.1
RIGHT, FORWARD, LEFT = -1, 0, 1
_FIELDS = [
    ("position", complex),
    ("velocity", complex),
    ("acceleration", complex),  # the sum of the forces of this step
    ("plan", complex),  # a script's velocity, or in a forecast the inferred one
    ("steering", complex),  # what the layers add to the plan, to make the preferred velocity
    ("course", complex),  # the desired velocity, which each layer refines
    ("speed", float),  # desired
    ("relaxation", float),
    ("radius", float),
    ("mass", float),
    ("group", int),  # shared by those who walk together
    ("goal", int),  # a destination, or NO_GOAL
    ("to_go", float),  # the walking distance to it, or infinity
    ("influence", float),  # Nishida's alpha
    ("rival", int),  # the runner-up while the choice of goal is open, else NO_GOAL
    ("independence", float),  # Zainuddin's D
    ("utility_threshold", float),
    ("excitement", float),
    ("lane", int),  # RIGHT, FORWARD or LEFT
    ("target", int),  # whom they attend to, or NOBODY
    ("intention", int),
    ("behaviour", int),  # differs when someone wants to overtake and cannot
    ("side", int),  # on which they pass the target: RIGHT, LEFT, or 0 if not chosen
    ("frustration", float),
    ("resolved", bool),  # has hesitated between two goals for as long as was possible
    ("present", bool),
    ("scripted", bool),  # others react to them, and they are never pushed
]
WALKER = np.dtype(_FIELDS, align=True)


def usual_traits(constants: Constants) -> dict[str, tuple[float, float]]:
    """The least and most of each personal value, in the order in which a simulation draws them."""
    return {
        "radius": (constants.radius_min, constants.radius_max),
        "mass": (constants.mass_min, constants.mass_max),
        "speed": (constants.speed_min, constants.speed_max),
        "relaxation": (constants.relaxation, constants.relaxation),
        "influence": (constants.influence, constants.influence),
        "independence": (1, 1),
        "utility_threshold": (constants.utility_threshold, constants.utility_threshold),
    }


def crowd_at(positions: Vectors, constants: Constants) -> Structs:
    """People of average build, at rest, with nowhere to go."""
    crowd = np.zeros(len(positions), WALKER)
    crowd["position"], crowd["group"], crowd["present"] = positions, np.arange(len(crowd)), True
    crowd["goal"], crowd["rival"], crowd["to_go"] = NO_GOAL, NO_GOAL, np.inf
    crowd["target"], crowd["intention"], crowd["behaviour"] = NOBODY, FREE_WALK, FREE_WALK
    for name, (least, most) in usual_traits(constants).items():
        crowd[name] = (least + most) / 2
    return crowd
