"""Tells who is on another floor than the robot, such as a gallery above it."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.messages.frames.roles import LIDAR_ROBOT, Roles
from sfm_predictor.messages.frames.transforms import TransformError

# Metres from the robot's frame to someone on its floor. A tracker may give the head or the feet,
# and the frame may be at a legged robot's hips or, in lidar odometry, on a mast.
ABOVE, BELOW, BELOW_A_LIDAR = 2.0, 1.0, 2.0
# Both grow with the distance, by the slope of a wheelchair ramp.
RAMP = 1 / 12


def on_other_floors(places: Floats, roles: Roles) -> Bools:
    """Which of these x, y and z in `roles.frame` are: none, if the robot's pose is unknown."""
    try:
        robot = roles.tree.lookup(roles.frame, roles.robot, None)
    except TransformError:
        return np.zeros(len(places), bool)
    # The robot may stand on a slope that others share, or pitch while they stay level.
    offsets = places - robot[:3, 3]
    x, y, z = np.array([offsets, offsets @ robot[:3, :3]]).T
    below = BELOW_A_LIDAR if roles.robot == LIDAR_ROBOT else BELOW
    return np.asarray((np.maximum(z - ABOVE, -z - below) > RAMP * np.hypot(x, y)).all(axis=1))
