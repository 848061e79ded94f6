"""The last few seconds of each track, and smooth positions read from them at any time."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel

# A history is (CAPACITY, 4), newest first. A weight of 0 ends it.
TIME, X, Y, WEIGHT = range(4)
CAPACITY = 96
# Observations closer than this are averaged, so that a history spans 3.8 s at any rate.
MERGE_TIME = 0.04
# A position is a line fitted through the samples within this many seconds.
SMOOTHING_TIME = 0.25
# Seconds over which a track's velocity is read, for matching it.
VELOCITY_TIME = 0.6
# No distance is divided by fewer seconds: two noisy points close in time say little of velocity.
SHORTEST_SPAN = 0.1
TRAIL_TIME = 4.0


@kernel
def insert(history: Floats, sample: Floats) -> None:
    """In order of time."""
    at, stamp = 0, sample[TIME]
    while at < CAPACITY and history[at, WEIGHT] > 0 and history[at, TIME] > stamp + MERGE_TIME:
        at += 1
    if at == CAPACITY:
        return
    if history[at, WEIGHT] == 0 or history[at, TIME] < stamp - MERGE_TIME:
        for older in range(CAPACITY - 1, at, -1):
            for column in range(4):
                history[older, column] = history[older - 1, column]
        for column in range(4):
            history[at, column] = 0.0
    history[at, WEIGHT] += sample[WEIGHT]
    share = sample[WEIGHT] / history[at, WEIGHT]
    for column in (TIME, X, Y):
        history[at, column] += share * (sample[column] - history[at, column])


@kernel
def length_of(history: Floats) -> int:
    count = 0
    while count < len(history) and history[count, WEIGHT] > 0:
        count += 1
    return count


@inlined
def position_at(history: Floats, count: int, time: float) -> tuple[float, float]:
    """A line fitted through the samples near `time`, or drawn through the two around it."""
    total = mean_t = mean_x = mean_y = tt = tx = ty = 0.0
    newer = near = 0
    for k in range(count):
        t = history[k, TIME] - time
        if t > 0:
            newer = k
        if t < -SMOOTHING_TIME:
            break
        if t < SMOOTHING_TIME:
            weight = history[k, WEIGHT] * (1.001 - (t / SMOOTHING_TIME) ** 2)
            x, y = history[k, X] - history[0, X], history[k, Y] - history[0, Y]
            near += 1
            total += weight
            mean_t, mean_x, mean_y = mean_t + weight * t, mean_x + weight * x, mean_y + weight * y
            tt, tx, ty = tt + weight * t * t, tx + weight * t * x, ty + weight * t * y
    if near > 2:
        mean_t, mean_x, mean_y = mean_t / total, mean_x / total, mean_y / total
        spread = tt - total * mean_t**2
        return (
            history[0, X] + mean_x - mean_t * (tx - total * mean_t * mean_x) / spread,
            history[0, Y] + mean_y - mean_t * (ty - total * mean_t * mean_y) / spread,
        )
    if count == 1:
        return history[0, X], history[0, Y]
    newer = min(newer, count - 2)
    older = newer + 1
    share = (time - history[older, TIME]) / (history[newer, TIME] - history[older, TIME])
    return (
        history[older, X] + share * (history[newer, X] - history[older, X]),
        history[older, Y] + share * (history[newer, Y] - history[older, Y]),
    )


class Expected(NamedTuple):
    """Each track, continued in a straight line."""

    positions: Floats
    velocities: Floats
    periods: Floats  # between its samples; 0 if it has only one


def expectations(histories: Floats, stamp: float) -> Expected:
    count = len(histories)
    out = Expected(np.zeros((count, 2)), np.zeros((count, 2)), np.zeros(count))
    _continue(histories, stamp, out)
    return out


@kernel
def line_of(history: Floats) -> tuple[float, float, float, float]:
    """The position and the velocity at the newest sample."""
    count, newest = length_of(history), history[0, TIME]
    x, y = position_at(history, count, newest)
    span = min(newest - history[count - 1, TIME], VELOCITY_TIME)
    before_x, before_y = position_at(history, count, newest - span)
    span = max(span, SHORTEST_SPAN)
    return x, y, (x - before_x) / span, (y - before_y) / span


@kernel
def _continue(histories: Floats, stamp: float, out: Expected) -> None:
    for n in range(len(histories)):
        history = histories[n]
        count, newest = length_of(history), history[0, TIME]
        x, y, vx, vy = line_of(history)
        out.positions[n, 0], out.positions[n, 1] = (
            x + vx * (stamp - newest),
            y + vy * (stamp - newest),
        )
        out.velocities[n, 0], out.velocities[n, 1] = vx, vy
        out.periods[n] = (newest - history[count - 1, TIME]) / max(count - 1, 1)


def trails(histories: Floats, points: int = 8) -> Floats:
    """N, points, 2: evenly chosen samples of the last seconds."""
    recent = (histories[..., WEIGHT] > 0) & (
        histories[..., TIME] > histories[:, :1, TIME] - TRAIL_TIME
    )
    chosen = np.outer(recent.sum(axis=1) - 1, np.linspace(0, 1, points)).round().astype(int)
    return np.take_along_axis(histories[..., X : Y + 1], chosen[..., None], axis=1)
