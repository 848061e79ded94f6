"""The covariance round each mode at every time ahead."""

import functools
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.inference.modes import LEAST_WIDTH, PARTS, Modes, growth, straying
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.tracking.motion import Motion
from sfm_predictor.tracking.tracks import USUAL_NOISE

# The spread is matched to a site at this knot, 1.2 s ahead, and at the reference.
NEAR = 1
# The logarithms of the two factors differ by this at most, so that the spread still grows.
MOST_APART = 0.7
# A new site is harder than those that were fitted. At these times the widths grow by these factors,
# which bring the recordings left out of a fit to their nominal coverage.
MARGIN_TIMES, MARGINS = (1.2, 4.8, 12.0), (1.05, 1.12, 1.6)
# Seconds. The time since a sighting is rounded to this, so that its course is worked out once.
DELAY_STEP = 0.01


class Widening(NamedTuple):
    """N: the logarithms of factors on the spread. The modes already hold the far one."""

    near: Floats
    far: Floats


class _Courses(NamedTuple):
    rows: Ints  # N: which delay each person has
    grown: Floats  # delays, PARTS, T
    parted: Floats  # delays, T: the share of their scatter by which the modes would have parted
    factors: Floats  # N, T: on the variance


def covariances_of(
    modes: Modes, motion: Motion, heading: Floats, times: Floats, widening: Widening | None
) -> Floats:
    """N, K, T, 2, 2, in the frame of `heading`. They grow from each person's last sighting."""
    out = np.empty((*modes.weights.shape, len(times), 2, 2))
    if widening is None:  # and so no modes
        return out
    ticks = np.round(motion.unseen / DELAY_STEP).astype(int).tolist()
    delays = {tick: row for row, tick in enumerate(dict.fromkeys([0, *ticks]))}
    rows, ahead = np.array([delays[tick] for tick in ticks], int), tuple(times.tolist())
    courses = (_over_time(ahead, tick * DELAY_STEP) for tick in delays)
    grown, parted, nearness = map(np.array, zip(*courses, strict=True))
    factors = np.exp(
        np.outer((widening.near - widening.far).clip(-MOST_APART, MOST_APART), nearness[0])
    )
    _write_covariances(modes, motion.noise, heading, _Courses(rows, grown, parted, factors), out)
    return out


@functools.lru_cache(512)
def _over_time(ahead: tuple[float, ...], delay: float) -> tuple[Floats, Floats, Floats]:
    times = np.array(ahead)
    # The modes of someone hidden set out from one point, but would have parted by now.
    parted = straying(times + delay)[:, 0] ** 2 - straying(times)[:, 0] ** 2
    nearness = np.interp(np.log(times), np.log(KNOTS[[NEAR, REFERENCE]]), [2, 0])
    grown = growth(times + delay) * np.interp(times, MARGIN_TIMES, MARGINS)[:, None] ** 2
    return np.ascontiguousarray(grown.T), parted.clip(0), nearness


@lean
def _scatter(modes: Modes, n: int) -> float:
    """The variance between a person's modes at the reference, along each axis."""
    total = 0.0
    for axis in range(2):
        mean = square = 0.0
        for mode in range(modes.weights.shape[1]):
            end = modes.plans[n, mode, REFERENCE, axis]
            mean += modes.weights[n, mode] * end
            square += modes.weights[n, mode] * end**2
        total += max(square - mean**2, 0.0) / 2
    return total


@lean
def _write_covariances(
    modes: Modes, noise: Floats, heading: Floats, courses: _Courses, out: Floats
) -> None:
    variances, grown, parted = modes.variances, courses.grown, courses.parted
    for n in range(len(out)):
        cos, sin, scatter, row = heading[n, 0], heading[n, 1], _scatter(modes, n), courses.rows[n]
        # Whatever is estimated, nobody is surer than a noisy tracker.
        of_tracker = noise[n] ** 2 - USUAL_NOISE**2
        for mode in range(out.shape[1]):
            least = max(of_tracker - variances[n, mode, 0, 0], 0.0) + LEAST_WIDTH**2
            for t in range(out.shape[2]):
                along = across = least + parted[row, t] * scatter
                for part in range(PARTS):
                    along += variances[n, mode, 0, part] * grown[row, part, t]
                    across += variances[n, mode, 1, part] * grown[row, part, t]
                along, across = courses.factors[n, t] * along, courses.factors[n, t] * across
                out[n, mode, t, 0, 0] = cos * cos * along + sin * sin * across
                out[n, mode, t, 0, 1] = out[n, mode, t, 1, 0] = cos * sin * (along - across)
                out[n, mode, t, 1, 1] = sin * sin * along + cos * cos * across
