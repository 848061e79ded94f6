"""One drive: the same planner, with one of three ideas of where people will be."""

import dataclasses
import functools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.driving.crowds import TICK, People, Reactive, Replayed
from benchmarks.refit import HELD_OUT
from examples.sampling_planner import choose
from sfm_predictor import Config, Forecast, Predictor
from sfm_predictor.base.arrays import Floats

CROWDS: dict[str, Callable[[Path, int, float], People]] = {
    "Real tracks, replayed": Replayed,
    "JuPedSim, reacting": Reactive,
}
STILL, STRAIGHT, OURS = "Still obstacles", "Constant velocity", "sfm_predictor"
WATCHING, TIME_LIMIT, TICKS_A_PLAN = 40.0, 40.0, 4
# Between centres. The robot's radius is 0.25 m, and an intrusion is 0.5 m from its edge.
COLLISION, INTRUSION = 0.45, 0.75


class Drive(NamedTuple):
    crowd: str
    method: str
    seed: int
    growth: float = 0.0  # of constant velocity's uncertainty, m/s
    caution: float = 1.0


class Outcome(NamedTuple):
    collided: bool
    intruding: float  # seconds
    duration: float
    film: list[tuple[Floats, Floats, Forecast, Floats]]  # robot, plan, forecast, goal


@functools.cache
def _config(values: str, method: str) -> Config:
    config = Config.load(HELD_OUT / f"{values}.yaml") if values else Config()
    model, modes = ("full", 6) if method == OURS else ("constant_velocity", 1)
    return dataclasses.replace(
        config, horizon=3.2, step=TICK * TICKS_A_PLAN, model=model, modes=modes
    )


def _simplified(forecast: Forecast, drive: Drive) -> Forecast:
    path = (
        forecast.path
        if drive.method == STRAIGHT
        else forecast.positions[:, None] + 0 * forecast.path
    )
    sigmas = 0.05 + drive.growth * forecast.times * (drive.method == STRAIGHT)
    spread = np.zeros_like(forecast.covariances) + sigmas[:, None, None] ** 2 * np.eye(2)
    return dataclasses.replace(forecast, path=path, modes=path[:, None], covariances=spread)


def run(data: Path, drive: Drive, filming: bool = False) -> Outcome:
    crowd = CROWDS[drive.crowd](data, drive.seed, WATCHING)
    predictor = Predictor(_config(crowd.values, drive.method))
    robot, velocity, began = crowd.start.copy(), np.zeros(2), None
    collided, intruding, film = False, 0.0, []
    for tick in range(1, round((WATCHING + 2 * TIME_LIMIT) / TICK)):
        robot = robot + TICK * velocity
        people = crowd.step(None if began is None else robot)
        positions = np.reshape(list(people.values()), (-1, 2))
        nearest = np.linalg.norm(positions - robot, axis=1).min(initial=np.inf)
        if began is not None:
            collided, intruding = (
                collided or nearest < COLLISION,
                intruding + TICK * (nearest < INTRUSION),
            )
            if np.linalg.norm(robot - crowd.goal) < 0.5 or (tick - began) * TICK >= TIME_LIMIT:
                break
        if tick % TICKS_A_PLAN:
            continue
        predictor.observe(tick * TICK, list(people), positions)
        if (
            began is None
            and tick * TICK >= WATCHING
            and (nearest > 1.5 or tick * TICK > WATCHING + 20)
        ):
            began = tick
        if began is not None:
            forecast = predictor.predict()
            forecast = forecast if drive.method == OURS else _simplified(forecast, drive)
            plan = choose(forecast, robot, crowd.goal, drive.caution)
            velocity = (plan[0] - robot) / forecast.times[0]
            film += [(robot, plan, forecast, crowd.goal)] * filming
    return Outcome(bool(collided), float(intruding), (tick - (began or 0)) * TICK, film)
