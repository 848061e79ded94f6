"""Where the robot was in a recording, and what could be known of its plan at each time."""

import bisect
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.scene.robot import COASTING, Movement, coasting

# Seconds: over which its velocity is read, and between two poses that are joined by a line.
VELOCITY_TIME, LONGEST_GAP = 0.6, 2.0


class RobotTrack(NamedTuple):
    rows: Floats  # t, x and y, in order of time

    def at(self, times: Floats) -> Vectors:
        """NaN where it is not known."""
        if len(self.rows) < 2 or not times.size:
            return np.full(times.shape, np.nan, complex)
        first, last = (bisect.bisect(self.rows[:, 0], one) for one in (times.min(), times.max()))
        rows = self.rows[max(first - 2, 0) : last + 2]
        stamps = rows[:, 0]
        after = stamps.searchsorted(times - 1e-3).clip(0, len(stamps) - 1)
        between = (
            (times <= stamps[-1]) & (after > 0) & (stamps[after] - stamps[after - 1] < LONGEST_GAP)
        )
        known = between | (np.abs(stamps[after] - times) < 1e-3)
        return np.where(known, np.interp(times, stamps, as_vectors(rows[:, 1:])), np.nan)

    def planned(self, stamps: Floats, ahead: Floats) -> Vectors:
        """Stamps, ahead. It keeps its velocity, since its true future would give people's away."""
        now = self.at(stamps)
        velocities = np.nan_to_num((now - self.at(stamps - VELOCITY_TIME)) / VELOCITY_TIME)
        return now[:, None] + velocities[:, None] * np.minimum(ahead, COASTING)

    def tell(self, movement: Movement, stamp: float) -> None:
        if len(self.rows) and np.isfinite(place := self.at(np.array(stamp))):
            movement.note(stamp, Pose2D(float(place.real), float(place.imag)))

    def plan(self, stamp: float) -> Floats | None:
        now, later = as_points(self.planned(np.array([stamp]), np.arange(2.0)))[0]
        return coasting(now, later - now) if np.isfinite(now).all() else None
