"""The robot: where it has been, and where it is going."""

import bisect
import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.base.vectors import as_points, as_vectors

# The gap that people like to leave between their centre and a robot's edge.
BERTH = 0.5
# With no plan, a robot is taken to keep the velocity of its last seconds, for this many more.
VELOCITY_TIME, COASTING = 0.6, 3.0
# It counts as moving for this many seconds after it last drove or turned this much.
MOVING_TIME, MOVING_DISTANCE, MOVING_ANGLE = 4.0, 0.2, 0.15
# Seconds: the most between two poses that are joined by a line, and between stamps that are one.
LONGEST_GAP, SAME_STAMP = 2.0, 1e-3
# A step of these metres, and as many more for each second, is a jump in localisation.
LONGEST_STEP, FASTEST_ROBOT = 0.2, 15.0
# A track that grows keeps this many poses.
KEPT_POSES = 1000
# A robot this many metres from its planner's path has given it up.
OFF_PATH = 1.5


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


class RobotTrack(NamedTuple):
    """The robot's poses, in a recording or up to now."""

    rows: Floats = np.zeros((0, 4))  # t, x, y and perhaps the yaw, in order of time

    def extended(self, stamp: float, pose: Pose2D) -> "RobotTrack":
        """The track with a newest pose. It starts anew at a jump, which is no motion."""
        rows = self._between(-math.inf, stamp - SAME_STAMP)[-KEPT_POSES:]
        if len(rows):
            then, x, y, _ = rows[-1]
            if math.dist((x, y), pose[:2]) > LONGEST_STEP + FASTEST_ROBOT * (stamp - then):
                rows = rows[:0]
        return RobotTrack(np.vstack([rows, [stamp, *pose]]))

    def poses(self, times: Floats) -> Floats:
        """The columns after t at each time, or NaN where they are not known."""
        first, last = times.min(initial=math.inf), times.max(initial=-math.inf)
        stamps, *columns = self._between(first - LONGEST_GAP, last + LONGEST_GAP).T
        if not len(stamps):
            return np.full((*times.shape, len(columns)), np.nan)
        ends = np.concatenate([[-np.inf], stamps, [np.inf]])
        after = ends.searchsorted(times - SAME_STAMP)
        joined = ends[after] - ends[after - 1] < LONGEST_GAP + SAME_STAMP
        poses = np.stack([np.interp(times, stamps, one) for one in columns], axis=-1)
        poses[~joined & (ends[after] - times > SAME_STAMP)] = np.nan
        return poses

    def at(self, times: Floats) -> Vectors:
        return as_vectors(self.poses(times)[..., :2])

    def planned(self, stamps: Floats, ahead: Floats) -> Vectors:
        """Stamps, ahead. It keeps its velocity, since its true future would give people's away."""
        now, before = self.at(np.array([stamps, stamps - VELOCITY_TIME]))
        velocities = np.where(np.isnan(before), 0, now - before) / VELOCITY_TIME
        return now[:, None] + velocities[:, None] * np.minimum(ahead, COASTING)

    def plan(self, stamp: float) -> Floats | None:
        """The same for one stamp, as rows of seconds ahead, x and y."""
        ahead = np.array([0, COASTING])
        (places,) = as_points(self.planned(np.array([stamp]), ahead))
        return np.column_stack([ahead, places]) if np.isfinite(places).all() else None

    def place_if_moving(self, stamp: float) -> Floats | None:
        """Where the robot is, if it has moved of late, and its sensors with it."""
        recent = self._between(stamp - MOVING_TIME, stamp)[:, 1:]
        moves = recent - recent[-1:]
        turned = (np.cos(moves[:, 2:]) < math.cos(MOVING_ANGLE)).any()
        return recent[-1, :2] if turned or (norm(moves) > MOVING_DISTANCE).any() else None

    def _between(self, first: float, last: float) -> Floats:
        stamps = self.rows[:, 0]  # `searchsorted` would copy them all
        return self.rows[bisect.bisect_left(stamps, first) : bisect.bisect(stamps, last)]


def along(path: Floats, here: Floats, speed: float) -> Floats | None:
    """The rest of a planner's path, timed. None if the robot is not on it."""
    moves = np.diff(path, axis=0, append=path[-1:])
    shares = (((here - path) * moves).sum(axis=1) / (norm(moves) ** 2 + 1e-12)).clip(0, 1)
    distances = norm(path + shares[:, None] * moves - here)
    if distances.min(initial=OFF_PATH) >= OFF_PATH:
        return None
    ahead = np.vstack([here, path[distances.argmin() + 1 :]])
    return np.column_stack([np.r_[0, norm(np.diff(ahead, axis=0)).cumsum()] / speed, ahead])
