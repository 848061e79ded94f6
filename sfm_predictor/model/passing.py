"""Tamura's subgoals in a forecast: beside the person attended to, or behind them.

Each future has a choice of its own, and steers only as far as its plan leaves that undone.
"""

import math
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.model.crowd import NOBODY, Crowd
from sfm_predictor.model.subgoals import CLOSING_TIME
from sfm_predictor.settings.presets import Constants

RIGHT, CLEAR, LEFT, BEHIND = -1, 0, 1, 2
# A subgoal is this many times `passing_distance` to the other's side.
ROOM = 1.4
# Seconds before a meeting from which people steer, and by which they mean to be level with it.
EARLIEST, IN_TIME = 5.0, 0.4
# They step aside over no fewer seconds than this, and at no more than this share of their speed.
QUICKEST, SHARPEST = 0.5, 0.6


class Passing(NamedTuple):
    other: Ints  # N: whom each person attends to, or NOBODY
    choices: Ints  # N, F
    steers: Ints  # N, F: 1 where the plan comes near enough to need a subgoal


@inlined
def _beside(
    dx: float, dy: float, wx: float, wy: float, side: int, gap: float, speed: float
) -> tuple[float, float]:
    """The change of velocity that leads to the subgoal, from the offset and relative velocity."""
    closing = math.sqrt(wx * wx + wy * wy) + 1e-9
    until = (dx * wx + dy * wy) / closing**2
    if not 0 < until < EARLIEST:
        return 0.0, 0.0
    lacking = max(gap - side * (dx * wy - dy * wx) / closing, 0.0)
    aside = side * min(lacking / max(until - IN_TIME, QUICKEST), SHARPEST * speed) / closing
    return -aside * wy, aside * wx


@inlined
def _behind(
    dx: float, dy: float, wx: float, wy: float, ex: float, ey: float, gap: float, speed: float
) -> tuple[float, float]:
    ahead = dx * ex + dy * ey
    excess = wx * ex + wy * ey - max(ahead - gap, 0.0) / CLOSING_TIME
    slower = min(max(excess, 0.0), speed) if ahead > 0 else 0.0
    return -slower * ex, -slower * ey


@lean
def head_for_subgoals(
    crowd: Crowd, plan: Floats, change: Floats, passing: Passing, constants: Constants
) -> None:
    """`change` is what the other terms already add to each preferred velocity."""
    position, gap = crowd.position, ROOM * constants.passing_distance
    for i in range(len(plan)):
        j, gain = passing.other[i], constants.subgoals / crowd.relaxation[i]
        for f in range(plan.shape[2] if j != NOBODY else 0):
            if not passing.steers[i, f]:
                continue
            vx, vy = plan[i, 0, f] + change[i, 0], plan[i, 1, f] + change[i, 1]
            dx, dy = position[j, 0, 0] - position[i, 0, f], position[j, 1, 0] - position[i, 1, f]
            wx, wy = vx - crowd.velocity[j, 0, 0], vy - crowd.velocity[j, 1, 0]
            speed = math.sqrt(vx * vx + vy * vy) + 1e-9
            if passing.choices[i, f] == BEHIND:
                ex, ey = vx / speed, vy / speed
                x, y = _behind(dx, dy, wx, wy, ex, ey, constants.forced_distance, speed)
            else:
                x, y = _beside(dx, dy, wx, wy, passing.choices[i, f], gap, speed)
            crowd.acceleration[i, 0, f] += gain * x
            crowd.acceleration[i, 1, f] += gain * y
