"""The last few seconds of each track, and smooth positions read from them at any time."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import helper, inlined, kernel
from sfm_predictor.base.vectors import length, scaled

# A history is (CAPACITY, 4), newest first. A weight of 0 ends it.
TIME, X, Y, WEIGHT = range(4)
CAPACITY, PLACE = 96, slice(X, Y + 1)
# Observations closer than this are averaged, so that a history spans 3.8 s at any rate.
MERGE_TIME = 0.04
# A position is a line fitted through the samples within this many seconds.
SMOOTHING_TIME = 0.25
# Metres: the scatter of a track that is too short to show its own.
USUAL_SCATTER = 0.03


@helper
def insert(history: Floats, stamp: float, position: complex, weight: float) -> None:
    """In order of time."""
    at = min(count_since(history, stamp + MERGE_TIME), CAPACITY - 1)
    if history[at, WEIGHT] == 0 or abs(history[at, TIME] - stamp) > MERGE_TIME:
        for older in range(CAPACITY - 1, at - 1, -1):
            for column in range(4):
                history[older, column] = history[older - 1, column] if older > at else 0.0
    history[at, WEIGHT] += weight
    for column, value in enumerate((stamp, position.real, position.imag)):
        history[at, column] += weight / history[at, WEIGHT] * (value - history[at, column])


@inlined
def count_since(history: Floats, time: float) -> int:
    count = 0
    while count < len(history) and history[count, WEIGHT] > 0 and history[count, TIME] > time:
        count += 1
    return count


@kernel
def length_of(history: Floats) -> int:
    return count_since(history, -np.inf)


@helper
def reading(history: Floats, k: int) -> complex:
    return complex(history[k, X], history[k, Y])


@inlined
def position_at(history: Floats, count: int, time: float) -> complex:
    """A line fitted through the samples near `time`, or drawn through the two around it."""
    total, sum_t, sum_tt, place, moment, newer, near = 0.0, 0.0, 0.0, 0j, 0j, 0, 0
    for k in range(count):
        t = history[k, TIME] - time
        newer = k if t > 0 else newer
        if t < -SMOOTHING_TIME:
            break
        if t < SMOOTHING_TIME:
            weight = history[k, WEIGHT] * (1.001 - (t / SMOOTHING_TIME) ** 2)
            offset = scaled(reading(history, k) - reading(history, 0), weight)
            total, sum_t, sum_tt = total + weight, sum_t + weight * t, sum_tt + weight * t * t
            place, moment, near = place + offset, moment + scaled(offset, t), near + 1
    if near > 2:
        intercept = scaled(place, sum_tt) - scaled(moment, sum_t)
        return reading(history, 0) + scaled(intercept, 1 / (total * sum_tt - sum_t**2))
    return reading(history, 0) if count == 1 else between(history, min(newer, count - 2), 1, time)


@helper
def between(history: Floats, newer: int, apart: int, time: float) -> complex:
    """On the line from one sample to an older one."""
    older, then = reading(history, newer + apart), history[newer + apart, TIME]
    share = (time - then) / max(history[newer, TIME] - then, 1e-6)
    return older + scaled(reading(history, newer) - older, share)


@helper
def scatter_of(history: Floats, count: int) -> float:
    """The mean distance of the newest samples from the line between their two neighbours."""
    total = 0.0
    for k in range(1, count - 1):
        total += length(between(history, k - 1, 2, history[k, TIME]) - reading(history, k))
    return total / (count - 2) if count > 2 else USUAL_SCATTER


def trails(histories: Floats, seconds: float = 4.0, points: int = 8) -> Floats:
    """N, points, 2: evenly chosen samples of the last seconds."""
    counts = [count_since(history, history[0, TIME] - seconds) for history in histories]
    chosen = np.linspace(0, np.array(counts, int) - 1, points, axis=1).round().astype(int)
    return np.take_along_axis(histories[..., PLACE], chosen[..., None], axis=1)
