"""What is remembered of each sensor. Several may share a topic, each in its own frame."""

import numpy as np

from sfm_predictor.base.geometry import MAX_COORDINATE
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.frames.transforms import TransformError
from sfm_predictor.messages.incoming.cameras import YAxis
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.floor import on_the_floor
from sfm_predictor.messages.incoming.heights import on_other_floors
from sfm_predictor.messages.incoming.readings import Readings
from sfm_predictor.messages.incoming.riders import Riders
from sfm_predictor.messages.incoming.scans import Scanner
from sfm_predictor.messages.incoming.survey import Survey
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.tracking.observation import Observation

# The topics that each hold one person are one tracker, with this name.
POSES = "poses"


class SensorState:
    """All that one sensor's earlier messages have shown."""

    def __init__(self, topic: str, frame: str, roles: Roles) -> None:
        self.topic, self.frame, self._roles, self.heard = topic, frame, roles, 0
        self.source = topic  # or POSES
        self.readings, self.y_axis = Readings(topic, frame, roles.faults), YAxis()
        self.scanner: Scanner | None = None
        self._survey, self._riders, self._heights = Survey(), Riders(), set[float]()

    def observe(
        self, people: list[Detection], stamp: int, hold: bool, scale: float
    ) -> tuple[Observation, list[int]]:
        """The people on the robot's floor, in the forecasts' frame, and each one's own stamp."""
        roles, faults = self._roles, self._roles.faults
        # Most people of a message share their stamp and frame, and so one look-up.
        keys = [(one.frame or roles.frame, one.stamp) for one in people]
        found = {key: roles.tree.lookup(roles.frame, *key, hold) for key in dict.fromkeys(keys)}
        matrices = np.array([found[key] for key in keys]).reshape(-1, 4, 4)
        places, reported = on_the_floor(people, matrices, scale)
        if not (np.abs(places) < MAX_COORDINATE).all():
            raise TransformError(f"the transform from '{keys[0][0]}' to '{roles.frame}' is absurd")
        if people and self._survey.look(people, stamp, places):
            verdict = self._survey.verdict(self.topic, scale)
            faults.judge(f"{self.topic} {self.frame} survey", verdict)

        # A tracker that works in the plane gives everyone one z, which says nothing.
        heights, kept = [one.position[2] * one.true_z for one in people], np.arange(len(people))
        if len(self._heights) < 2:
            self._heights.update(heights)
        if len(self._heights) > 1:
            kept = kept[~(on_other_floors(places, roles) & np.array(heights, bool))]
        if elsewhere := len(people) - len(kept):
            faults.dropped["on another floor"] += elsewhere
        cause = "as they are far above or below the robot: check the transforms' z"
        faults.tally(self.topic, cause, elsewhere, len(people))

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
