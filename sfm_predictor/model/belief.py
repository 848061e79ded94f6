"""A belief over each person's destination, from how their motion fits the routes."""

import math

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.jit import kernel
from sfm_predictor.scene.routes import Routes, route
from sfm_predictor.scene.walls import Walls

CONCENTRATION = 4.0


@kernel
def beliefs(positions: Floats, velocities: Floats, routes: Routes, walls: Walls) -> Floats:
    """N, D. What a row lacks of 1 is "elsewhere", which fits any heading moderately."""
    result = np.zeros((len(positions), len(routes.goals)))
    for n in range(len(positions)):
        vx, vy = velocities[n, 0], velocities[n, 1]
        total = math.exp(CONCENTRATION * math.hypot(vx, vy) / 2)
        for goal in range(len(routes.goals)):
            _, x, y = route(routes, walls, goal, positions[n, 0], positions[n, 1])
            result[n, goal] = math.exp(CONCENTRATION * (vx * x + vy * y))
            total += result[n, goal]
        for goal in range(len(routes.goals)):
            result[n, goal] /= total
    return result
