"""Where the robot is and where it is going, from the transforms and its planner's path."""

import math
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, vector
from sfm_predictor.scene.robot import MOVING_TIME, Movement, coasting

PATH_TYPE = "nav_msgs/msg/Path"
# A robot this far from its path has given it up.
OFF_PATH = 1.5
# Its velocity is read from poses up to this many seconds apart, and smoothed over this many.
POSE_GAP, VELOCITY_SMOOTHING = 2.0, 0.3
# m/s. Anything faster is a jump in localisation.
FASTEST_ROBOT = 15.0


class RobotState:
    """The robot's last pose, its velocity and its planner's last path."""

    def __init__(self, movement: Movement) -> None:
        self.pose: Pose2D | None = None
        self.path_frame = ""
        self._stamp, self._path_stamp, self._movement = 0, 0, movement
        self._velocity, self._path = np.zeros(2), np.zeros((0, 2))

    def update(self, stamp: int, pose: Pose2D | None) -> None:
        elapsed = (stamp - self._stamp) / NANOSECONDS
        if -1 < elapsed <= 0:
            return
        if pose is not None:
            if self.pose is not None and 0 < elapsed < POSE_GAP:
                velocity = (pose.position - self.pose.position) / elapsed
                if norm(velocity) < FASTEST_ROBOT:
                    self._velocity += (velocity - self._velocity) * (
                        1 - math.exp(-elapsed / VELOCITY_SMOOTHING)
                    )
            self._movement.note(stamp / NANOSECONDS, pose)
        self._stamp, self.pose = stamp, pose

    def follow(self, message: Any) -> None:
        points = np.array([vector(one)[:2] for one in message.poses]).reshape(-1, 2)
        self._path, self._path_stamp = points[np.isfinite(points).all(axis=1)], self._stamp
        self.path_frame = header_of(message)[1]

    def plan(self, from_path_frame: Pose2D | None, speed: float) -> Floats | None:
        """Where it will be, as rows of seconds ahead, x and y."""
        if self.pose is None:
            return None
        here = self.pose.position
        # Planners do not withdraw a path, so an old one lapses when the robot rests.
        moving = self._movement.place_if_moving(self._stamp / NANOSECONDS) is not None
        current = moving or abs(self._stamp - self._path_stamp) < MOVING_TIME * NANOSECONDS
        if from_path_frame is not None and current:
            plan = along(from_path_frame.apply(self._path), here, speed)
            if plan is not None:
                return plan
        return coasting(here, self._velocity)


def along(path: Floats, here: Floats, speed: float) -> Floats | None:
    """The rest of a path, timed. None if the robot is not on it."""
    moves = np.diff(path, axis=0, append=path[-1:])
    shares = (((here - path) * moves).sum(axis=1) / (norm(moves) ** 2 + 1e-12)).clip(0, 1)
    distances = norm(path + shares[:, None] * moves - here)
    if distances.min(initial=OFF_PATH) >= OFF_PATH:
        return None
    ahead = np.vstack([here, path[distances.argmin() + 1 :]])
    return np.column_stack([np.r_[0, norm(np.diff(ahead, axis=0)).cumsum()] / speed, ahead])
