"""The Python API."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.forecast.plans import checked_plan
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site_file import open_building
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.observation import Observation


class Predictor:
    """Takes in frames of people, and forecasts from the newest. Use it from one thread."""

    def __init__(self, config: Config | None = None, scene: Scene | None = None) -> None:
        for name, given, kind in (("config", config, Config), ("scene", scene, Scene)):
            if not isinstance(given, kind | None):
                raise InputError(f"{name} is {given!r}: give a {kind.__name__}, or None")
        config = config or Config()
        self._file, self._building = open_building(config.site_memory, scene, config.floor)
        self._pipeline = Pipeline(config, scene or Scene(), self._building.site)

    def observe(
        self,
        stamp: float,
        ids: Iterable[PersonId] | None,
        positions: ArrayLike,
        *,
        velocities: ArrayLike | None = None,
        covariances: ArrayLike | None = None,
        headings: ArrayLike | None = None,
        kinds: Iterable[str | None] | None = None,
        radii: ArrayLike | None = None,
        source: str = "",
    ) -> None:
        """Take in one frame: positions as (N, 2), with their ids or None for bare detections.

        A tracker may add its (N, 2) velocities, the (N, 2, 2) covariances of its positions, and
        for each person a heading in radians, a class name and a radius: NaN or None if unknown.
        Give each of several trackers its own `source`. Positions that are not finite are dropped.
        """
        more = {"velocities": velocities, "covariances": covariances, "headings": headings}
        seen = Observation.of(stamp, ids, positions, source, kinds=kinds, radii=radii, **more)
        self._pipeline.observe(seen)

    def predict(self, robot_plan: ArrayLike | None = None) -> Forecast:
        """The forecast from the newest stamp.

        `robot_plan` is (M, 3) rows of seconds ahead, x and y. People respond to a robot doing that.
        The site memory also learns from it that the sensor is moving, and where it is.
        """
        plan, pipeline = None if robot_plan is None else checked_plan(robot_plan), self._pipeline
        if plan is not None and len(plan) and np.isfinite(stamp := pipeline.tracker.stamp):
            x, y = (float(np.interp(0, plan[:, 0], axis)) for axis in plan.T[1:])
            pipeline.robot_track = pipeline.robot_track.extended(stamp, Pose2D(x, y))
        return pipeline.predict(plan)

    def save_site_memory(self) -> bool:
        """Write what was learned to the file `site_memory`. False, with a warning, on failure.

        What others have written to that file is kept, and taken in. What was forgotten from it,
        or deleted with it, is forgotten here too.
        """
        if self._file is None:
            raise InputError("site_memory is empty: name a file in the Config")
        saved = self._file.save(self._building.copy(), self._building)
        if self._file.take_news(self._building):
            self._pipeline.remember_in(self._building.site)
        return saved
