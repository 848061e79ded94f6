"""The routes layer: the velocity that a person would walk at if nobody else were there."""

import math

from sfm_predictor.base.arrays import Struct, Structs
from sfm_predictor.base.jit import helper, inlined, kernel
from sfm_predictor.base.vectors import scaled
from sfm_predictor.papers.crowd import NO_GOAL
from sfm_predictor.scene.routes import Routes, route
from sfm_predictor.scene.walls import Walls, free_length

# A person this close to their destination has reached it.
ARRIVAL_DISTANCE = 0.5


@inlined
def way_to(goal: int, one: Struct, routes: Routes, walls: Walls) -> tuple[float, complex]:
    """The walking distance, which is FAR if the goal is shut off, and the direction to take."""
    distance, x, y = route(routes, walls, goal, one["position"].real, one["position"].imag)
    return distance, complex(x, y)


@helper
def room_along(walls: Walls, start: complex, end: complex) -> float:
    """How far a line runs before it meets a wall. FAR if it meets none."""
    return free_length(walls, start.real, start.imag, end.real, end.imag, walls.margin / 2)


@kernel
def set_courses(crowd: Structs, routes: Routes, walls: Walls) -> None:
    """Those with no destination keep to their plan."""
    for one in crowd:
        one["course"], one["to_go"] = one["plan"], math.inf
        if one["present"] and one["goal"] != NO_GOAL:
            one["to_go"], along = way_to(one["goal"], one, routes, walls)
            one["course"] = scaled(along, one["speed"] * min(one["to_go"] / ARRIVAL_DISTANCE, 1.0))
