"""The pipeline: track, learn, and run the stages. `Predictor` is its public face."""

import functools
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import warn_if_uncompiled
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.inference.context import context_of
from sfm_predictor.inference.evidence import Evidence
from sfm_predictor.inference.learning import Learner
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import FEW
from sfm_predictor.inference.recalibration import Recalibration
from sfm_predictor.inference.records import NO_GOALS, Context, Goals
from sfm_predictor.inference.stages import Stages, run_stages
from sfm_predictor.inference.straight_lines import straight_lines
from sfm_predictor.papers.forecaster import needs_the_engine, run_papers
from sfm_predictor.scene.openings import Openings
from sfm_predictor.scene.robot import Robot, RobotTrack
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.walls import NO_WALLS, clearances
from sfm_predictor.settings.bodies import PEDESTRIAN
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.motion import radii_of
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import kinds_of
from sfm_predictor.tracking.tracker import Tracker
from sfm_predictor.tracking.tracks import Tracks

# Someone who comes back is looked for on the modes that have this weight.
LIKELY = 0.1
# Metres. People keep 0.5 m from walls, so this leaves them clear for a robot that is 0.3 m lost.
GHOST_CLEARANCE = 0.17


class Pipeline:
    """Tracks stay in the people's frame, which is smooth. All else happens in the scene's."""

    def __init__(self, config: Config, scene: Scene, site: Site | None = None) -> None:
        warn_if_uncompiled()
        _keep_the_heap()
        self.scene = scene
        self.tracker, self._evidence = Tracker(config), Evidence()
        self.remember_in(site or Site(scene.frame))
        self.to_scene = Pose2D()
        self.robot_track = RobotTrack()  # in the people's frame
        self.best_paths_only = False  # no modes, which saves a fifth of the time
        self.compiling = False  # only track, and forecast straight lines
        self.adrift = False  # the frame moves with the sensor, so no place in it can be remembered
        self.configure(config)

    def remember_in(self, site: Site) -> None:
        self.site, self._learner, self._recalibration = site, Learner(site), Recalibration(site)
        self._openings = Openings(site)
        # The newest frame's stages, by what they were made with, and whether a robot is in them.
        self._done: dict[Any, tuple[Stages, bool]] = {}

    def configure(self, config: Config) -> None:
        self.model, self._done = Model.of(config), {}
        self.config = self.tracker.config = config
        if not self.model.constants.memory:  # or the opened scene would outlast every later map
            self._openings = Openings(self.site)
        self._forecaster = run_papers if needs_the_engine(self.model.constants) else run_stages

    def observe(self, observation: Observation, screened: bool = False) -> tuple[PersonId, ...]:
        """`screened` is for a sensor that may take the map's obstacles for people."""
        ids = self.tracker.update(observation.usable(), None if self.compiling else self._foresee)
        self._done = {}
        if screened:
            self._mark_ghosts()
        learns = self.model.constants.memory and not (self.compiling or self.adrift)
        if learns and self._learner.is_due(self.tracker.stamp):
            self._learn(self.tracker.stamp)
        return ids

    def predict(self, robot_plan: Floats | None = None) -> Forecast:
        tracks, stamp, times = self.tracker.visible(), self.tracker.stamp, self.model.clock.times
        goals, ids = NO_GOALS if self.compiling else self._goals(), self.tracker.labels(tracks)
        places = self.to_scene.inverse().apply(goals.routes.goals.copy())
        if not ids:
            return Forecast.of_nobody(stamp, times, self.config.modes, places, goals.names)
        if self.compiling:
            futures = straight_lines(tracks, stamp, times)
        else:
            modes = 0 if self.best_paths_only else self.config.modes
            futures = self._stages(tracks, goals, modes, self._robot(robot_plan)).futures(ids)
        return Forecast(
            stamp=stamp,
            ids=ids,
            times=times,
            destinations=places,
            destination_names=goals.names,
            kinds=tuple(kinds_of(tracks.states["reported"], PEDESTRIAN)),
            radii=radii_of(tracks.states["reported"]),
            unseen=stamp - tracks.states["last_seen"],
            **futures,
        )

    def context(self, tracks: Tracks, goals: Goals | None = None) -> Context:
        constants, stamp = self.model.constants, self.tracker.stamp
        scene = self._openings.opened or self.scene
        walls = NO_WALLS if self.config.model == "constant_velocity" else scene.wall_grid
        goals = goals or self._goals()
        context = context_of(tracks, stamp, self.to_scene, goals, walls, constants.groups > 0)
        if constants.memory and not self.adrift:
            self._learner.recall(tracks.serials, context.people, context.matches)
        return context

    def _mark_ghosts(self) -> None:
        """A ghost has no class, and has never been clear of the map's obstacles."""
        states, walls = self.tracker.tracks.states, self.scene.wall_grid
        if mapped := len(walls.pieces) > 0:
            room = clearances(walls, self.to_scene.apply(as_points(states["position"])))
            states["cleared"] |= room > GHOST_CLEARANCE
        states["ghost"] = mapped & ~states["cleared"] & (states["reported"]["kind"] == b"")

    def _foresee(self, hidden: Tracks) -> Vectors:
        """Where hidden people may be. It does not depend on how many modes are published."""
        stages = self._forecaster(self.model._replace(modes=FEW), self.context(hidden))
        starts, weights = stages.modes.starts, stages.modes.weights
        likely = np.where(weights > LIKELY, starts, starts[:, :1])
        return as_vectors(stages.context.to_output.apply(as_points(likely)))

    def _stages(self, tracks: Tracks, goals: Goals, modes: int, robot: Robot | None) -> Stages:
        """A frame's forecasts share their context and plans, until the scene changes or moves."""
        made_with = self.scene, self.to_scene, modes, id(goals.routes)
        done, with_robot = self._done.get(made_with, (None, False))
        model = self.model._replace(modes=modes)
        if done and not (robot or with_robot):
            return done
        if done:
            return self._forecaster(model, done.context, robot, done.plans)
        context = self.context(tracks, goals)
        context = context._replace(log_scales=self._recalibration.log_scales(context.people))
        stages = self._forecaster(model, context, robot)
        self._done = {made_with: (stages, bool(robot))}
        return stages

    def _robot(self, plan: Floats | None) -> Robot | None:
        config = self.config
        heeded = config.robot_reaction and config.model != "constant_velocity"
        if plan is None or not len(plan) or not heeded:
            return None
        path = as_vectors(self.to_scene.apply(plan[:, 1:]))
        return Robot(plan[:, 0], path[None], config.robot_radius, config.robot_reaction)

    def _learn(self, stamp: float) -> None:
        tracks, sensor = self.tracker.tracks, self.robot_track.place_if_moving(stamp)
        if not (people := tracks.are_people()).all():
            tracks = tracks.rows(np.flatnonzero(people))
        tracks, ranges = self._evidence.of(tracks)
        tracks, given = tracks.moved(self.to_scene), self.scene.destinations
        sensor = None if sensor is None else self.to_scene.apply(sensor)
        self._learner.learn(tracks, ranges, stamp, given, sensor, self.model.threads)
        self._openings.review(self.scene)
        self._recalibration.check_outcomes(tracks, ranges)
        # What is learned of the uncertainty is of use to the modes, or to a later run.
        wanted = self.config.site_memory or not self.best_paths_only
        tracks = self.tracker.visible()
        if self.model.constants.audit and wanted and self._recalibration.is_due(stamp, tracks):
            stages = self._stages(tracks, self._goals(), self.config.modes, None)
            self._recalibration.note_forecasts(stamp, tracks.serials, stages.context, stages.modes)

    def _goals(self) -> Goals:
        scene = self._openings.opened or self.scene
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
