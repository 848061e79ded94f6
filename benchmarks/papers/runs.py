"""Runs shipped scenarios with changes, and keeps the result by person."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.forecast import PersonId
from sfm_predictor.papers.simulation.scenario import Scenario, find_scenario
from sfm_predictor.papers.simulation.simulator import Simulator, Tick

# The columns of a track.
T, X, Y, SPEED, BEHAVIOUR, GOAL = range(6)
XY = slice(X, Y + 1)
Tracks = dict[PersonId, Floats]


def shipped(name: str) -> dict[str, Any]:
    return read_yaml(find_scenario(name))


def simulate(content: dict[str, Any], seed: int = 0, **changes: Any) -> Tracks:
    return tracks_from(Simulator(Scenario.from_mapping(content | changes), seed).run())


def tracks_from(ticks: Iterable[Tick]) -> Tracks:
    rows: dict[PersonId, list[Floats]] = {}
    for tick in ticks:
        speeds = np.linalg.norm(tick.velocities, axis=1)
        times = np.full(len(speeds), tick.time)
        columns = np.column_stack([times, tick.positions, speeds, tick.behaviours, tick.goals])
        for person, row in zip(tick.ids, columns, strict=True):
            rows.setdefault(person, []).append(row)
    return {person: np.array(track) for person, track in rows.items()}
