"""What a robot would otherwise run: a Kalman filter of constant velocity, or a straight line."""

import itertools

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Vectors
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import allocating
from sfm_predictor.base.progress import progress
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.evaluation.truth import Recorded

# The deviations of the acceleration, of a reading, and of the first velocity.
Tuning = tuple[float, float, float]
TUNINGS = [*itertools.product(0.05 * 2.0 ** np.arange(7), 0.008 * 2.0 ** np.arange(6), (0.4, 1.0))]


def continued(seen: Recorded, people: Ints, stamps: Floats, times: Floats, span: float) -> Floats:
    """Straight paths through the last `span` seconds of each track, or as much as it has."""
    since = np.maximum(stamps - span, seen.beginnings(people))
    before, now = seen.positions(people, np.column_stack([since, stamps])).swapaxes(0, 1)
    velocities = (now - before) / (stamps - since)[:, None]
    return now[:, None] + times[:, None] * velocities[:, None]


@allocating
def filtered(
    readings: Floats, first: Bools, tuning: Tuning, ahead: Floats
) -> tuple[Vectors, Floats]:
    """The filter's path from each row of t, x, y, and its variances. Rows `first` begin a track."""
    push, noise, unknown = tuning[0] ** 2, tuning[1] ** 2, tuning[2] ** 2
    paths = np.empty((len(readings), len(ahead)), np.complex128)
    variances, place, velocity, xx, xv, vv = np.empty(paths.shape), 0j, 0j, 0.0, 0.0, 0.0
    for n in range(len(readings)):
        seen = complex(readings[n, 1], readings[n, 2])
        if first[n]:
            place, velocity, xx, xv, vv = seen, 0j, noise, 0.0, unknown
        else:
            dt = readings[n, 0] - readings[n - 1, 0]
            xx += 2 * dt * xv + dt * dt * vv + push * dt**3 / 3
            xv, vv = xv + dt * vv + push * dt * dt / 2, vv + push * dt
            place, gain, speed_gain = place + dt * velocity, xx / (xx + noise), xv / (xx + noise)
            place, velocity = place + gain * (seen - place), velocity + speed_gain * (seen - place)
            xx, xv, vv = (1 - gain) * xx, (1 - gain) * xv, vv - speed_gain * xv
        for k, t in enumerate(ahead):
            paths[n, k] = place + t * velocity
            variances[n, k] = xx + 2 * t * xv + t * t * vv + push * t**3 / 3 + noise
    return paths, variances


def tuned_filter(
    seen: Recorded, people: Ints, stamps: Floats, times: Floats, truth: Floats, tuned_at: Ints
) -> tuple[Floats, Floats]:
    """The paths, and the variances along each axis, that best fit those columns of `truth`."""
    names, which = np.unique(people, return_inverse=True)
    tracks = [seen.tracks[person] for person in names.tolist()]
    # All the tracks are filtered end to end, and `rows` has each sample's reading among them.
    readings, starts = np.vstack(tracks), np.cumsum([0, *map(len, tracks)])
    within = [tracks[n][:, 0].searchsorted(t, "right") for n, t in zip(which, stamps, strict=True)]
    first, rows = np.isin(np.arange(starts[-1]), starts), starts[which] + within - 1

    def error(tuning: Tuning) -> float:
        paths = as_points(filtered(readings, first, tuning, times[tuned_at])[0][rows])
        return float(np.nanmean(norm(paths - truth[:, tuned_at]), axis=0).sum())

    best = min(progress(TUNINGS, "tuning the filter", "filters"), key=error)
    paths, variances = (one[rows] for one in filtered(readings, first, best, times))
    squared_errors = (np.abs(paths - as_vectors(truth)) ** 2 / variances)[:, tuned_at]
    return as_points(paths), variances * max(np.nanmean(squared_errors) / 2, 1e-9)
