"""The predictor among a robot's frames: what the node and `replay` have in common."""

from typing import NamedTuple

from sfm_predictor.config import Settings
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.geometry import Pose2D
from sfm_predictor.messages.fields import frame_name
from sfm_predictor.messages.intake import Frame, Intake
from sfm_predictor.messages.transforms import TransformError
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene


class Report(NamedTuple):
    """All that an output message is made from."""

    forecast: Forecast
    stamp: int
    frame: str
    robot: Pose2D | None
    settings: Settings


class Forecaster:
    def __init__(self, settings: Settings, scene: Scene | None, intake: Intake) -> None:
        self.settings, self.scene, self.intake = settings, scene, intake
        self.pipeline = Pipeline(settings.config, Scene())
        self.stamp = 0

    def observe(self, frame: Frame) -> tuple[PersonId, ...]:
        """Gives the id of each position."""
        ids = self.pipeline.observe(frame.observation)
        if self.pipeline.tracker.stamp == frame.observation.stamp:
            self.stamp = frame.stamp
        self._place_scene()
        return ids

    def from_scene(self) -> Pose2D | None:
        """Takes the scene's points to the people's frame, if it could be placed."""
        return self.pipeline.to_scene.inverse() if self.pipeline.scene is self.scene else None

    def report(self) -> Report:
        return self._report(self.pipeline.predict())

    def empty_report(self) -> Report:
        return self._report(
            Forecast.of_nobody(self.pipeline.tracker.stamp, self.settings.config.times)
        )

    def _report(self, forecast: Forecast) -> Report:
        robot = self._pose(self.intake.frame, frame_name(self.settings.node.robot_frame))
        return Report(forecast, self.stamp, self.intake.frame, robot, self.settings)

    def _place_scene(self) -> None:
        if self.scene is None or not self.intake.frame:
            return
        pose = self._pose(self.scene.frame, self.intake.frame)
        if pose is not None:
            self.pipeline.scene, self.pipeline.to_scene = self.scene, pose
        else:
            self.intake.faults.warn(
                "scene",
                f"no transform from '{self.intake.frame}' to the scene's frame "
                f"'{self.scene.frame}', so forecasts ignore the scene: publish the transform, "
                "or set 'frame' in the scene file",
            )

    def _pose(self, target: str, source: str) -> Pose2D | None:
        """At the newest observation's stamp if possible, else the newest transform."""
        for stamp in (self.stamp, None):
            try:
                return Pose2D.from_matrix(self.intake.transforms.lookup(target, source, stamp))
            except TransformError:
                continue
        return None
