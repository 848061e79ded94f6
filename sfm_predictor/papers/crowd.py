"""The state that the engine's layers read and write."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.settings.presets import Constants

NO_GOAL = -1
# Below this speed a velocity has no direction to speak of.
AT_REST = 0.1


class Crowd(NamedTuple):
    """N people. The preferred velocity is `plan + steering`, and the layers supply the steering."""

    position: Floats  # N, 2
    velocity: Floats  # N, 2
    acceleration: Floats  # N, 2: the sum of the forces of this step
    plan: Floats  # N, 2: a script's velocity, or in a forecast the inferred one
    steering: Floats  # N, 2
    goal: Ints  # N: a destination, or NO_GOAL
    speed: Floats  # N: desired
    relaxation: Floats
    radius: Floats
    mass: Floats
    group: Ints  # shared by those who walk together
    present: Bools
    scripted: Bools  # others react to them, and they are never pushed

    @classmethod
    def at(cls, positions: Floats, constants: Constants) -> "Crowd":
        """People of average build, at rest, with nowhere to go."""
        count = len(positions)
        return cls(
            position=np.array(positions, float),
            velocity=np.zeros((count, 2)),
            acceleration=np.zeros((count, 2)),
            plan=np.zeros((count, 2)),
            steering=np.zeros((count, 2)),
            goal=np.full(count, NO_GOAL),
            speed=np.full(count, (constants.speed_min + constants.speed_max) / 2),
            relaxation=np.full(count, constants.relaxation),
            radius=np.full(count, (constants.radius_min + constants.radius_max) / 2),
            mass=np.full(count, (constants.mass_min + constants.mass_max) / 2),
            group=np.arange(count),
            present=np.ones(count, bool),
            scripted=np.zeros(count, bool),
        )
