"""All that an output message is made from."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.colours import Palette
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.settings.config import Settings


class Report(NamedTuple):
    """A forecast, with its frame, its exact stamp and what else is known at that moment."""

    forecast: Forecast
    stamp: int
    frame: str
    settings: Settings
    now: int
    # The forecast if nobody gave way to the robot. A function, since it costs a second rollout.
    unyielding: Callable[[], Forecast]
    palette: Palette
    robot: Pose2D | None = None
    histories: Callable[[], Floats] = lambda: np.zeros((0, 1, 4))
    pose_in: Callable[[str], Pose2D | None] = lambda _: None
    mask_area: tuple[str, OccupancyMap] | None = None  # the frame and grid of the keepout mask

    @classmethod
    def of(cls, forecast: Forecast, frame: str, settings: Settings, now: int) -> "Report":
        """A report that knows of no robot, transforms or map."""
        stamp = round(forecast.stamp * NANOSECONDS)
        return cls(forecast, stamp, frame, settings, now, lambda: forecast, Palette())

    def in_frame(self, frame: str, unyielding: bool = False) -> Forecast:
        """The forecast, moved into another frame."""
        forecast = self.unyielding() if unyielding else self.forecast
        if frame in ("", self.frame) or not forecast.ids:
            return forecast
        pose = self.pose_in(frame)
        if pose is None:
            raise InputError(f"no transform from '{self.frame}' to '{frame}': publish it")
        turned = pose.rotate(pose.rotate(forecast.covariances).swapaxes(-1, -2))
        return dataclasses.replace(
            forecast,
            positions=pose.apply(forecast.positions),
            path=pose.apply(forecast.path),
            modes=pose.apply(forecast.modes),
            destinations=pose.apply(forecast.destinations),
            covariances=np.ascontiguousarray(turned),
        )
