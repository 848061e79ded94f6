"""The fifth stage: the covariance round each mode, at every time ahead."""

import cmath
import functools
import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import length, scaled
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import course
from sfm_predictor.inference.records import REFERENCE, SOON, Context, Modes, Uncertainty
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.tracks import USUAL_NOISE

LEAST_WIDTH = 0.004
# The two log scales differ by this at most, so that the uncertainty still grows.
MOST_APART = 0.7
# A new site is harder than those that were fitted. At these times the widths grow by these factors,
# which bring the recordings left out of a fit to their nominal coverage.
MARGIN_TIMES, MARGINS = (1.2, 4.8, 12.0), (1.05, 1.12, 1.6)
# Seconds since a sighting, at which the growth is tabulated.
DELAY_STEP, LONGEST_DELAY = 0.05, 15.0
# After the four parts of `growth`: how far the scale at SOON applies.
NEARNESS = 4
# Seconds after which a reading's noise has doubled the error that it first made.
NOISE_DOUBLES = 2.0
# No ellipse is made thinner than by this much, since a tracker may claim to be exact on one axis.
MOST_ELONGATION = 0.85


def growth(times: Floats) -> Floats:
    """4, T: the variance from errors of position, of a step, of velocity and of intent."""
    parts = 1 + 0 * times, 1 - np.exp(-times / 0.6), course(times, 1), course(times, 1.7)
    return np.square(parts)


def find_uncertainty(model: Model, context: Context, modes: Modes) -> Uncertainty:
    people, turn = context.people, cmath.rect(1, context.to_output.yaw)
    return Uncertainty(covariances_at(model.clock.times, people, context.log_scales, modes, turn))


def covariances_at(
    times: Floats, people: Structs, log_scales: Floats, modes: Modes, turn: complex = 1 + 0j
) -> Floats:
    """N, K, T, 2, 2. They grow from each person's last sighting."""
    out = np.empty((*modes.weights.shape, 4 * len(times)))
    courses, room = _courses(tuple(times.tolist())), np.empty((NEARNESS + 2, len(times)))
    _write(people, turn, log_scales, modes.variances, courses, room, out)
    out = out.reshape(*modes.weights.shape, len(times), 2, 2)
    _elongate(people, turn, times, out)
    return out


@functools.lru_cache(16)
def _courses(ahead: tuple[float, ...]) -> Floats:
    """Delays, parts, T."""
    times = np.array(ahead)
    since = times + np.arange(0, LONGEST_DELAY, DELAY_STEP)[:, None]
    grown = growth(since) * np.interp(times, MARGIN_TIMES, MARGINS) ** 2
    nearness = np.interp(np.log(times), np.log(KNOTS[[SOON, REFERENCE]]), [2, 0])
    return np.stack([*grown, nearness + 0 * since], axis=1)


@kernel
def _write(
    people: Structs,
    turn: complex,
    log_scales: Floats,
    variances: Floats,
    courses: Floats,
    room: Floats,
    out: Floats,
) -> None:
    for n in range(len(out)):
        person = people[n]
        heading = turn * person["heading"]
        grown = courses[min(int(person["unseen"] / DELAY_STEP + 0.5), len(courses) - 1)]
        # The modes' variances already hold the scale at the reference.
        apart = min(max(log_scales[n, 0] - log_scales[n, 1], -MOST_APART), MOST_APART)
        xx, xy, yy = heading.real**2, heading.real * heading.imag, heading.imag**2
        for t in range(room.shape[1]):
            room[0, t] = factor = math.exp(np.float32(apart * grown[NEARNESS, t]))
            for part in range(NEARNESS):
                room[1 + part, t] = factor * grown[part, t]
            room[1 + NEARNESS, t] = factor * LEAST_WIDTH**2
        for mode in range(out.shape[1]):
            v, row = variances[n, mode], out[n, mode]
            both, x1, x2, x3, y1, y2, y3 = v[0], v[1], v[2], v[3], v[4], v[5], v[6]
            # Whatever is estimated, nobody is surer than a noisy tracker.
            lacking = max(person["noise"] ** 2 - USUAL_NOISE**2 - both, 0.0)
            for t in range(room.shape[1]):
                round_ = lacking * room[0, t] + both * room[1, t] + room[5, t]
                along = round_ + x1 * room[2, t] + x2 * room[3, t] + x3 * room[4, t]
                across = round_ + y1 * room[2, t] + y2 * room[3, t] + y3 * room[4, t]
                row[np.uint64(4 * t)] = xx * along + yy * across
                row[np.uint64(4 * t + 1)] = row[np.uint64(4 * t + 2)] = xy * (along - across)
                row[np.uint64(4 * t + 3)] = yy * along + xx * across


@kernel
def _elongate(people: Structs, turn: complex, times: Floats, out: Floats) -> None:
    """The share of each covariance that is the tracker's noise takes the shape that it declares."""
    for n in range(len(people)):
        person, reported = people[n], people[n]["reported"]
        size = length(reported["elongation"])
        if not (reported["variance"] > 0 and 0.01 < size < 1.01):
            continue
        shape = scaled(turn * turn * reported["elongation"], 1 / size)
        noise = min(person["noise"] ** 2, reported["variance"])
        for mode in range(out.shape[1]):
            for t in range(len(times)):
                xx, xy, yy = out[n, mode, t, 0, 0], out[n, mode, t, 0, 1], out[n, mode, t, 1, 1]
                grown = noise * (1 + (times[t] + person["unseen"]) / NOISE_DOUBLES) ** 2
                by = min(size, MOST_ELONGATION) * min(2 * grown / (xx + yy), 1.0)
                longer, shorter = math.sqrt(1 + by), math.sqrt(1 - by)
                both, half = (longer + shorter) / 2, (longer - shorter) / 2
                a, b, c = both + half * shape.real, half * shape.imag, both - half * shape.real
                out[n, mode, t, 0, 0] = a * a * xx + 2 * a * b * xy + b * b * yy
                out[n, mode, t, 1, 1] = b * b * xx + 2 * b * c * xy + c * c * yy
                out[n, mode, t, 0, 1] = a * b * xx + (a * c + b * b) * xy + b * c * yy
                out[n, mode, t, 1, 0] = out[n, mode, t, 0, 1]
