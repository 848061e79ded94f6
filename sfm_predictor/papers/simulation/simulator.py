"""Runs a scenario: people enter, the engine moves them, and they leave."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import warn_if_uncompiled
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.forecast import PersonId
from sfm_predictor.papers.crowd import NO_GOAL, Crowd
from sfm_predictor.papers.engine import Engine
from sfm_predictor.papers.herding import Choices
from sfm_predictor.papers.simulation.placement import LEAST_RADIUS, place
from sfm_predictor.papers.simulation.scenario import Person, Scenario
from sfm_predictor.papers.wayfinding import ARRIVAL_DISTANCE, courses
from sfm_predictor.scene.routes import route
from sfm_predictor.scene.walls import FAR, clearances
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
        self.scenario = scenario
        self._rng = np.random.default_rng(seed)
        scene, people = scenario.scene, scenario.people
        constants = constants_for(scenario.model, scenario.constants)
        self._starts = self._draw("start", 0, 0)
        radii = self._draw("radius", constants.radius_min, constants.radius_max)
        crowd = Crowd.at(place(people, radii, self._starts, scene.wall_grid, self._rng), constants)
        crowd.radius[:] = radii
        crowd.mass[:] = self._draw("mass", constants.mass_min, constants.mass_max)
        crowd.speed[:] = self._draw("speed", constants.speed_min, constants.speed_max)
        crowd.relaxation[:] = self._draw("relaxation", constants.relaxation, constants.relaxation)
        crowd.scripted[:] = [person.path is not None for person in people]
        crowd.goal[:] = [
            one.confidence.argmax() if one.confidence.any() else NO_GOAL for one in people
        ]
        crowd.present[:] = False
        self._outside = ~crowd.scripted
        self._speeds = crowd.speed.copy()
        self._scripted = np.flatnonzero(crowd.scripted).tolist()
        self._waits_for = np.array(
            [NO_GOAL if one.wait_for is None else one.wait_for for one in people]
        )
        friends = _friends(people)
        crowd.group[:] = _groups(friends)
        influence = self._draw("influence", constants.influence, constants.influence)
        choices = Choices.of(np.array([one.confidence for one in people]), influence, friends)
        self.engine = Engine(
            crowd, constants, scene.wall_grid, scene.routes, PERIOD, choices, scenario.attractions
        )
        threshold = constants.utility_threshold
        self.engine.lanes.independence[:] = self._draw("independence", 1, 1)
        self.engine.lanes.utility_threshold[:] = self._draw(
            "utility_threshold", threshold, threshold
        )
        self._check_ways()

    def run(self) -> Iterator[Tick]:
        """A tick every 0.1 s, until the time is up or everyone has left."""
        engine, crowd, people = self.engine, self.engine.crowd, self.scenario.people
        script_end = max((one.path[-1, 0] for one in people if one.path is not None), default=0)
        for tick in range(int(self.scenario.duration / PERIOD + 1e-6) + 1):
            time = round(tick * PERIOD, 6)
            self._follow_scripts(time)
            self._enter(time)
            if not (crowd.present.any() or self._outside.any() or time < script_end):
                return
            self._hold_those_who_wait()
            engine.decide()
            wobble = engine.constants.fluctuation * crowd.speed[:, None]
            crowd.steering[:] += wobble * self._rng.uniform(-1, 1, crowd.steering.shape)
            rows = np.flatnonzero(crowd.present)
            yield Tick(
                time,
                [people[row].id for row in rows],
                crowd.position[rows],
                crowd.velocity[rows],
                engine.behaviours()[rows],
                crowd.goal[rows],
            )
            to_go = courses(crowd, engine.routes, engine.walls).to_go
            leaving = (to_go <= ARRIVAL_DISTANCE) & ~crowd.scripted
            crowd.present[leaving] = False
            for _ in range(SUBSTEPS):
                engine.step(PERIOD / SUBSTEPS)

    def _draw(self, trait: str, least: float, most: float) -> Floats:
        spans = np.array([one.traits.get(trait, (least, most)) for one in self.scenario.people])
        return spans[:, 0] + self._rng.random(len(spans)) * (spans[:, 1] - spans[:, 0])

    def _follow_scripts(self, time: float) -> None:
        crowd = self.engine.crowd
        for row in self._scripted:
            if (person := self.scenario.people[row]).path is not None:
                times = person.path[:, 0]
                now, soon = np.transpose(
                    [np.interp([time, time + PERIOD], times, axis) for axis in person.path.T[1:]]
                )
                crowd.present[row] = times[0] - 1e-6 <= time <= times[-1] + 1e-6
                crowd.position[row] = now
                if time + PERIOD <= times[-1] + 1e-6:
                    crowd.plan[row] = crowd.velocity[row] = (soon - now) / PERIOD

    def _enter(self, time: float) -> None:
        """Latecomers wait until their place is free."""
        crowd = self.engine.crowd
        radii = np.maximum(crowd.radius, LEAST_RADIUS)
        for row in np.flatnonzero(self._outside & (self._starts <= time + 1e-6)):
            gaps = norm(crowd.position - crowd.position[row]) - radii - radii[row]
            if time == 0 or not (gaps[crowd.present] < 0).any():
                crowd.present[row], self._outside[row] = True, False

    def _hold_those_who_wait(self) -> None:
        crowd = self.engine.crowd
        under_way = (crowd.present | self._outside) & (crowd.goal != NO_GOAL)
        waiting = np.isin(self._waits_for, crowd.goal[under_way & (crowd.goal != self._waits_for)])
        crowd.speed[:] = np.where(waiting, 0, self._speeds)

    def _check_ways(self) -> None:
        engine, scene = self.engine, self.scenario.scene
        positions = engine.crowd.position
        room = clearances(engine.walls, np.ascontiguousarray(positions))
        for person, (x, y), clearance in zip(self.scenario.people, positions, room, strict=True):
            if person.path is not None:
                continue
            if clearance < engine.walls.margin / 2:
                raise InputError(f"{person.title} starts in a wall at ({x:g}, {y:g}): move them")
            for goal in np.flatnonzero(person.confidence).tolist():
                if route(engine.routes, engine.walls, goal, x, y)[0] == FAR:
                    raise InputError(
                        f"{person.title} cannot reach '{scene.destination_names[goal]}' from "
                        f"({x:.1f}, {y:.1f}): open a way through the walls, or move it"
                    )


def _friends(people: list[Person]) -> Ints:
    rows = {person.id: row for row, person in enumerate(people)}
    friends = np.full((len(people), max(len(person.friends) for person in people)), NOBODY)
    for row, person in enumerate(people):
        others = sorted({rows[friend] for friend in person.friends})
        friends[row, : len(others)] = others
    return friends


def _groups(friends: Ints) -> Ints:
    rows, columns = np.nonzero(friends != NOBODY)
    bonds = coo_matrix((np.ones(len(rows)), (rows, friends[rows, columns])), (len(friends),) * 2)
    return connected_components(bonds, directed=False)[1]
