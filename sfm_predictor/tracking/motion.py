"""A track of any rate and length, reduced to its velocities over fixed spans of time."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.tracking.history import SHORTEST_SPAN, TIME, X, Y, length_of, position_at
from sfm_predictor.tracking.tracks import Tracks

STRIDE = 0.4
STRIDES = 7
# Until a track is long enough to show its own jitter, it is taken to have this much, or to have
# what its covariance implies: noise of 1 m on each position makes 8 m/s.
TYPICAL_JITTER, JITTER_OF_NOISE, MOST_ASSUMED_JITTER = 0.12, 8.0, 0.5
# It has the noise that its tracker declares too, up to these metres.
MOST_DECLARED_NOISE = 0.2
# Until it has this many samples, a track is no faster than this many m/s, or than this many times
# its slowest step.
SETTLED, UNPROVEN_SPEED, UNEVEN_STEPS = 5, 2.5, 1.25
# A tracker's velocity is wrong if it misses the positions by this many m/s, and this many standard
# deviations of their noise.
REPORTED_ERROR, REPORTED_DEVIATIONS = 0.6, 2.5
# Otherwise it makes up to this share of the last stride, and half of that at this jitter in m/s.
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
    noise: Floats  # N: metres on each reading
    unseen: Floats  # N: seconds from the last good reading to `positions`
    vouched: Floats  # N: 1 where the tracker gave a velocity that the positions bear out


def read_motion(tracks: Tracks) -> Motion:
    """At each track's last good reading."""
    count = len(tracks.serials)
    shapes = [(2,), (STRIDES, 2), (2,), (2,), (2,), *[()] * 8]
    motion = Motion(*(np.zeros((count, *shape)) for shape in shapes))
    reported = tracks.reported_velocities.copy()
    _read_strides(tracks, reported, motion)
    _weigh_noise(reported, tracks.reported_variances, motion)
    return motion


@lean
def _read_strides(tracks: Tracks, reported: Floats, motion: Motion) -> None:
    """Sets to NaN each of the `reported` velocities that the positions do not bear out."""
    for n in range(len(reported)):
        history = tracks.histories[n]
        count = length_of(history)
        now = history[0, TIME]
        age = now - history[count - 1, TIME]
        motion.age[n], motion.period[n] = age, age / max(count - 1, 1)
        motion.noise[n] = tracks.noise[n]
        x, y = position_at(history, count, now)
        motion.positions[n, 0], motion.positions[n, 1] = x, y
        vx = vy = 0.0
        for k in range(STRIDES):
            span = min(STRIDE, age - k * STRIDE)
            if span > STRIDE / 2 or k == 0:  # else the track is too young: repeat the oldest
                before_x, before_y = position_at(history, count, now - k * STRIDE - span)
                dx, dy = x - before_x, y - before_y
                if k == 0 and _is_borne_out(reported[n], dx, dy, span, tracks.noise[n]):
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
        if count < SETTLED:
            _limit_speed(motion, n, _supported_speed(history, count, reported[n]))


@inlined
def _is_borne_out(reported: Floats, dx: float, dy: float, span: float, noise: float) -> bool:
    """Whether a tracker's velocity fits a move. Zero is what trackers give when they have none."""
    miss = math.hypot(dx - span * reported[0], dy - span * reported[1])
    allowed = REPORTED_ERROR * span + REPORTED_DEVIATIONS * noise
    if miss > allowed or reported[0] == reported[1] == 0:
        reported[0] = reported[1] = math.nan
    return not math.isnan(reported[0])


@lean
def _supported_speed(history: Floats, count: int, reported: Floats) -> float:
    """One wild reading can make one step fast, so a young track has the pace of its slowest."""
    slowest = math.inf if count > 2 else 0.0
    for k in range(count - 1):
        moved = math.hypot(history[k, X] - history[k + 1, X], history[k, Y] - history[k + 1, Y])
        slowest = min(slowest, moved / (history[k, TIME] - history[k + 1, TIME]))
    if count > 1 and not math.isnan(reported[0]):
        slowest = max(slowest, math.hypot(reported[0], reported[1]))
    return max(UNEVEN_STEPS * slowest, UNPROVEN_SPEED)


@lean
def _limit_speed(motion: Motion, n: int, most: float) -> None:
    for k in range(STRIDES + 1):
        velocity = motion.strides[n, k] if k < STRIDES else motion.latest[n]
        share = most / max(math.hypot(velocity[0], velocity[1]), most)
        velocity[0], velocity[1] = share * velocity[0], share * velocity[1]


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
        if variances[n] > 0 and assumptions > 0:
            motion.noise[n] = max(
                motion.noise[n], min(math.sqrt(variances[n]), MOST_DECLARED_NOISE)
            )
        motion.jitter[n], motion.zigzag[n] = jitter, undone / (change + 0.005)

        off_x, off_y = reported[n, 0] - strides[n, 0, 0], reported[n, 1] - strides[n, 0, 1]
        if not math.isnan(off_x):
            motion.vouched[n] = 1.0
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
