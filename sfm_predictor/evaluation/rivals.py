"""What a robot would otherwise run: a Kalman filter of constant velocity, or a straight line."""

import itertools
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.progress import progress
from sfm_predictor.evaluation.kalman import POSITION, VELOCITY, VV, XV, XX, run_filter
from sfm_predictor.evaluation.truth import Recorded

# The filters that are tried: the noise of acceleration, of a reading, and of the first velocity.
TUNINGS = tuple(
    itertools.product(0.05 * 2.0 ** np.arange(7), 0.008 * 2.0 ** np.arange(6), (0.4, 1.0))
)


class Guesses(NamedTuple):
    paths: Floats  # M, T, 2
    variances: Floats  # M, T: along each axis. NaN where there is none


def straight_lines(
    seen: Recorded, people: Ints, stamps: Floats, times: Floats, span: float
) -> Guesses:
    """Through the last `span` seconds of each track, or as much as it has."""
    since = np.maximum(stamps - span, seen.beginnings(people))
    before, now = seen.positions(people, np.column_stack([since, stamps])).swapaxes(0, 1)
    velocities = (now - before) / (stamps - since)[:, None]
    paths = now[:, None] + times[:, None] * velocities[:, None]
    return Guesses(paths, np.full(paths.shape[:2], np.nan))


def tuned_filter(
    seen: Recorded, people: Ints, stamps: Floats, times: Floats, truth: Floats, tuned_at: Ints
) -> Guesses:
    """With hindsight: the least error at those columns of `truth`, and the likeliest spread."""
    readings, first, rows = _readings(seen, people, stamps)

    def guesses(tuning: tuple[float, ...], ahead: Floats) -> Guesses:
        states = np.empty((len(readings), 7))
        push, noise, unknown = np.square(tuning).tolist()
        run_filter(readings, first, push, noise, unknown, states)
        now = states[rows, None]
        moved = now[..., XX] + 2 * ahead * now[..., XV] + ahead**2 * now[..., VV]
        variances = moved + push * ahead**3 / 3 + noise
        return Guesses(now[..., POSITION] + ahead[:, None] * now[..., VELOCITY], variances)

    def error(tuning: tuple[float, ...]) -> float:
        misses = norm(guesses(tuning, times[tuned_at]).paths - truth[:, tuned_at])
        return float(np.nanmean(misses, axis=0).sum())

    best = guesses(min(progress(TUNINGS, "tuning the filter", "filters"), key=error), times)
    squared_errors = (norm(best.paths - truth) ** 2 / best.variances)[:, tuned_at]
    return best._replace(variances=best.variances * max(np.nanmean(squared_errors) / 2, 1e-9))


def _readings(seen: Recorded, people: Ints, stamps: Floats) -> tuple[Floats, Bools, Ints]:
    """All tracks end to end, which of their rows begin one, and the row of each sample."""
    names, which = np.unique(people, return_inverse=True)
    tracks = [seen.tracks[person] for person in names.tolist()]
    starts = np.cumsum([0, *map(len, tracks)])
    within = [tracks[n][:, 0].searchsorted(t, "right") for n, t in zip(which, stamps, strict=True)]
    return np.vstack(tracks), np.isin(np.arange(starts[-1]), starts), starts[which] + within - 1
