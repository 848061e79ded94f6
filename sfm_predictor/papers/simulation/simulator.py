"""Runs a scenario: people enter, the engine moves them, and they leave."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.jit import warn_if_uncompiled
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.papers.attractions import attract
from sfm_predictor.papers.crowd import NO_GOAL, crowd_at, usual_traits
from sfm_predictor.papers.engine import Engine
from sfm_predictor.papers.herding import Choices
from sfm_predictor.papers.simulation.placement import LEAST_RADIUS, place
from sfm_predictor.papers.simulation.scenario import Person, Scenario
from sfm_predictor.papers.wayfinding import ARRIVAL_DISTANCE
from sfm_predictor.scene.routes import route
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.walls import FAR, nearest_wall
from sfm_predictor.settings.presets import constants_for

PERIOD = 0.1
SUBSTEPS = 10


class Tick(NamedTuple):
    """Everyone who is present at one time."""

    time: float
    ids: list[PersonId]
    positions: Floats
    velocities: Floats
    behaviours: Ints
    goals: Ints


class Simulator:
    def __init__(self, scenario: Scenario, seed: int = 0) -> None:
        warn_if_uncompiled()
        self.scenario, self._rng = scenario, np.random.default_rng(seed)
        scene, people = scenario.scene, list(scenario.people.values())
        constants = constants_for(scenario.model, scenario.constants)
        traits = usual_traits(constants)
        self._starts, radii = self._draw("start", 0, 0), self._draw("radius", *traits.pop("radius"))
        places = place(people, radii, self._starts, scene.wall_grid, self._rng)
        for person, (x, y) in zip(people, places, strict=True):
            if person.path is None:
                _check_start(person, x, y, scene)
        crowd = crowd_at(as_vectors(places), constants)
        for name, span in traits.items():
            crowd[name] = self._draw(name, *span)
        friends, crowd["group"] = _friends_and_groups(scenario)
        choices = Choices(np.array([one.confidence for one in people]), friends)
        crowd["goal"] = [own.argmax() if own.any() else NO_GOAL for own in choices.confidence]
        self._scripts = {row: one.path for row, one in enumerate(people) if one.path is not None}
        crowd["scripted"][list(self._scripts)] = True
        crowd["radius"], crowd["present"], self._outside = radii, False, ~crowd["scripted"]
        self.engine = Engine(crowd, constants, scene.wall_grid, scene.routes, PERIOD, choices)

    def run(self) -> Iterator[Tick]:
        """A tick every 0.1 s, until the time is up or everyone has left."""
        scenario, engine, crowd = self.scenario, self.engine, self.engine.crowd
        ids, speeds = np.array(list(scenario.people), object), crowd["speed"].copy()
        awaited = np.array([one.wait_for for one in scenario.people.values()])
        attractions = [(one, np.zeros(len(crowd))) for one in scenario.attractions]
        script_end = max((path[-1, 0] for path in self._scripts.values()), default=0)
        present, goals = crowd["present"], crowd["goal"]
        for tick in range(int(scenario.duration / PERIOD + 1e-6) + 1):
            time = round(tick * PERIOD, 6)
            self._follow_scripts(time)
            self._enter(time)
            if not (present.any() or self._outside.any() or time < script_end):
                return
            under_way = (present | self._outside) & (goals != NO_GOAL) & (goals != awaited)
            crowd["speed"] = np.where(np.isin(awaited, goals[under_way]), 0, speeds)
            engine.decide()
            wobble = as_vectors(self._rng.uniform(-1, 1, (len(crowd), 2)))
            crowd["steering"] += engine.constants.fluctuation * crowd["speed"] * wobble
            places, velocities = (
                as_points(crowd[one][present]) for one in ("position", "velocity")
            )
            behaviours = engine.behaviours()[present]
            yield Tick(time, list(ids[present]), places, velocities, behaviours, goals[present])
            present &= (crowd["to_go"] > ARRIVAL_DISTANCE) | crowd["scripted"]
            for _ in range(SUBSTEPS):
                for attraction, exposure in attractions:
                    attract(crowd, attraction, exposure, PERIOD / SUBSTEPS)
                engine.step(PERIOD / SUBSTEPS, crowd["plan"])

    def _draw(self, trait: str, least: float, most: float) -> Floats:
        people = self.scenario.people.values()
        low, high = np.transpose([one.traits.get(trait, (least, most)) for one in people])
        return low + self._rng.random(len(low)) * (high - low)

    def _follow_scripts(self, time: float) -> None:
        for row, path in self._scripts.items():
            one, times = self.engine.crowd[row], path[:, 0]
            xs, ys = (np.interp([time, time + PERIOD], times, axis) for axis in path.T[1:])
            one["present"] = times[0] - 1e-6 <= time <= times[-1] + 1e-6
            one["position"] = now = complex(xs[0], ys[0])
            if time + PERIOD <= times[-1] + 1e-6:
                one["plan"] = one["velocity"] = (complex(xs[1], ys[1]) - now) / PERIOD

    def _enter(self, time: float) -> None:
        """Latecomers wait until their place is free."""
        crowd = self.engine.crowd
        radii = np.maximum(crowd["radius"], LEAST_RADIUS)
        for row in np.flatnonzero(self._outside & (self._starts <= time + 1e-6)):
            gaps = np.abs(crowd["position"] - crowd["position"][row]) - radii - radii[row]
            if time == 0 or not (gaps[crowd["present"]] < 0).any():
                crowd["present"][row], self._outside[row] = True, False


def _check_start(person: Person, x: float, y: float, scene: Scene) -> None:
    if nearest_wall(scene.wall_grid, x, y)[0] < scene.wall_grid.margin / 2:
        raise InputError(f"{person.title} starts in a wall at ({x:g}, {y:g}): move them")
    for goal in np.flatnonzero(person.confidence).tolist():
        if route(scene.routes, scene.wall_grid, goal, x, y)[0] == FAR:
            raise InputError(
                f"{person.title} cannot reach '{scene.destination_names[goal]}' from "
                f"({x:.1f}, {y:.1f}): open a way through the walls, or move it"
            )


def _friends_and_groups(scenario: Scenario) -> tuple[Ints, Ints]:
    """The rows of each person's friends, and a number that all who are so linked share."""
    rows, people = {one: row for row, one in enumerate(scenario.people)}, scenario.people.values()
    friends = np.full((len(people), max(len(person.friends) for person in people)), NOBODY)
    for row, person in enumerate(people):
        friends[row, : len(person.friends)] = [rows[friend] for friend in person.friends]
    own, which = np.nonzero(friends != NOBODY)
    bonds = coo_matrix((np.ones(len(own)), (own, friends[own, which])), (len(people),) * 2)
    return friends, connected_components(bonds, directed=False)[1]
