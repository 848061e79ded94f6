"""The fifth stage: the covariance round each mode, at every time ahead."""

import cmath
import functools

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import length, scaled
from sfm_predictor.inference.modes import course
from sfm_predictor.inference.records import REFERENCE, SOON, Context, Modes
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.tracks import USUAL_NOISE

LEAST_WIDTH = 0.004
# The two log scales differ by this at most, so that the uncertainty still grows.
MOST_APART = 0.7
# A new site is harder than those that were fitted. At these times the widths grow by these factors,
# which bring the recordings left out of a fit to their nominal coverage.
MARGINS = (1.2, 4.8, 12.0), (1.05, 1.12, 1.6)
# Seconds since a sighting, at which the growth is tabulated.
DELAYS = np.arange(0, 15, 0.05)
# No ellipse is made thinner than by this much, since a tracker may claim to be exact on one axis.
MOST_ELONGATION = 0.85


def growth(times: Floats) -> Floats:
    """How the variance grows from errors of position, of a step, of velocity and of intent."""
    parts = 1 + 0 * times, 1 - np.exp(-times / 0.6), course(times, 1), course(times, 1.7)
    return np.square(parts)


def find_uncertainty(context: Context, modes: Modes, times: Floats) -> Floats:
    """Each mode's covariance at those times. It grows from the person's last sighting."""
    people, (courses, nearness) = context.people, _courses(tuple(times.tolist()))
    # The modes' variances already hold the scale at the reference.
    apart = (context.log_scales @ [1, -1]).clip(-MOST_APART, MOST_APART)
    grown = courses.take(DELAYS.searchsorted(people["unseen"] - DELAYS[1] / 2), 0, mode="clip")
    grown *= np.exp(apart[:, None] * nearness)[:, None]
    out = np.empty((*modes.weights.shape, 4 * len(times)))
    _write(people, cmath.rect(1, context.to_output.yaw), modes.variances, grown, out)
    return out.reshape(*modes.weights.shape, len(times), 2, 2)


@functools.lru_cache(16)
def _courses(ahead: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The growth after each delay, and how far the scale at SOON applies at each time."""
    times = np.array(ahead)
    grown = growth(times + DELAYS[:, None]) * np.interp(times, *MARGINS) ** 2
    nearness = np.interp(np.log(times), np.log(KNOTS[[SOON, REFERENCE]]), [2, 0])
    return grown.swapaxes(0, 1).copy(), nearness


@kernel
def _write(people: Structs, turn: complex, variances: Floats, grown: Floats, out: Floats) -> None:
    for n, person in enumerate(people):
        heading, parts, declared = turn * person["heading"], grown[n], person["reported"]
        xx, xy, yy = heading.real**2, heading.real * heading.imag, heading.imag**2
        # The tracker's noise has the shape that it declares.
        size, shape = length(declared["elongation"]), turn * turn * declared["elongation"]
        known = declared["variance"] > 0 and size < 1.01
        shape = scaled(shape, min(MOST_ELONGATION / size, 1.0)) if known else 0j
        for mode in range(out.shape[1]):
            v, row = variances[n, mode], out[n, mode]
            x1, x2, x3, y1, y2, y3 = v[1], v[2], v[3], v[4], v[5], v[6]
            # Whatever is estimated, nobody is surer than a noisy tracker.
            noise = max(person["noise"] ** 2 - USUAL_NOISE**2, v[0]) + LEAST_WIDTH**2
            for t in range(parts.shape[1]):
                both = noise * parts[0, t]
                along = both + x1 * parts[1, t] + x2 * parts[2, t] + x3 * parts[3, t]
                across = both + y1 * parts[1, t] + y2 * parts[2, t] + y3 * parts[3, t]
                skew, at = xy * (along - across) + both * shape.imag, 4 * t
                row[np.uint64(at)] = xx * along + yy * across + both * shape.real
                row[np.uint64(at + 1)] = row[np.uint64(at + 2)] = skew
                row[np.uint64(at + 3)] = yy * along + xx * across - both * shape.real
