"""The fifth stage: the covariance round each mode, at every time ahead."""

import cmath
import functools
import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import scaled, squared
from sfm_predictor.inference.model import Model
from sfm_predictor.inference.modes import course, straying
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
# After the four parts of `growth`: by how much of their scatter the modes of someone hidden would
# have parted, though they set out from one point; and how far the scale at SOON applies.
PARTED, NEARNESS = 4, 5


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
    courses, room = _courses(tuple(times.tolist())), np.empty((PARTED + 2, len(times)))
    _write(people, turn, log_scales, *modes[:3], courses, room, out)
    return out.reshape(*modes.weights.shape, len(times), 2, 2)


@functools.lru_cache(16)
def _courses(ahead: tuple[float, ...]) -> Floats:
    """Delays, parts, T."""
    times = np.array(ahead)
    since = times + np.arange(0, LONGEST_DELAY, DELAY_STEP)[:, None]
    grown = growth(since) * np.interp(times, MARGIN_TIMES, MARGINS) ** 2
    parted = straying(since)[..., 0] ** 2 - straying(times)[:, 0] ** 2
    nearness = np.interp(np.log(times), np.log(KNOTS[[SOON, REFERENCE]]), [2, 0])
    return np.stack([*grown, parted.clip(0), nearness + 0 * since], axis=1)


@kernel
def _write(
    people: Structs,
    turn: complex,
    log_scales: Floats,
    plans: Vectors,
    weights: Floats,
    variances: Floats,
    courses: Floats,
    room: Floats,
    out: Floats,
) -> None:
    for n in range(len(out)):
        person, mean, square = people[n], 0j, 0.0
        for mode in range(out.shape[1]):
            mean += scaled(plans[n, mode, REFERENCE], weights[n, mode])
            square += weights[n, mode] * squared(plans[n, mode, REFERENCE])
        scatter, heading = max(square - squared(mean), 0.0) / 2, turn * person["heading"]
        grown = courses[min(int(person["unseen"] / DELAY_STEP + 0.5), len(courses) - 1)]
        # The modes' variances already hold the scale at the reference.
        apart = min(max(log_scales[n, 0] - log_scales[n, 1], -MOST_APART), MOST_APART)
        xx, xy, yy = heading.real**2, heading.real * heading.imag, heading.imag**2
        for t in range(room.shape[1]):
            room[0, t] = factor = math.exp(np.float32(apart * grown[NEARNESS, t]))
            for part in range(PARTED):
                room[1 + part, t] = factor * grown[part, t]
            room[1 + PARTED, t] = factor * (scatter * grown[PARTED, t] + LEAST_WIDTH**2)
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
