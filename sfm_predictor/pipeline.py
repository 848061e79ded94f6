"""The pipeline: track, learn, infer, roll out. `Predictor` is its public face."""

import functools

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import warn_if_uncompiled
from sfm_predictor.forecast import AVOID, FOLLOW, INTENTIONS, Forecast, PersonId
from sfm_predictor.inference.belief import Goals
from sfm_predictor.inference.cues import read_cues
from sfm_predictor.inference.foresight import walk_on
from sfm_predictor.inference.groups import find_social_context
from sfm_predictor.inference.infer import Evidence, Inference, infer, knots_for
from sfm_predictor.inference.learning import Learner
from sfm_predictor.inference.manoeuvres import name_modes
from sfm_predictor.inference.rollout import roll_out
from sfm_predictor.inference.spread import Widening, covariances_of
from sfm_predictor.inference.spread_calibration import SpreadCalibration
from sfm_predictor.model.crowd import NOBODY
from sfm_predictor.model.passing import LEFT, RIGHT
from sfm_predictor.model.robot import Robot
from sfm_predictor.scene.memory import Precedents
from sfm_predictor.scene.obstacles import NO_OBSTACLES
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.walls import NO_WALLS
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import shipped
from sfm_predictor.settings.presets import constants_for
from sfm_predictor.tracking.motion import read_motion
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracker import Tracker
from sfm_predictor.tracking.tracks import Tracks

_SIDES = {LEFT: "left", RIGHT: "right"}


class Pipeline:
    """Tracks stay in the people's frame, which is smooth. All else happens in the scene's."""

    def __init__(self, config: Config, scene: Scene, site: Site | None = None) -> None:
        warn_if_uncompiled()
        _keep_the_heap()
        self.scene = scene
        self.tracker = Tracker(config)
        self.remember_in(site or Site(scene.frame))
        self.to_scene = Pose2D()
        self.moving_sensor: Floats | None = None  # its position, in the people's frame
        self.best_paths_only = False  # no modes, which saves a fifth of the time
        self.configure(config)

    def remember_in(self, site: Site) -> None:
        self.site, self._learner, self._calibration = site, Learner(site), SpreadCalibration(site)

    def configure(self, config: Config) -> None:
        self.config = self.tracker.config = config
        self.constants = constants_for(config.model, config.constants, forecast=True)
        self.fitted = shipped().updated(config.fitted) if config.fitted else shipped()
        self._estimators = self.fitted.load_estimators()

    def observe(self, observation: Observation) -> tuple[PersonId, ...]:
        ids = self.tracker.update(observation.usable())
        if self.constants.memory and self._learner.is_due(self.tracker.stamp):
            self._learn(self.tracker.stamp)
        return ids

    def predict(self, robot_plan: Floats | None = None) -> Forecast:
        constants, times = self.constants, self.config.times
        tracks, back = self.tracker.visible(), self.to_scene.inverse()
        if not len(tracks.serials):
            goals = self._goals()
            places = back.apply(goals.routes.goals.copy())
            return Forecast.of_nobody(
                self.tracker.stamp, times, self.config.modes, places, goals.names
            )
        evidence = self.evidence(tracks)
        motion, robot = evidence.motion, self._robot(robot_plan)
        widening = None if self.best_paths_only else self._calibration.widening(motion.speed)
        inference = self._infer(evidence, times[-1], widening)
        modes, heading = inference.modes, back.rotate(motion.heading)
        paths, passing, chances = roll_out(evidence, inference, constants, times, back, robot)
        ids = self.tracker.identities.labels(tracks.serials.tolist())
        intentions = chances.argmax(axis=1)
        others = np.where((intentions == FOLLOW) | (intentions == AVOID), passing.other, NOBODY)
        sides = passing.choices[:, 0] * (intentions == AVOID)
        return Forecast(
            stamp=self.tracker.stamp,
            ids=ids,
            times=times,
            positions=back.apply(motion.positions),
            path=paths[:, 0],
            modes=paths[:, 1:],
            weights=modes.weights,
            covariances=covariances_of(modes, motion, heading, times, widening),
            destinations=back.apply(evidence.goals.routes.goals.copy()),
            destination_names=evidence.goals.names,
            destination_probabilities=inference.chances,
            intentions=tuple(map(INTENTIONS.__getitem__, intentions.tolist())),
            groups=evidence.social.groups,
            intention_probabilities=chances,
            attends_to=tuple(None if row == NOBODY else ids[row] for row in others.tolist()),
            sides=tuple(_SIDES.get(side, "") for side in sides.tolist()),
            manoeuvres=name_modes(modes, motion.speed, passing.choices),
        )

    def evidence(self, tracks: Tracks) -> Evidence:
        constants = self.constants
        walls = NO_WALLS if self.config.model == "constant_velocity" else self.scene.wall_grid
        tracks = tracks.moved(self.to_scene)
        motion = read_motion(tracks)
        cues = read_cues(tracks.histories, motion)
        walk_on(motion, tracks, self.tracker.stamp, walls)
        precedents = Precedents.none(len(motion.speed))
        if constants.memory:
            self._learner.recall(tracks.serials, motion, self.config.threads, precedents)
        obstacles = self.scene.obstacles if constants.foresight else NO_OBSTACLES
        social = find_social_context(motion, walls, constants.groups > 0)
        return Evidence(motion, cues, social, precedents, self._goals(), walls, obstacles)

    def _robot(self, plan: Floats | None) -> Robot | None:
        config = self.config
        if (
            plan is None
            or not len(plan)
            or not config.robot_reaction
            or config.model == "constant_velocity"
        ):
            return None
        times, path = plan[:, 0], self.to_scene.apply(plan[:, 1:])
        return Robot(times, path, config.robot_radius, config.robot_reaction)

    def _infer(self, evidence: Evidence, horizon: float, widening: Widening | None) -> Inference:
        knots = knots_for(horizon)
        fitted = self.fitted, self._estimators
        return infer(evidence, *fitted, self.constants, self.config, knots, widening)

    def _learn(self, stamp: float) -> None:
        tracks, sensor = self.tracker.tracks.moved(self.to_scene), self.moving_sensor
        sensor = None if sensor is None else self.to_scene.apply(sensor)
        self._learner.learn(tracks, stamp, self.scene.destinations, sensor)
        self._calibration.check_outcomes(stamp, tracks)
        # What is learned of the spread is of use to the modes, or to a later run.
        audits = self.constants.audit and (self.config.site_memory or not self.best_paths_only)
        if audits and self._calibration.is_due(stamp, tracks):
            evidence = self.evidence(self.tracker.tracks)
            inference = self._infer(evidence, 0, self._calibration.widening(evidence.motion.speed))
            self._calibration.note_forecasts(stamp, tracks.serials, evidence.motion, inference)

    def _goals(self) -> Goals:
        scene = self.scene
        if count := len(scene.destinations):
            return Goals(scene.routes, scene.destination_names, np.full(count, 1 / count), False)
        positions, names, shares = self.site.destinations()
        return Goals(scene.route_finder.to(positions), names, shares, True)


@functools.cache
def _keep_the_heap() -> None:
    """glibc returns freed blocks to the system until it has freed a larger one.

    Faulting a forecast's arrays back in on every frame would take a quarter of its time.
    """
    np.empty(30_000_000, np.uint8)
