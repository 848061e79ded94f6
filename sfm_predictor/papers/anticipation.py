"""Forces from a coming collision, which unlike repulsion by distance suit a forecast."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.inference.rollout.force import REACTION_TIME, sidestep
from sfm_predictor.papers.crowd import Crowd
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, room_at
from sfm_predictor.settings.presets import Constants

# Metres from a wall at which an approach should have ended.
WALL_DISTANCE = 0.25


@kernel
def anticipate_people(crowd: Crowd, near: Neighbours, constants: Constants) -> None:
    """In single precision, which seeded simulations rest on."""
    position, velocity, single = crowd.position, crowd.velocity, np.float32
    gap, horizon = single(constants.passing_distance), single(constants.anticipation_time)
    for i in range(len(position)):
        total_x = total_y = single(0)
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            dx, dy = position[i, 0] - position[j, 0], position[i, 1] - position[j, 1]
            wx = single(velocity[i, 0]) - single(velocity[j, 0])
            wy = single(velocity[i, 1]) - single(velocity[j, 1])
            x, y = sidestep(single(dx), single(dy), wx, wy, gap, horizon)
            total_x, total_y = total_x + x, total_y + y
        crowd.acceleration[i, 0] += constants.anticipation * total_x
        crowd.acceleration[i, 1] += constants.anticipation * total_y


@kernel
def make_way(
    crowd: Crowd, at: Floats, velocity: Floats, gap: float, gain: float, constants: Constants
) -> None:
    """The same, for a robot."""
    for i in range(len(crowd.position)):
        dx, dy = crowd.position[i, 0] - at[0], crowd.position[i, 1] - at[1]
        wx, wy = crowd.velocity[i, 0] - velocity[0], crowd.velocity[i, 1] - velocity[1]
        x, y = sidestep(dx, dy, wx, wy, gap, constants.anticipation_time)
        crowd.acceleration[i, 0] += gain * x
        crowd.acceleration[i, 1] += gain * y


@kernel
def anticipate_walls(crowd: Crowd, walls: Walls, gain: float) -> None:
    """Brakes the approach to a wall that is less than half a second away."""
    for i in range(len(crowd.position)):
        x, y = crowd.position[i, 0], crowd.position[i, 1]
        vx, vy = crowd.velocity[i, 0], crowd.velocity[i, 1]
        safe_speed = max(room_at(walls, x, y) - WALL_DISTANCE, 0.0) / (2 * REACTION_TIME)
        if vx * vx + vy * vy <= safe_speed**2:
            continue
        distance, away_x, away_y = nearest_wall(walls, x, y)
        approach = -(vx * away_x + vy * away_y)
        excess = approach - max(distance - WALL_DISTANCE, 0.0) / (2 * REACTION_TIME)
        if excess <= 0:
            continue
        to_x, to_y = x + 3 * REACTION_TIME * vx, y + 3 * REACTION_TIME * vy
        width = min(WALL_DISTANCE, max(distance / 2, walls.margin))
        if free_length(walls, x, y, to_x, to_y, width) == FAR:  # they will clear it
            continue
        push = min(gain, 1 / REACTION_TIME) * excess
        crowd.acceleration[i, 0] += push * away_x
        crowd.acceleration[i, 1] += push * away_y
