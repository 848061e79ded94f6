"""The pipeline: track, infer, roll out."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.config import Config
from sfm_predictor.forecast import INTENTIONS, Forecast, PersonId
from sfm_predictor.geometry import Pose2D, norm
from sfm_predictor.jit import warn_if_uncompiled
from sfm_predictor.model.belief import beliefs
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.model.plans import fan, velocities_of
from sfm_predictor.model.rollout import roll_out
from sfm_predictor.presets import constants_for
from sfm_predictor.scene.scene import Scene
from sfm_predictor.tracking.motion import read_motion
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracker import Tracker


class Predictor:
    """Takes in frames of people, and forecasts from the newest."""

    def __init__(self, config: Config | None = None, scene: Scene | None = None) -> None:
        warn_if_uncompiled()
        self._core = Pipeline(config or Config(), scene or Scene())

    def observe(self, stamp: float, ids: Iterable[PersonId] | None, positions: ArrayLike) -> None:
        """Take in one frame: positions as (N, 2), with their ids or None for bare detections."""
        self._core.observe(Observation.of(stamp, ids, positions))

    def predict(self) -> Forecast:
        """The forecast from the newest stamp."""
        return self._core.predict()


class Pipeline:
    """A `Predictor` with the controls that the node and the commands need. Not public."""

    def __init__(self, config: Config, scene: Scene) -> None:
        self.config, self.scene = config, scene
        self.tracker = Tracker(config)
        # Takes points from the people's frame to the scene's.
        self.to_scene = Pose2D()

    def observe(self, observation: Observation) -> tuple[PersonId, ...]:
        return self.tracker.update(observation.usable())

    def predict(self) -> Forecast:
        config, scene, times = self.config, self.scene, self.config.times
        constants = constants_for(config.model, config.constants, forecast=True)
        tracks = self.tracker.visible()
        motion = read_motion(tracks.moved(self.to_scene), self.tracker.stamp)
        velocities = (
            motion.strides[:, 0] if config.model == "constant_velocity" else velocities_of(motion)
        )
        plans, weights = fan(velocities, config.modes)
        crowd = Crowd.at(motion.positions, constants, 1 + config.modes)
        crowd.plan[:] = crowd.velocity[:] = plans
        crowd.speed[:] = norm(velocities)
        paths, behaviours = roll_out(crowd, constants, scene.wall_grid, scene.routes, times)
        spread = (0.05 + 0.15 * times) ** 2
        back = self.to_scene.inverse()
        paths = back.apply(paths)
        return Forecast(
            stamp=max(self.tracker.stamp, 0.0),
            ids=self.tracker.identities.labels(tracks.serials.tolist()),
            times=times,
            positions=back.apply(motion.positions),
            path=paths[:, 0],
            modes=paths[:, 1:],
            weights=np.tile(weights, (len(paths), 1)),
            covariances=np.zeros((*paths[:, 1:].shape, 2)) + spread[:, None, None] * np.eye(2),
            destinations=back.apply(scene.destinations.copy()),
            destination_names=scene.destination_names,
            destination_probabilities=beliefs(
                motion.positions, velocities, scene.routes, scene.wall_grid
            ),
            intentions=tuple(INTENTIONS[index] for index in behaviours),
        )


def warm_up(config: Config, scene: Scene | None) -> None:
    """Compile or load every kernel now, so that the first real frame is answered at once."""
    for place in (Scene(walls=[[0, 1, 9, 1]], destinations={"a": [5, 3]}), scene):
        predictor = Predictor(config, place)
        for tick in range(4):
            predictor.observe(0.4 * tick, None, [[0.5 * tick, 0], [6 - 0.5 * tick, 0.2]])
        predictor.predict()
