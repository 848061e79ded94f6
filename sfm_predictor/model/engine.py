"""Runs the layers in order. Simulations and forecasts, of every model, step this one class."""

import numpy as np

from sfm_predictor.arrays import Floats, Ints
from sfm_predictor.forecast import FREE_WALK, STANDING
from sfm_predictor.geometry import norm
from sfm_predictor.model import forces
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.model.integration import accelerate, move
from sfm_predictor.model.neighbours import find_neighbours
from sfm_predictor.model.wayfinding import courses
from sfm_predictor.presets import Constants
from sfm_predictor.scene.routes import Routes
from sfm_predictor.scene.walls import Walls

STANDING_SPEED = 0.2
# People approach each other no faster than this between two searches for neighbours.
CLOSING_SPEED = 3.0


class Engine:
    """Call `decide` once every `decision_period`, and `step` as often as the forces need."""

    def __init__(
        self,
        crowd: Crowd,
        constants: Constants,
        walls: Walls,
        routes: Routes,
        decision_period: float,
    ) -> None:
        self.crowd, self.constants, self.walls, self.routes = crowd, constants, walls, routes
        self._decision_period = decision_period

    def decide(self) -> None:
        """The slow layers, each refining the one before: where to, which way, and how."""
        crowd = self.crowd
        course = courses(crowd, self.routes, self.walls)
        crowd.steering[:] = course[:, :2] - crowd.plan[:, :, 0]
        reach = self.constants.reach + CLOSING_SPEED * self._decision_period
        self._near = find_neighbours(crowd.position[:, :, 0], crowd.present, reach)

    def step(self, dt: float, plan: Floats | None = None) -> None:
        """Sum the forces on the present state, then move everyone at once."""
        crowd, constants = self.crowd, self.constants
        has_walls = len(self.walls.pieces) > 0
        if constants.repulsion:
            forces.repel_people(crowd, self._near, constants)
        if constants.wall_repulsion and has_walls:
            forces.repel_walls(crowd, self.walls, constants)
        if constants.anticipation:
            forces.anticipate_people(crowd, self._near, constants)
            if has_walls:
                forces.anticipate_walls(crowd, self.walls, constants)
        accelerate(crowd, crowd.plan if plan is None else plan, constants, dt)
        move(crowd, self.walls, dt)

    def behaviours(self) -> Ints:
        """What each person is seen to do, as an index into `INTENTIONS`."""
        return np.where(norm(self.crowd.velocity[:, :, 0]) < STANDING_SPEED, STANDING, FREE_WALK)
