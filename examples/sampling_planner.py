"""A small planner on the forecast: try many manoeuvres, and take the best that is safe enough."""

import numpy as np
from numpy.typing import NDArray

from sfm_predictor import Config, Forecast, Predictor

Array = NDArray[np.float64]
TOP_SPEED = 1.0
# Seconds of delay that a certain brush with somebody is worth, by distance between centres.
PENALTIES = {0.5: 10.0, 0.85: 6.0}
# What lies further ahead than this counts for less, since there is time to plan again.
SOON, LATER_SHARE = 1.2, 0.15


def manoeuvres(position: Array, goal: Array, times: Array) -> Array:
    """(B, T, 2): hold one velocity for a while, then head straight for the goal."""
    bearing = np.arctan2(*(goal - position)[::-1])
    turns = np.radians([0, -15, 15, -30, 30, -50, 50, -75, 75, -110, 110, 180])
    angle, speed, hold = (
        grid.ravel() for grid in np.meshgrid(bearing + turns, [1, 0.6, 0.3, 0], [0.8, 1.6, 3.2])
    )
    velocity = TOP_SPEED * speed[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    held = np.minimum(times, hold[:, None])
    paths = position + velocity[:, None] * held[..., None]
    to_goal = goal - paths
    left = np.linalg.norm(to_goal, axis=2) + 1e-9
    return paths + to_goal * np.minimum(TOP_SPEED * (times - held) / left, 1)[..., None]


def choose(forecast: Forecast, position: Array, goal: Array, caution: float = 1.0) -> Array:
    """The best path, as (T, 2) at `forecast.times`."""
    paths = manoeuvres(position, goal, forecast.times)
    cost = np.linalg.norm(paths - goal, axis=2).mean(axis=1) / TOP_SPEED
    soon = paths[:, forecast.times <= SOON + 1e-6]
    for radius, penalty in PENALTIES.items():
        risk = forecast.risk(soon, radius) + LATER_SHARE * forecast.risk(paths, radius)
        cost += caution * penalty * risk
    return paths[cost.argmin()]


if __name__ == "__main__":
    predictor = Predictor(Config(horizon=3.2, step=0.4))
    robot, target = np.array([0.0, 0.0]), np.array([8.0, 0.0])
    for tick in range(24):
        walker = [8 - 0.5 * tick, 0.1]
        predictor.observe(0.4 * tick, ["walker"], [walker])
        robot = choose(predictor.predict(), robot, target)[0]
        print(f"robot at {robot.round(2)}, walker at {walker}")
