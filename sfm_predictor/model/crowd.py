"""The state that the engine's layers read and write."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.settings.presets import Constants

NO_GOAL = NOBODY = -1
# The best path and the first mode, which everyone takes together. The rest are alternatives.
JOINT_FUTURES = 2
# Below this speed a velocity has no direction to speak of.
AT_REST = 0.1


class Crowd(NamedTuple):
    """N people, each in F futures.

    Future 0 is the one that others see and react to, and the only one in a simulation. Futures
    come last in each array, so that loops over them vectorise. The preferred velocity is
    `plan + steering`: a forecast infers the plan, and the layers supply the steering.
    """

    position: Floats  # N, 2, F
    velocity: Floats  # N, 2, F
    acceleration: Floats  # N, 2, F: the sum of the forces of this step
    plan: Floats  # N, 2, F
    steering: Floats  # N, 2
    goal: Ints  # N: a destination, or NO_GOAL
    speed: Floats  # N: desired
    top_speed: Floats
    relaxation: Floats
    radius: Floats
    mass: Floats
    group: Ints  # shared by those who walk together
    present: Bools
    scripted: Bools  # others react to them, and they are never pushed

    @classmethod
    def at(cls, positions: Floats, constants: Constants, futures: int = 1) -> "Crowd":
        """People of average build, at rest, with nowhere to go."""
        count = len(positions)
        return cls(
            position=np.repeat(positions[:, :, None], futures, axis=2),
            velocity=np.zeros((count, 2, futures)),
            acceleration=np.zeros((count, 2, futures)),
            plan=np.zeros((count, 2, futures)),
            steering=np.zeros((count, 2)),
            goal=np.full(count, NO_GOAL),
            speed=np.full(count, (constants.speed_min + constants.speed_max) / 2),
            top_speed=np.full(count, np.inf),
            relaxation=np.full(count, constants.relaxation),
            radius=np.full(count, (constants.radius_min + constants.radius_max) / 2),
            mass=np.full(count, (constants.mass_min + constants.mass_max) / 2),
            group=np.arange(count),
            present=np.ones(count, bool),
            scripted=np.zeros(count, bool),
        )
