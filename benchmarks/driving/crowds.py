"""Crowds that are not our own model's: real tracks replayed, and JuPedSim's pedestrians."""

import functools
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.public_data import load
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import interpolate, norm
from sfm_predictor.evaluation.truth import Recorded

TICK = 0.1
# Metres from start to goal.
DRIVE = 7.0
People = dict[int, Floats]


class Crowd(Protocol):
    values: str  # a held-out file that was fitted without these people, if one is needed
    walls: Floats  # W, 4
    start: Floats
    goal: Floats

    def step(self, robot: Floats | None) -> People:
        """Where everyone is, a tick later."""

    def future(self, people: list[int], times: Floats) -> Floats:
        """N, T, 2: where they would go with no robot about."""


@functools.cache
def _table(data: Path, name: str) -> Recorded:
    return load(data, name, with_scene=False)


class Replayed:
    """The robot takes the reverse of a real person's walk, at about their time."""

    walls = np.zeros((0, 4))

    def __init__(self, data: Path, table: str, values: str, seed: int, watching: float) -> None:
        rng, tracks = np.random.default_rng(seed), _table(data, table).tracks
        self.values = values
        long = [one for one in tracks.values() if norm(one[-1, 1:] - one[0, 1:]) > DRIVE]
        walk = long[rng.integers(len(long))]
        far_enough = np.flatnonzero(norm(walk[:, 1:] - walk[-1, 1:]) > DRIVE)
        first = walk[rng.choice(far_enough)]
        later = walk[(walk[:, 0] > first[0]) & (norm(walk[:, 1:] - first[1:]) > DRIVE)]
        self.start, self.goal = later[0, 1:], first[1:]
        self._time = first[0] + rng.uniform(-3, 1) - watching
        self._tracks = {
            person: track
            for person, track in tracks.items()
            if len(track) > 1 and track[-1, 0] > self._time and track[0, 0] < first[0] + 100
        }

    def step(self, robot: Floats | None) -> People:
        now = self._time = self._time + TICK
        return {
            person: np.array([np.interp(now, track[:, 0], track[:, k]) for k in (1, 2)])
            for person, track in self._tracks.items()
            if track[0, 0] <= now <= track[-1, 0]
        }

    def future(self, people: list[int], times: Floats) -> Floats:
        tracks = [self._tracks[person] for person in people]
        return np.array([interpolate(one[:, 0], one[:, 1:], self._time + times) for one in tracks])


class Marching:
    """People who keep their velocities in the open. Each is at their place when watching ends."""

    values, walls = "", np.zeros((0, 4))
    start, goal = np.zeros(2), np.array([DRIVE, 0.0])

    def __init__(self, places: ArrayLike, velocities: ArrayLike, watching: float) -> None:
        self._velocities = np.array(velocities, float).reshape(-1, 2)
        self._places = np.reshape(places, (-1, 2)) - watching * self._velocities

    def step(self, robot: Floats | None) -> People:
        self._places = self._places + TICK * self._velocities
        return dict(enumerate(self._places))

    def future(self, people: list[int], times: Floats) -> Floats:
        return self._places[people, None] + times[:, None] * self._velocities[people, None]


class Layout(NamedTuple):
    outline: list[tuple[float, float]]
    arrivals: float  # people a second
    headings: tuple[complex, ...]  # of the streams
    breadth: float  # metres to either side of the middle, where they begin and end


def _box(length: float, width: float) -> list[tuple[float, float]]:
    return [(-length, -width), (length, -width), (length, width), (-length, width)]


_HALF_A_ROOM = [(-11, -4), (-0.1, -4), (-0.1, -0.8), (0.1, -0.8), (0.1, -4), (11, -4)]
HALL = Layout(_box(11, 11), 0.8, (1, 1j, -1, -1j), 4.0)
CORRIDOR = Layout(_box(11, 1.3), 0.4, (1, -1), 0.9)
DOORWAY = Layout([*_HALF_A_ROOM, *((-x, -y) for x, y in _HALF_A_ROOM)], 0.3, (1, -1), 3.0)


