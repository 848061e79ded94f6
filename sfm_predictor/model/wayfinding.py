"""The routes layer: the velocity that a person would walk at if nobody else were there."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import kernel
from sfm_predictor.model.crowd import NO_GOAL, Crowd
from sfm_predictor.scene.routes import Routes, route
from sfm_predictor.scene.walls import Walls

# A person this close to their destination has reached it.
ARRIVAL_DISTANCE = 0.5


@kernel
def courses(crowd: Crowd, routes: Routes, walls: Walls) -> Floats:
    """N, 3: vx, vy and the distance still to go."""
    result = np.zeros((len(crowd.goal), 3))
    for i in range(len(result)):
        if crowd.present[i] and crowd.goal[i] != NO_GOAL:
            x, y = crowd.position[i, 0, 0], crowd.position[i, 1, 0]
            distance, along_x, along_y = route(routes, walls, crowd.goal[i], x, y)
            speed = crowd.speed[i] * min(distance / ARRIVAL_DISTANCE, 1.0)
            result[i, 0], result[i, 1], result[i, 2] = speed * along_x, speed * along_y, distance
        else:
            result[i, 0], result[i, 1] = crowd.plan[i, 0, 0], crowd.plan[i, 1, 0]
            result[i, 2] = np.inf
    return result
