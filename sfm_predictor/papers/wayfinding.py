"""The routes layer: the velocity that a person would walk at if nobody else were there."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import kernel
from sfm_predictor.papers.crowd import NO_GOAL, Crowd
from sfm_predictor.scene.routes import Routes, route
from sfm_predictor.scene.walls import Walls

# A person this close to their destination has reached it.
ARRIVAL_DISTANCE = 0.5


class Courses(NamedTuple):
    velocity: Floats  # N, 2: desired
    to_go: Floats  # N: the walking distance to the destination, or infinity


def courses(crowd: Crowd, routes: Routes, walls: Walls) -> Courses:
    """Those with no destination keep to their plan."""
    course = Courses(crowd.plan.copy(), np.full(len(crowd.goal), np.inf))
    _head_for_goals(crowd, routes, walls, course)
    return course


@kernel
def _head_for_goals(crowd: Crowd, routes: Routes, walls: Walls, course: Courses) -> None:
    for i in range(len(crowd.goal)):
        if crowd.present[i] and crowd.goal[i] != NO_GOAL:
            x, y = crowd.position[i, 0], crowd.position[i, 1]
            distance, along_x, along_y = route(routes, walls, crowd.goal[i], x, y)
            speed = crowd.speed[i] * min(distance / ARRIVAL_DISTANCE, 1.0)
            course.velocity[i, 0], course.velocity[i, 1] = speed * along_x, speed * along_y
            course.to_go[i] = distance
