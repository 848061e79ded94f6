"""The predictor among a robot's frames: what the node and `replay` have in common."""

import dataclasses
import functools
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.messages.frames.placement import Placement
from sfm_predictor.messages.incoming.intake import Frame, Intake
from sfm_predictor.messages.incoming.maps import decode_map
from sfm_predictor.messages.live_map import LiveMap
from sfm_predictor.messages.outgoing.colours import Palette
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, vector
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.robot import MOVING_TIME, along
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings


class Forecaster:
    """A pipeline that is fed frames, and is kept in place among the robot's transforms."""

    def __init__(self, settings: Settings, scene: Scene | None, intake: Intake) -> None:
        self.settings, self.intake = settings, intake
        self.pipeline = Pipeline(settings.config, Scene())
        self.placement = Placement(self.pipeline, scene, intake.roles)
        self.live_map = LiveMap(self.placement, intake.roles)
        self.stamp = 0
        self.robot: Pose2D | None = None
        self._path = "", 0, np.zeros((0, 2))  # the planner's last: its frame, stamp and points
        self._palette = Palette()
        intake.roles.name_robot(settings.node.robot_frame)

    def configure(self, settings: Settings) -> None:
        self.settings, self.intake.options = settings, settings.inputs
        self.intake.transform_timeout = settings.node.transform_timeout
        self.intake.roles.name_robot(settings.node.robot_frame)
        self.pipeline.configure(settings.config)
        self.placement.go_to(settings.config.floor)

    def observe(self, frame: Frame) -> tuple[tuple[PersonId, ...], Frame]:
        """Gives the ids of the people, and the frame with only them."""
        observation, intake, pipeline = frame.observation, self.intake, self.pipeline
        self.placement.update(intake.to_scene(self.placement.frame, frame.stamp))
        if (pose := intake.pose_of(intake.roles.robot, frame.stamp)) is not None:
            observation = intake.without_robot(observation, pose, self.settings.config.robot_radius)
            if not observation.origin:  # a tracker that reports in a fixed frame is on the robot
                observation = dataclasses.replace(observation, origin=complex(pose.x, pose.y))
        intake.follow_jumps(pipeline.tracker, frame, self.stamp)
        pipeline.adrift = intake.is_adrift()
        ids = pipeline.observe(observation, screened=bool(observation.source))
        states = pipeline.tracker.tracks.states
        if ghosts := np.count_nonzero(states["ghost"] & (states["last_seen"] == observation.stamp)):
            intake.faults.dropped["on a mapped obstacle"] += int(ghosts)
        if pipeline.tracker.stamp == observation.stamp:  # it is no late frame
            self.stamp, self.robot = frame.stamp, pose
            if pose is not None:
                pipeline.robot_track = pipeline.robot_track.extended(observation.stamp, pose)
        frame = frame._replace(observation=observation)
        if frame.returns is None:
            return ids, frame
        rows = pipeline.tracker.people_of_frame()
        return tuple(ids[row] for row in rows), frame.rows(rows)

    def report(self, now: int | None = None) -> Report:
        """The newest forecast. `unyielding` and `histories` read the tracks when they are used."""
        forecast = self.pipeline.predict(plan := self._plan())
        report = self._report(forecast, self.stamp if now is None else now)
        if plan is not None and self.settings.config.robot_reaction:
            report = report._replace(unyielding=functools.cache(self.pipeline.predict))
        return report._replace(histories=lambda: self.pipeline.tracker.visible().histories)

    def empty_report(self, now: int) -> Report:
        nobody = Forecast.of_nobody(self.stamp / NANOSECONDS, self.settings.config.times)
        return self._report(nobody, now)

    def use_map(self, message: Any) -> None:
        """Takes a recording's map into use."""
        self.live_map.use_at_once(*decode_map(message), self.stamp / NANOSECONDS)

    def use_path(self, message: Any) -> None:
        """Takes the planner's nav_msgs/Path into use."""
        points = np.array([vector(one)[:2] for one in message.poses]).reshape(-1, 2)
        self._path = header_of(message)[1], self.stamp, points[np.isfinite(points).all(axis=1)]

    def from_scene(self) -> Pose2D | None:
        """The transform from the scene's frame to the people's, if there is one."""
        return self.pipeline.to_scene.inverse() if self.placement.placed else None

    def _plan(self) -> Floats | None:
        """Where the robot will be, as rows of seconds ahead, x and y."""
        frame, received, points = self._path
        track, stamp = self.pipeline.robot_track, self.stamp / NANOSECONDS
        pose = self.intake.pose_of(frame or self.intake.frame, self.stamp) if len(points) else None
        # Planners do not withdraw a path, so an old one lapses when the robot rests.
        is_new = abs(self.stamp - received) < MOVING_TIME * NANOSECONDS
        if pose and self.robot and (is_new or track.place_if_moving(stamp) is not None):
            plan = along(pose.apply(points), self.robot.position, self.settings.node.robot_speed)
            if plan is not None:
                return plan
        return track.plan(stamp)

    def _report(self, forecast: Forecast, now: int) -> Report:
        frame = self.intake.frame
        return Report.of(forecast, frame, self.settings, now)._replace(
            stamp=self.stamp,
            robot=self.robot,
            pose_in=lambda target: self.intake.transforms.pose(target, frame, self.stamp),
            palette=self._palette,
            mask_area=self.live_map.mask_area,
        )
