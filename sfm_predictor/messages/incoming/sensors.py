"""What is remembered of each sensor. Several may share a topic, each in its own frame."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import MAX_COORDINATE
from sfm_predictor.messages.frames.roles import LIDAR_ROBOT, Roles
from sfm_predictor.messages.frames.transforms import TransformError
from sfm_predictor.messages.incoming.cameras import YAxis, turned_back
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.floor import on_the_floor
from sfm_predictor.messages.incoming.readings import Readings
from sfm_predictor.messages.incoming.riders import Riders
from sfm_predictor.messages.incoming.scans import Scanner
from sfm_predictor.messages.incoming.survey import Survey
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.tracking.observation import Observation

# The topics that each hold one person are one tracker, with this name.
POSES = "poses"
# Metres from the robot's frame to someone on its floor. A tracker may give the head or the feet,
# and the frame may be at a legged robot's hips or, in lidar odometry, on a mast.
ABOVE, BELOW, BELOW_A_LIDAR = 2.0, 1.0, 2.0
# Both grow with the distance, by the slope of a wheelchair ramp.
RAMP = 1 / 12


class SensorState:
    """All that one sensor's earlier messages have shown."""

    def __init__(self, topic: str, frame: str, roles: Roles) -> None:
        self.topic, self.frame, self._roles, self.heard = topic, frame, roles, 0
        self.source = topic  # or POSES
        self.seen_from = frame  # the frame that its people were last in
        self.overflows = False  # whether its stamps have been seen to, and so are of no use
        self.readings, self._y_axis = Readings(topic, frame, roles.faults), YAxis()
        self.scanner: Scanner | None = None
        self._survey, self._riders = Survey(topic, frame, roles.faults), Riders()
        self._heights: set[float] = set()

    def observe(
        self, people: list[Detection], stamp: int, hold: bool, scale: float
    ) -> tuple[Observation, list[int]]:
        """The people on the robot's floor, in the forecasts' frame, and each one's own stamp."""
        roles, faults = self._roles, self._roles.faults
        # Most people of a message share their stamp and frame, and so one look-up.
        keys = [(one.frame or roles.frame, one.stamp) for one in people]
        found = {key: roles.tree.lookup(roles.frame, *key, hold) for key in dict.fromkeys(keys)}
        matrices = np.array([found[key] for key in keys]).reshape(-1, 4, 4)
        people = [
            turned_back(self._y_axis.pointed_down(one), self.frame, roles.tree) for one in people
        ]
        places, reported = on_the_floor(people, matrices, scale)
        if not (np.abs(places) < MAX_COORDINATE).all():
            raise TransformError(f"the transform from '{keys[0][0]}' to '{roles.frame}' is absurd")
        self._survey.look(people, stamp, places, scale)

        kept = np.flatnonzero(~self._on_other_floors(people, places))
        faults.drop("on another floor", count=len(people) - len(kept))
        cause = "as they are far above or below the robot: check the transforms' z"
        faults.tally(self.topic, cause, len(people) - len(kept), len(people))
        reported = reported[kept]
        if any(one.label for one in people):
            ridden = self._riders.mount(places[kept, :2], reported, stamp / NANOSECONDS)
            kept, reported = np.delete(kept, ridden), np.delete(reported, ridden)
        people, is_one = [people[row] for row in kept.tolist()], self.source == POSES
        ids = [one.id for one in people]
        seen = Observation(
            stamp / NANOSECONDS,
            ids if any(one is not None for one in ids) else None,
            places[kept, :2],
            reported,
            self.source,
            frame="" if is_one else self.frame,
            origin=complex(*matrices[0, :2, 3]) if keys else 0j,
            is_camera=any(one.position[2] for one in people) and not is_one,
        )
        return seen, [one.stamp for one in people]

    def _on_other_floors(self, people: list[Detection], places: Floats) -> Bools:
        """Who is, as on a gallery above the robot. Nobody is, if the robot's pose is unknown."""
        roles, heights = self._roles, [one.position[2] * one.true_z for one in people]
        # A tracker that works in the plane gives everyone one z, which says nothing.
        self._heights.update(heights if len(self._heights) < 2 else ())
        if len(self._heights) < 2 or roles.tree.way(roles.frame, roles.robot) is None:
            return np.zeros(len(people), bool)
        robot = roles.tree.lookup(roles.frame, roles.robot, None)
        # The robot may stand on a slope that others share, or pitch while they stay level.
        offsets = places - robot[:3, 3]
        x, y, z = np.array([offsets, offsets @ robot[:3, :3]]).T
        below = BELOW_A_LIDAR if roles.robot == LIDAR_ROBOT else BELOW
        beyond = np.maximum(z - ABOVE, -z - below) > RAMP * np.hypot(x, y)
        return beyond.all(axis=1) & np.array(heights, bool)
