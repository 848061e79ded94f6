"""Runs the papers' layers in order, for a simulation or for a forecast by one of their models."""

from collections.abc import Sequence

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.neighbours import Neighbours, find_neighbours
from sfm_predictor.forecast import STANDING, STANDING_SPEED
from sfm_predictor.papers import herding
from sfm_predictor.papers.anticipation import anticipate_people, anticipate_walls
from sfm_predictor.papers.attractions import Attraction, attract
from sfm_predictor.papers.crowd import NO_GOAL, Crowd
from sfm_predictor.papers.forces import repel_people, repel_walls, touch
from sfm_predictor.papers.integration import accelerate, move
from sfm_predictor.papers.intentions import TamuraState, form_intentions
from sfm_predictor.papers.lanes import Lanes, choose_lanes
from sfm_predictor.papers.subgoals import steer_to_subgoals
from sfm_predictor.papers.wayfinding import courses
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.presets import Constants

# m/s. People approach each other no faster than this between two searches.
CLOSING_SPEED = 3.0


class Engine:
    """Call `decide` once every `decision_period`, and `step` as often as the forces need.

    A layer whose weight in `constants` is zero is skipped.
    """

    def __init__(
        self,
        crowd: Crowd,
        constants: Constants,
        walls: Walls,
        routes: Routes,
        decision_period: float,
        choices: herding.Choices | None = None,
        attractions: Sequence[Attraction] = (),
    ) -> None:
        self.crowd, self.constants, self.walls, self.routes = crowd, constants, walls, routes
        count = len(crowd.goal)
        self.choices = choices if constants.herding else None
        self.lanes = Lanes.of(np.ones(count), np.full(count, constants.utility_threshold))
        self.intentions = TamuraState.blank(count)
        self._period = decision_period
        self._reach = constants.reach + CLOSING_SPEED * decision_period
        self._attractions = [(one, np.zeros(count)) for one in attractions]
        if self.choices is not None:  # by own confidence, so that the torn do not vote at first
            herding.choose_destinations(crowd, self.choices, routes, walls, constants)

    def decide(self, name_intentions: bool = False) -> None:
        """The slow layers, each refining the one before: where to, which way, which lane, how."""
        if name_intentions or self._has_decisions():
            self._steer(name_intentions)
        self._near = self._within(self._reach)

    def _has_decisions(self) -> bool:
        constants = self.constants
        return bool(constants.lanes or constants.subgoals or self.crowd.goal.max() != NO_GOAL)

    def _steer(self, name_intentions: bool) -> None:
        crowd, constants, walls, routes = self.crowd, self.constants, self.walls, self.routes
        if self.choices is not None:
            near = self._within(constants.social_distance + herding.INFLUENCE_MARGIN)
            herding.weigh_destinations(crowd, self.choices, near, constants)
            herding.choose_destinations(crowd, self.choices, routes, walls, constants)
        course = courses(crowd, routes, walls)
        if self.choices is not None:
            herding.hesitate(crowd, self.choices, course, routes, walls)
        if constants.lanes:
            near = self._within(np.hypot(constants.lane_length, 1.5 * constants.lane_width))
            choose_lanes(crowd, self.lanes, course, near, walls, constants, self._period)
        desired = course.velocity
        if constants.subgoals or name_intentions:
            near = self._within(max(constants.warning_range, 1))
            form_intentions(crowd, self.intentions, course, near, walls, constants, self._period)
            if constants.subgoals:
                desired = steer_to_subgoals(crowd, self.intentions, course, near, walls, constants)
        crowd.steering[:] = desired - crowd.plan

    def step(self, dt: float, plan: Floats | None = None) -> None:
        """Sum the forces on the present state, then move everyone at once, by any new `plan`."""
        crowd, constants, walls, near = self.crowd, self.constants, self.walls, self._near
        for attraction, exposure in self._attractions:
            attract(crowd, attraction, exposure, dt)
        if constants.repulsion:
            repel_people(crowd, near, self.intentions.target, constants)
        if constants.wall_repulsion and len(walls.pieces):
            repel_walls(crowd, walls, constants)
        if constants.stiffness or constants.friction:
            touch(crowd, near, walls, constants, dt)
        if constants.anticipation:
            anticipate_people(crowd, near, constants)
            if len(walls.pieces):
                anticipate_walls(crowd, walls, constants.anticipation)
        accelerate(crowd, crowd.plan if plan is None else plan, constants.speed_limit, dt)
        move(crowd, walls, dt)

    def behaviours(self) -> Ints:
        """What each person is seen to do, as an index into `INTENTIONS`."""
        standing = norm(self.crowd.velocity) < STANDING_SPEED
        return np.where(standing, STANDING, self.intentions.behaviour)

    def _within(self, reach: float) -> Neighbours:
        return find_neighbours(self.crowd.position, self.crowd.present, reach)
