"""Runs the papers' layers in order, for a simulation or for a forecast by one of their models."""

from dataclasses import dataclass

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.neighbours import Neighbours, find_neighbours
from sfm_predictor.base.vectors import as_points
from sfm_predictor.forecast import STANDING, STANDING_SPEED
from sfm_predictor.papers import herding
from sfm_predictor.papers.anticipation import anticipate_people, anticipate_walls
from sfm_predictor.papers.crowd import NO_GOAL
from sfm_predictor.papers.forces import repel_people, repel_walls, touch
from sfm_predictor.papers.integration import accelerate, move
from sfm_predictor.papers.intentions import form_intentions
from sfm_predictor.papers.lanes import choose_lanes
from sfm_predictor.papers.subgoals import steer_to_subgoals
from sfm_predictor.papers.wayfinding import set_courses
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls
from sfm_predictor.settings.presets import Constants

# m/s. People approach each other no faster than this between two searches.
CLOSING_SPEED = 3.0


@dataclass
class Engine:
    """Call `decide` once every `period`, and `step` as often as the forces need.

    A layer whose weight in `constants` is zero is skipped.
    """

    crowd: Structs
    constants: Constants
    walls: Walls
    routes: Routes
    period: float
    choices: herding.Choices | None = None

    def __post_init__(self) -> None:
        if self.choices and self.constants.herding:  # so that the torn do not vote at first
            self._choose(self.choices.confidence)

    def decide(self, name_intentions: bool = False) -> None:
        """The slow layers, each refining the one before: where to, which way, which lane, how."""
        crowd, constants, walls = self.crowd, self.constants, self.walls
        self._near = self._within(constants.reach + CLOSING_SPEED * self.period)
        attends = constants.subgoals or name_intentions
        if not (attends or constants.lanes or crowd["goal"].max() != NO_GOAL):
            return
        if choices := constants.herding and self.choices:
            near = self._within(constants.social_distance + herding.INFLUENCE_MARGIN)
            self._choose(herding.weigh_destinations(crowd, choices, near, constants))
        set_courses(crowd, self.routes, walls)
        if choices:
            herding.hesitate(crowd, self.routes, walls)
        if constants.lanes:
            near = self._within(np.hypot(constants.lane_length, 1.5 * constants.lane_width))
            choose_lanes(crowd, near, walls, constants, self.period)
        crowd["steering"] = crowd["course"]
        if attends:
            near = self._within(max(constants.warning_range, 1))
            form_intentions(crowd, near, walls, constants, self.period)
            if constants.subgoals:
                steer_to_subgoals(crowd, near, walls, constants)
        crowd["steering"] -= crowd["plan"]

    def step(self, dt: float, plans: Vectors) -> None:
        """Sum the forces on the present state, then move everyone at once, by the new `plans`."""
        crowd, constants, walls, near = self.crowd, self.constants, self.walls, self._near
        if constants.repulsion:
            repel_people(crowd, crowd["mass"], near, constants)
        if constants.wall_repulsion and len(walls.pieces):
            repel_walls(crowd, crowd["mass"], walls, constants)
        if constants.stiffness or constants.friction:
            touch(crowd, near, walls, constants, dt)
        if constants.anticipation:
            anticipate_people(crowd, near, constants)
            if len(walls.pieces):
                anticipate_walls(crowd, walls, constants.anticipation)
        accelerate(crowd, plans.copy(), constants.speed_limit, dt)
        move(crowd, walls, dt)

    def behaviours(self) -> Ints:
        """What each person is seen to do, as an index into `INTENTIONS`."""
        standing = np.abs(self.crowd["velocity"]) < STANDING_SPEED
        return np.where(standing, STANDING, self.crowd["behaviour"])

    def _choose(self, chances: Floats) -> None:
        indecision = self.constants.indecision
        herding.choose_destinations(self.crowd, chances, self.routes, self.walls, indecision)

    def _within(self, reach: float) -> Neighbours:
        positions, present = self.crowd["position"], self.crowd["present"].copy()
        return find_neighbours(as_points(positions), present, reach)
