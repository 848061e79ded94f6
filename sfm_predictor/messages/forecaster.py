"""The predictor among a robot's frames: what the node and `replay` have in common."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.config import Settings
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.geometry import Pose2D
from sfm_predictor.messages.fields import NANOSECONDS, frame_name
from sfm_predictor.messages.intake import Frame, Intake
from sfm_predictor.messages.jumps import follow_jumps
from sfm_predictor.messages.maps import decode_map
from sfm_predictor.messages.placement import Placement
from sfm_predictor.messages.transforms import TransformError
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.scene import Scene

# The robot counts as moving for this long after it last drove or turned this much.
MOVING_TIME, MOVING_DISTANCE, MOVING_ANGLE = 4 * NANOSECONDS, 0.2, 0.15


class Report(NamedTuple):
    """All that an output message is made from."""

    forecast: Forecast
    stamp: int
    frame: str
    robot: Pose2D | None
    settings: Settings


class Forecaster:
    def __init__(self, settings: Settings, scene: Scene | None, intake: Intake) -> None:
        self.settings, self.intake, self._given = settings, intake, scene
        self.pipeline = Pipeline(settings.config, Scene())
        self.placement = Placement(self.pipeline, scene, settings.config.site_memory)
        self.stamp = 0
        self.robot: Pose2D | None = None
        self._rested_at, self._moved = Pose2D(math.nan), -math.inf

    def observe(self, frame: Frame) -> tuple[PersonId, ...]:
        """Gives the id of each position."""
        self._place(frame.stamp)
        self._locate_robot(frame.stamp)
        follow_jumps(self.intake, self.pipeline.tracker, frame, self.stamp, self.settings)
        ids = self.pipeline.observe(frame.observation)
        if self.pipeline.tracker.stamp == frame.observation.stamp:
            self.stamp = frame.stamp
        return ids

    def report(self) -> Report:
        return self._report(self.pipeline.predict())

    def empty_report(self) -> Report:
        return self._report(
            Forecast.of_nobody(self.stamp / NANOSECONDS, self.settings.config.times)
        )

    def map_job(self, frame: str, grid: OccupancyMap) -> Callable[[], Scene] | None:
        """The slow work that makes a scene of a live map. None until it can be placed."""
        given, learned = self._given, self.pipeline.site.destinations()[0]
        if given is not None and given.map is not None:
            return lambda: given
        if given is not None and given.frame != frame:
            if (pose := self.pose(given.frame, frame, self.stamp)) is None:
                self.intake.faults.warn(
                    "map",
                    f"no transform from the map's '{frame}' to the scene's '{given.frame}' yet",
                )
                return None
            grid = dataclasses.replace(grid, origin=pose.after(grid.origin))

        def prepare() -> Scene:
            scene = (given or Scene(frame=frame)).with_map(grid)
            scene.route_finder.to(scene.destinations if len(scene.destinations) else learned)
            return scene

        return prepare

    def use_map(self, message: Any) -> None:
        if job := self.map_job(*decode_map(message)):
            self.placement.use_scene(job())

    def from_scene(self) -> Pose2D | None:
        """Takes the scene's points to the people's frame, if it could be placed."""
        return self.pipeline.to_scene.inverse() if self.placement.placed else None

    def pose(self, target: str, source: str, stamp: int) -> Pose2D | None:
        """At `stamp` if possible, else the newest."""
        for when in (stamp, None):
            try:
                return Pose2D.from_matrix(self.intake.transforms.lookup(target, source, when))
            except TransformError:
                continue
        return None

    def _report(self, forecast: Forecast) -> Report:
        return Report(forecast, self.stamp, self.intake.frame, self.robot, self.settings)

    def _place(self, stamp: int) -> None:
        placement, frame = self.placement, self.intake.frame
        placement.update(frame, self.pose(placement.frame, frame, stamp))
        if (
            frame
            and not placement.placed
            and (placement.scene or (placement.file and placement.file.site))
        ):
            what = "scene" if placement.scene else "site memory"
            self.intake.faults.warn(
                "scene",
                f"no transform from '{frame}' to the {what}'s frame '{placement.frame}', so "
                f"forecasts ignore the {what}: publish the transform, or make the frames agree",
            )

    def _locate_robot(self, stamp: int) -> None:
        robot_frame = frame_name(self.settings.node.robot_frame)
        robot = self.robot = self.pose(self.intake.frame, robot_frame, stamp)
        if robot is None:
            return
        turned = abs(math.remainder(robot.yaw - self._rested_at.yaw, math.tau))
        if math.isnan(self._rested_at.x):
            self._rested_at = robot
        elif math.dist(robot[:2], self._rested_at[:2]) > MOVING_DISTANCE or turned > MOVING_ANGLE:
            self._rested_at, self._moved = robot, stamp
        moving = abs(stamp - self._moved) < MOVING_TIME
        self.pipeline.moving_sensor = np.array(robot[:2]) if moving else None
