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
from sfm_predictor.messages.outgoing.mask_area import Area
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.settings.config import Settings


class Report(NamedTuple):
    forecast: Forecast
    stamp: int
    frame: str
    robot: Pose2D | None
    settings: Settings
    now: int
    # The forecast if nobody gave way to the robot. A function, since it costs a second rollout.
    unyielding: Callable[[], Forecast]
    histories: Callable[[], Floats]
    pose_in: Callable[[str], Pose2D | None]
    palette: Palette
    mask_area: Area | None = None

    @classmethod
    def of(cls, forecast: Forecast, frame: str, settings: Settings, now: int) -> "Report":
        """With no robot, transforms or map."""
        stamp = round(forecast.stamp * NANOSECONDS)
        return cls(
            forecast,
            stamp,
            frame,
            None,
            settings,
            now,
            lambda: forecast,
            lambda: np.zeros((0, 1, 4)),
            lambda _: None,
            Palette(),
        )

    def in_frame(self, frame: str, unyielding: bool = False) -> Forecast:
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
