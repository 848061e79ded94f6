"""The robot, as people meet it."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D

# The gap that people like to leave between their centre and a robot's edge.
BERTH = 0.5
# With no plan, a robot is taken to keep its velocity for this many seconds.
COASTING = 3.0
# It counts as moving for this many seconds after it last drove or turned this much.
MOVING_TIME, MOVING_DISTANCE, MOVING_ANGLE = 4.0, 0.2, 0.15


class Robot(NamedTuple):
    """A robot's plan. In training each person meets a robot of their own, so there are R."""

    times: Floats  # M: seconds ahead
    paths: Vectors  # R, M
    radius: float
    reaction: float

    def at(self, times: Floats) -> Vectors:
        """Each robot's place at each time. Before its plan starts and after it ends, it stands."""
        share, before = np.modf(np.interp(times, self.times, np.arange(len(self.times))))
        earlier, later = (self.paths.take(before.astype(int) + k, 1, mode="clip") for k in (0, 1))
        return earlier + share * (later - earlier)


class Movement:
    """Whether the robot, and so its sensors, has moved of late."""

    def __init__(self) -> None:
        self._rested_at: Pose2D | None = None
        self._moved = -math.inf

    def note(self, stamp: float, pose: Pose2D) -> None:
        rest = self._rested_at = self._rested_at or pose
        turned = abs(math.remainder(pose.yaw - rest.yaw, math.tau))
        if math.dist(pose[:2], rest[:2]) > MOVING_DISTANCE or turned > MOVING_ANGLE:
            self._rested_at, self._moved = pose, stamp

    def place_if_moving(self, stamp: float) -> Floats | None:
        moving = abs(stamp - self._moved) < MOVING_TIME
        return self._rested_at.position if self._rested_at and moving else None


def coasting(position: Floats, velocity: Floats) -> Floats:
    return np.array([[0, *position], [COASTING, *(position + COASTING * velocity)]])
