"""The last few seconds of each track, and smooth positions read from them at any time."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import helper, inlined, kernel

# A history is (CAPACITY, 4), newest first. A weight of 0 ends it.
TIME, X, Y, WEIGHT = range(4)
CAPACITY = 96
# Observations closer than this are averaged, so that a history spans 3.8 s at any rate.
MERGE_TIME = 0.04
# A position is a line fitted through the samples within this many seconds.
SMOOTHING_TIME = 0.25
# No distance is divided by fewer seconds: two noisy points close in time say little of velocity.
SHORTEST_SPAN = 0.1
TRAIL_TIME = 4.0


@helper
def insert(history: Floats, stamp: float, position: complex, weight: float) -> None:
    """In order of time."""
    at = 0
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
    history[at, WEIGHT] += weight
    for column, value in enumerate((stamp, position.real, position.imag)):
        history[at, column] += weight / history[at, WEIGHT] * (value - history[at, column])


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


def trails(histories: Floats, points: int = 8) -> Floats:
    """N, points, 2: evenly chosen samples of the last seconds."""
    recent = (histories[..., WEIGHT] > 0) & (
        histories[..., TIME] > histories[:, :1, TIME] - TRAIL_TIME
    )
    chosen = np.outer(recent.sum(axis=1) - 1, np.linspace(0, 1, points)).round().astype(int)
    return np.take_along_axis(histories[..., X : Y + 1], chosen[..., None], axis=1)