class Reacting:
    """Streams of JuPedSim's collision-free speed model, who steer round the robot or wait."""

    values = ""
    RADIUS, ROBOT_RADIUS, SUBSTEPS = 0.2, 0.27, 5

    def __init__(self, layout: Layout, seed: int) -> None:
        self._layout, self._rng = layout, np.random.default_rng(seed)
        corners = np.array(layout.outline, float)
        self.walls = np.hstack([corners, np.roll(corners, -1, axis=0)])
        here, there = self._rng.uniform(-0.6, 0.6, 2) * layout.breadth
        self.start, self.goal = np.array([-DRIVE / 2, here]), np.array([DRIVE / 2, there])
        self._floor = _Floor(layout, TICK / self.SUBSTEPS)
        self._wishes: dict[int, tuple[Floats, float]] = {}  # target and speed
        self._agents: dict[int, int] = {}  # JuPedSim's own ids depend on earlier drives
        self._last_seen: People = {}

    def step(self, robot: Floats | None) -> People:
        self._let_someone_in()
        floor, stand_in = self._floor, None
        # An agent cannot be moved from outside, so the robot is put in afresh on every tick.
        for radius in (self.ROBOT_RADIUS, 0.15, 0.01) if robot is not None else ():
            stand_in = stand_in or floor.add(robot, robot, 0.0, radius)
        floor.simulation.iterate(self.SUBSTEPS - 1)
        people = {person: floor.position(agent) for person, agent in self._agents.items()}
        arrived = [one for one, at in people.items() if norm(at - self._wishes[one][0]) < 1]
        for agent in filter(None, [*map(self._agents.pop, arrived), stand_in]):
            floor.simulation.mark_agent_for_removal(agent)
        floor.simulation.iterate(1)  # which carries out the removals
        self._last_seen |= people
        return people

    def future(self, people: list[int], times: Floats) -> Floats:
        """The model's whole state is where people are, so a copy goes on as they would."""
        floor, places = _Floor(self._layout, TICK), dict(self._last_seen)
        copies = {one: floor.add(places[one], *self._wishes[one], 0.19) for one in self._agents}
        paths = []
        for ticks in np.diff(np.round(times / TICK), prepend=0):
            floor.simulation.iterate(int(ticks))
            places |= {one: floor.position(copy) for one in people if (copy := copies.get(one))}
            paths.append([places[one] for one in people])
        return np.swapaxes(paths, 0, 1)

    def _let_someone_in(self) -> None:
        layout, rng = self._layout, self._rng
        # Drawn on every tick, so that each row of the table meets the same arrivals.
        chance, heading = rng.random(), layout.headings[rng.integers(len(layout.headings))]
        ends = (np.array([-9, 10]) + 1j * rng.uniform(-1, 1, 2) * layout.breadth) * heading
        speed = float(np.clip(rng.normal(1.25, 0.2), 0.6, 2))
        begin, end = np.column_stack([ends.real, ends.imag])
        if chance < layout.arrivals * TICK and (
            agent := self._floor.add(begin, end, speed, self.RADIUS)
        ):
            person = len(self._wishes)
            self._agents[person], self._wishes[person] = agent, (end, speed)


class _Floor:
    def __init__(self, layout: Layout, dt: float) -> None:
        import jupedsim

        self._parameters = jupedsim.CollisionFreeSpeedModelAgentParameters
        model = jupedsim.CollisionFreeSpeedModel()
        self.simulation = jupedsim.Simulation(model=model, geometry=layout.outline, dt=dt)
        self._stage = self.simulation.add_direct_steering_stage()
        self._journey = self.simulation.add_journey(jupedsim.JourneyDescription([self._stage]))

    def add(self, at: Any, target: Any, speed: float, radius: float) -> int | None:
        parameters = self._parameters(
            position=tuple(at),
            journey_id=self._journey,
            stage_id=self._stage,
            desired_speed=speed,
            radius=radius,
        )
        try:
            agent: int = self.simulation.add_agent(parameters)
        except RuntimeError:  # the spot is taken
            return None
        self.simulation.agent(agent).target = tuple(target)
        return agent

    def position(self, agent: int) -> Floats:
        return np.array(self.simulation.agent(agent).position)
