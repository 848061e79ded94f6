"""A track of any rate and length, reduced to its velocities over fixed spans of time."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.jit import kernel
from sfm_predictor.tracking.history import TIME, length_of, position_at
from sfm_predictor.tracking.tracker import Tracks

STRIDE = 0.4
STRIDES = 7


class Motion(NamedTuple):
    positions: Floats  # N, 2: now
    strides: Floats  # N, STRIDES, 2: mean velocity in each 0.4 s, newest first
    jitter: Floats  # N: how much it changes from one to the next, m/s


def read_motion(tracks: Tracks, stamp: float) -> Motion:
    positions, strides = _strides(tracks.histories)
    hidden_for = stamp - tracks.histories[:, 0, TIME]
    # Noise flips the acceleration from one stride to the next, and a manoeuvre does not.
    changes = np.diff(strides, axis=1)
    jitter = np.sqrt(np.maximum(-(changes[:, 1:] * changes[:, :-1]).sum(axis=2).mean(axis=1), 0))
    return Motion(positions + hidden_for[:, None] * strides[:, :2].mean(axis=1), strides, jitter)


@kernel
def _strides(histories: Floats) -> tuple[Floats, Floats]:
    positions = np.zeros((len(histories), 2))
    strides = np.zeros((len(histories), STRIDES, 2))
    for n in range(len(histories)):
        history = histories[n]
        count = length_of(history)
        now = history[0, TIME]
        age = now - history[count - 1, TIME]
        x, y = position_at(history, count, now)
        positions[n, 0], positions[n, 1] = x, y
        vx = vy = 0.0
        for k in range(STRIDES):
            span = min(STRIDE, age - k * STRIDE)
            if span > STRIDE / 2 or k == 0:  # else the track is too young: repeat the oldest
                before_x, before_y = position_at(history, count, now - k * STRIDE - span)
                vx, vy = (x - before_x) / max(span, 0.1), (y - before_y) / max(span, 0.1)
                x, y = before_x, before_y
            strides[n, k, 0], strides[n, k, 1] = vx, vy
    return positions, strides
