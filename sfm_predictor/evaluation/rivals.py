"""What a robot would otherwise run: a Kalman filter of constant velocity, or a straight line."""

import itertools

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.kalman import POSITION, VELOCITY, VV, XV, XX, run_filter
from sfm_predictor.evaluation.truth import Recorded

# The filters that are tried: the noise of acceleration, of a reading, and of the first velocity.
TUNINGS = [*itertools.product(0.05 * 2.0 ** np.arange(7), 0.008 * 2.0 ** np.arange(6), (0.4, 1.0))]


def continued(seen: Recorded, people: Ints, stamps: Floats, times: Floats, span: float) -> Floats:
    """Straight paths through the last `span` seconds of each track, or as much as it has."""
    since = np.maximum(stamps - span, seen.beginnings(people))
    before, now = seen.positions(people, np.column_stack([since, stamps])).swapaxes(0, 1)
    velocities = (now - before) / (stamps - since)[:, None]
    return now[:, None] + times[:, None] * velocities[:, None]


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

    def filtered(tuning: tuple[float, ...], ahead: Floats) -> tuple[Floats, Floats]:
        push, noise, unknown = np.square(tuning).tolist()
        run_filter(readings, first, push, noise, unknown, states := np.empty((len(readings), 7)))
        now = states[rows, None]
        moved = now[..., XX] + 2 * ahead * now[..., XV] + ahead**2 * now[..., VV]
        paths = now[..., POSITION] + ahead[:, None] * now[..., VELOCITY]
        return paths, moved + push * ahead**3 / 3 + noise

    def error(tuning: tuple[float, ...]) -> float:
        paths, _ = filtered(tuning, times[tuned_at])
        return float(np.nanmean(norm(paths - truth[:, tuned_at]), axis=0).sum())

    best = min(progress(TUNINGS, "tuning the filter", "filters"), key=error)
    paths, variances = filtered(best, times)
    squared_errors = (norm(paths - truth) ** 2 / variances)[:, tuned_at]
    return paths, variances * max(np.nanmean(squared_errors) / 2, 1e-9)
