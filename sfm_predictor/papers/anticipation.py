"""Forces from a coming collision, which unlike repulsion by distance suit a forecast."""

import numpy as np

from sfm_predictor.base.arrays import Structs
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.base.vectors import dot, scaled
from sfm_predictor.inference.rollout.force import sidestep
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall
from sfm_predictor.settings.presets import Constants

# Metres from a wall at which an approach should have ended, and the seconds that braking takes.
WALL_DISTANCE, BRAKING_TIME = 0.25, 0.5


@kernel
def anticipate_people(crowd: Structs, near: Neighbours, constants: Constants) -> None:
    """The push from other people, in single precision, which seeded simulations rest on."""
    gap, horizon = np.float32(constants.passing_distance), np.float32(constants.anticipation_time)
    for i, one in enumerate(crowd):
        total_x = total_y = np.float32(0)
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            offset = np.complex64(one["position"] - crowd[j]["position"])
            closing = np.complex64(one["velocity"]) - np.complex64(crowd[j]["velocity"])
            x, y = sidestep(offset.real, offset.imag, closing.real, closing.imag, gap, horizon)
            total_x, total_y = total_x + x, total_y + y
        one["acceleration"] += scaled(complex(total_x, total_y), constants.anticipation)


@kernel
def make_way(
    crowd: Structs, at: complex, velocity: complex, gap: float, gain: float, horizon: float
) -> None:
    """The push from a robot."""
    for one in crowd:
        offset, closing = one["position"] - at, one["velocity"] - velocity
        x, y = sidestep(offset.real, offset.imag, closing.real, closing.imag, gap, horizon)
        one["acceleration"] += scaled(complex(x, y), gain)


@kernel
def anticipate_walls(crowd: Structs, walls: Walls, gain: float) -> None:
    """Brakes the approach to a wall that is less than half a second away."""
    for one in crowd:
        at, velocity = one["position"], one["velocity"]
        distance, x, y = nearest_wall(walls, at.real, at.imag)
        approach = -dot(velocity, complex(x, y))
        excess = approach - max(distance - WALL_DISTANCE, 0.0) / BRAKING_TIME
        to = at + scaled(velocity, 1.5 * BRAKING_TIME)
        width = min(WALL_DISTANCE, max(distance / 2, walls.margin))
        if excess > 0 and free_length(walls, at.real, at.imag, to.real, to.imag, width) < FAR:
            one["acceleration"] += scaled(complex(x, y), min(gain, 2 / BRAKING_TIME) * excess)
