"""Tells who is on another floor than the robot, such as a gallery above it."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.roles import LIDAR_ROBOT, Roles
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.detections import Detection

# Metres from the robot's frame to someone on its floor. A tracker may give the head or the feet,
# and the frame may be at a legged robot's hips or, in lidar odometry, on a mast.
ABOVE, BELOW, BELOW_A_LIDAR = 2.0, 1.0, 2.0
# Both grow with the distance, by the slope of a wheelchair ramp.
RAMP = 1 / 12


class Heights:
    """Of one sensor."""

    def __init__(self, topic: str, faults: Faults, tree: TransformBuffer, roles: Roles) -> None:
        self._topic, self._faults, self._tree, self._roles = topic, faults, tree, roles
        self._values: set[float] = set()

    def on_other_floors(self, people: list[Detection], places: Floats) -> list[int]:
        """Their rows: none, if in doubt. `places` are in the tracking frame."""
        if rows := self._rows([one.position[2] * one.true_z for one in people], places):
            self._faults.dropped["on another floor"] += len(rows)
        cause = "as they are far above or below the robot: check the transforms' z"
        self._faults.tally(self._topic, cause, len(rows), len(people))
        return rows

    def _rows(self, given: list[float], places: Floats) -> list[int]:
        # A tracker that works in the plane gives everyone one z, which says nothing.
        if len(self._values) < 2:
            self._values.update(given)
        if len(self._values) < 2:
            return []
        try:
            robot = self._tree.lookup(self._roles.frame, self._roles.robot, None)
        except TransformError:
            return []
        offsets = places - robot[:3, 3]
        # The robot may stand on a slope that others share, or pitch while they stay level.
        outside = self._outside(offsets) & self._outside(offsets @ robot[:3, :3])
        return [row for row in np.flatnonzero(outside).tolist() if given[row]]

    def _outside(self, offsets: Floats) -> Bools:
        x, y, z = offsets.T
        below = BELOW_A_LIDAR if self._roles.robot == LIDAR_ROBOT else BELOW
        return np.asarray(np.maximum(z - ABOVE, -z - below) > RAMP * np.hypot(x, y))
