"""Crowds that are not our own model's: real tracks replayed, and JuPedSim's pedestrians."""

import functools
from pathlib import Path
from typing import Any, Protocol

import jupedsim as jps
import numpy as np

from benchmarks.public_data import load
from sfm_predictor.base.arrays import Floats
from sfm_predictor.evaluation.truth import Recorded

TICK = 0.1
# Each with values that were fitted without it.
TABLES = {
    "zara1": "zara1",
    "zara2": "zara2",
    "univ3": "univ",
    "hotel": "hotel",
    "magni_a": "without_magni_a",
}


class People(Protocol):
    values: str
    start: Floats
    goal: Floats

    def step(self, robot: Floats | None) -> dict[int, Floats]:
        """Where everyone is, a tick later."""


@functools.cache
def _table(data: Path, name: str) -> tuple[Recorded, Floats]:
    recorded = load(data, name, with_scene=False)
    return recorded, np.array(
        [[person, track[0, 0], track[-1, 0]] for person, track in recorded.tracks.items()]
    )


class Replayed:
    """The robot takes the reverse of a real person's walk, at about their time."""

    def __init__(self, data: Path, seed: int, watching: float) -> None:
        rng = np.random.default_rng(seed)
        name = list(TABLES)[seed % len(TABLES)]
        self.values = TABLES[name]
        self._recorded, self._spans = _table(data, name)
        long = [
            one
            for one in self._recorded.tracks.values()
            if 8 < np.linalg.norm(one[-1, 1:] - one[0, 1:]) < 16
        ]
        track = long[rng.integers(len(long))]
        self.start, self.goal = track[-1, 1:], track[0, 1:]
        # On the table's own clock, so that the predictor never sees a blend with later samples.
        self._time = track[0, 0] - watching + 0.4 * rng.integers(-5, 5)

    def step(self, robot: Floats | None) -> dict[int, Floats]:
        self._time += TICK
        spans = self._spans
        people = spans[
            (spans[:, 1] <= self._time + 1e-3) & (spans[:, 2] >= self._time - 1e-3), 0
        ].astype(int)
        at = self._recorded.positions(people, np.full((len(people), 1), self._time))[:, 0]
        return dict(zip(people.tolist(), at, strict=True))


class Reactive:
    """Four streams cross a 16 m hall, by JuPedSim's collision-free speed model."""

    values = ""

    def __init__(self, data: Path, seed: int, watching: float) -> None:
        self._rng = np.random.default_rng(seed)
        self._simulation = jps.Simulation(
            model=jps.CollisionFreeSpeedModel(),
            geometry=[(-14, -14), (14, -14), (14, 14), (-14, 14)],
            dt=0.01,
        )
        self._stage = self._simulation.add_direct_steering_stage()
        self._journey = self._simulation.add_journey(jps.JourneyDescription([self._stage]))
        self._targets: dict[int, Floats] = {}
        self.start, self.goal = (
            np.array([-6, self._rng.uniform(-3, 3)]),
            np.array([6, self._rng.uniform(-3, 3)]),
        )

    def step(self, robot: Floats | None) -> dict[int, Floats]:
        simulation, rng = self._simulation, self._rng
        # Drawn on every tick, so that each method meets the same arrivals.
        chance, side, (here, there), speed = (
            rng.random(),
            rng.integers(4),
            rng.uniform(-4, 4, 2),
            rng.normal(1.25, 0.2),
        )
        if chance < 1.3 * TICK:
            turn = 1j**side
            begin, end = (-8 + here * 1j) * turn, (9 + there * 1j) * turn
            if (
                person := self._add(
                    np.array([begin.real, begin.imag]), float(np.clip(speed, 0.6, 2)), 0.2
                )
            ) is not None:
                self._targets[person] = np.array([end.real, end.imag])
                simulation.agent(person).target = (end.real, end.imag)
        # An agent cannot be moved from outside, so the robot is put in afresh on every tick.
        stand_in = (
            None if robot is None else self._add(robot, 0.0, 0.25) or self._add(robot, 0.0, 0.01)
        )
        simulation.iterate(9)
        people = {person: np.array(simulation.agent(person).position) for person in self._targets}
        gone = [
            person
            for person, at in people.items()
            if np.linalg.norm(at - self._targets[person]) < 1
        ]
        for person in filter(None, [*gone, stand_in]):
            simulation.mark_agent_for_removal(person)
            self._targets.pop(person, None)
        simulation.iterate(1)  # which carries out the removals
        return people

    def _add(self, at: Floats, speed: float, radius: float) -> Any:
        parameters = jps.CollisionFreeSpeedModelAgentParameters(
            position=tuple(at),
            journey_id=self._journey,
            stage_id=self._stage,
            desired_speed=speed,
            radius=radius,
        )
        try:
            return self._simulation.add_agent(parameters)
        except RuntimeError:  # the spot is taken
            return None
