"""A track of any rate and length, reduced to its velocities over fixed spans of time."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.tracking.history import SHORTEST_SPAN, TIME, length_of, position_at
from sfm_predictor.tracking.tracker import Tracks

STRIDE = 0.4
STRIDES = 7
# Until a track is long enough to show its own jitter, it is taken to have this much, or to have
# what its covariance implies: noise of 1 m on each position makes 8 m/s.
TYPICAL_JITTER, JITTER_OF_NOISE, MOST_ASSUMED_JITTER = 0.12, 8.0, 0.5
# A tracker's velocity that is further than this from the track's own is taken to be wrong.
PLAUSIBLE_DIFFERENCE = 0.8
# It makes up to this share of the last stride, and half of that at this jitter in m/s.
REPORTED_SHARE, REPORTED_JITTER = 0.5, 0.3
# Each stride counts this much of the next newer one, and midway at this jitter in m/s.
CLEAN_DECAY, NOISY_DECAY, DECAY_JITTER = 0.25, 0.75, 0.4


class Motion(NamedTuple):
    positions: Floats  # N, 2
    strides: Floats  # N, STRIDES, 2: the mean velocity in each 0.4 s, newest first
    latest: Floats  # N, 2: the velocity in the last half stride
    velocity: Floats  # N, 2: the strides averaged over as long as their noise requires
    heading: Floats  # N, 2: its unit vector
    speed: Floats  # N
    jitter: Floats  # N: how unevenly the strides change, m/s
    zigzag: Floats  # N: near 1 if each change undoes the last, as noise does; below 0 in a turn
    age: Floats  # N: seconds of history
    period: Floats  # N: seconds between samples


def read_motion(tracks: Tracks, stamp: float | None) -> Motion:
    """At `stamp`, to which the hidden walk on, or with none at each track's last sighting."""
    count = len(tracks.serials)
    shapes = [(2,), (STRIDES, 2), (2,), (2,), (2,), (), (), (), (), ()]
    motion = Motion(*(np.zeros((count, *shape)) for shape in shapes))
    _read_strides(tracks.histories, tracks.reported_velocities, motion)
    _weigh_noise(tracks.reported_velocities, tracks.reported_variances, motion)
    if stamp is not None:
        motion.positions[:] += (stamp - tracks.histories[:, 0, TIME, None]) * motion.velocity
    return motion


@lean
def _read_strides(histories: Floats, reported: Floats, motion: Motion) -> None:
    for n in range(len(histories)):
        history = histories[n]
        count = length_of(history)
        now = history[0, TIME]
        age = now - history[count - 1, TIME]
        motion.age[n], motion.period[n] = age, age / max(count - 1, 1)
        x, y = position_at(history, count, now)
        motion.positions[n, 0], motion.positions[n, 1] = x, y
        vx = vy = 0.0
        for k in range(STRIDES):
            span = min(STRIDE, age - k * STRIDE)
            if span > STRIDE / 2 or k == 0:  # else the track is too young: repeat the oldest
                before_x, before_y = position_at(history, count, now - k * STRIDE - span)
                dx, dy = x - before_x, y - before_y
                if (
                    k == 0 and abs(reported[n, 0]) + abs(reported[n, 1]) > 0
                ):  # neither NaN nor unset
                    dx, dy = (
                        dx + (STRIDE - span) * reported[n, 0],
                        dy + (STRIDE - span) * reported[n, 1],
                    )
                    span = STRIDE
                vx, vy = dx / max(span, SHORTEST_SPAN), dy / max(span, SHORTEST_SPAN)
                x, y = before_x, before_y
            motion.strides[n, k, 0], motion.strides[n, k, 1] = vx, vy
        vx, vy = motion.strides[n, 0, 0], motion.strides[n, 0, 1]
        if age > STRIDE:
            x, y = position_at(history, count, now - STRIDE / 2)
            vx, vy = (
                (motion.positions[n, 0] - x) * 2 / STRIDE,
                (motion.positions[n, 1] - y) * 2 / STRIDE,
            )
        motion.latest[n, 0], motion.latest[n, 1] = vx, vy


@inlined
def _noisiness(jitter: float, midway: float) -> float:
    return jitter**2 / (jitter**2 + midway**2)


@lean
def _weigh_noise(reported: Floats, variances: Floats, motion: Motion) -> None:
    strides = motion.strides
    for n in range(len(strides)):
        uneven = change = undone = 0.0
        for k in range(STRIDES - 2):
            for axis in range(2):
                newer = strides[n, k, axis] - strides[n, k + 1, axis]
                older = strides[n, k + 1, axis] - strides[n, k + 2, axis]
                uneven += (newer - older) ** 2 / 3
                change += (newer**2 + older**2) / 2
                undone -= newer * older
        known = min(max(motion.age[n] / STRIDE - 2, 0.0), STRIDES - 2.0)
        assumed = TYPICAL_JITTER
        if variances[n] > 0:
            assumed = min(JITTER_OF_NOISE * math.sqrt(variances[n]), MOST_ASSUMED_JITTER)
        assumptions = max(1 - known / (STRIDES - 2), 0.0)
        jitter = math.sqrt((uneven + assumptions * assumed**2) / (known + assumptions))
        motion.jitter[n], motion.zigzag[n] = jitter, undone / (change + 0.005)

        off_x, off_y = reported[n, 0] - strides[n, 0, 0], reported[n, 1] - strides[n, 0, 1]
        if (
            math.hypot(off_x, off_y) < PLAUSIBLE_DIFFERENCE
            and abs(reported[n, 0]) + abs(reported[n, 1]) > 0
        ):
            share = REPORTED_SHARE * _noisiness(jitter, REPORTED_JITTER)
            strides[n, 0, 0] += share * off_x
            strides[n, 0, 1] += share * off_y

        kept = CLEAN_DECAY + (NOISY_DECAY - CLEAN_DECAY) * _noisiness(jitter, DECAY_JITTER)
        total = vx = vy = 0.0
        for k in range(STRIDES - 1, -1, -1):
            total, vx, vy = (
                kept * total + 1,
                kept * vx + strides[n, k, 0],
                kept * vy + strides[n, k, 1],
            )
        length = math.hypot(vx, vy)
        motion.velocity[n, 0], motion.velocity[n, 1] = vx / total, vy / total
        motion.speed[n], motion.heading[n, 0] = length / total, 1.0
        if length > 1e-9:
            motion.heading[n, 0], motion.heading[n, 1] = vx / length, vy / length
