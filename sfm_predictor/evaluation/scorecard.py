"""Scores a running node's forecasts against its own later tracks, beside a Kalman filter."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.evaluation.near_future import AHEAD
from sfm_predictor.evaluation.rivals import filtered
from sfm_predictor.forecast import Forecast
from sfm_predictor.inference.evidence import Evidence
from sfm_predictor.inference.past_forecasts import Claim, PastForecasts
from sfm_predictor.tracking.history import WEIGHT, length_of
from sfm_predictor.tracking.tracker import Tracker
from sfm_predictor.tracking.tracks import USUAL_NOISE

# The figures are of this many rounds of judging: five minutes in which somebody was there.
ROUNDS = 300
# Only the ratio of the first two noises moves a filter's forecast. The best filter is reported.
TUNINGS = [(0.02 * 2**k, USUAL_NOISE, 1.0) for k in range(10)]
# It is the worse for long if it is so in each third of the rounds, by this share and these metres.
PARTS, WORSE_SHARE, WORSE_METRES = 3, 0.05, 0.01
# The columns of a round's sums. The filters' errors follow.
COUNT, INSIDE, ERROR, FILTERS = range(4)


class Score(NamedTuple):
    forecasts: int
    error: float  # metres, the mean over AHEAD
    filters_error: float
    inside_90: float  # the share, at the last of those times
    worse_for_long: bool


class Scorecard:
    def __init__(self) -> None:
        self._past, self._evidence = PastForecasts(), Evidence()
        self._sums, self._rounds = np.zeros((ROUNDS, FILTERS + len(TUNINGS))), 0

    def note(self, forecast: Forecast, tracker: Tracker) -> None:
        """`forecast` is the one that was just made of the tracker's visible tracks."""
        if not forecast.ids or not self._past.is_due(forecast.stamp):
            return
        if outcomes := self._past.outcomes(*self._evidence.of(tracker.tracks)):
            rows = [
                [1, rank < 0.9, *np.abs(claim.note - places).mean(axis=1)]
                for claim, places, rank in outcomes
            ]
            self._sums[self._rounds % ROUNDS], self._rounds = np.sum(rows, 0), self._rounds + 1
        tracks, times = tracker.visible(), forecast.times
        steps = times.searchsorted(AHEAD - 1e-6).clip(max=len(times) - 1)
        stamps, last = forecast.stamp + times[steps], steps[-1]
        for n in self._past.choose(forecast.stamp, np.flatnonzero(tracks.states["sightings"] > 1)):
            paths = [as_vectors(forecast.path[n, steps]), *_filtered(tracks.histories[n], stamps)]
            modes, covariances = forecast.modes[n, :, last], forecast.covariances[n, :, last]
            mixture = modes, forecast.weights[n], covariances
            self._past.keep(Claim(int(tracks.serials[n]), stamps, *mixture, np.array(paths)))

    def score(self) -> Score | None:
        if not self._rounds:
            return None
        total = self._sums.sum(axis=0)
        best = FILTERS + int(total[FILTERS:].argmin())
        parts = np.roll(self._sums, -self._rounds, 0).reshape(PARTS, -1, len(total)).sum(axis=1)
        bar = (1 + WORSE_SHARE) * parts[:, best] + WORSE_METRES * parts[:, COUNT]
        worse = self._rounds >= ROUNDS and bool((parts[:, ERROR] > bar).all())
        error, filters_error, inside = (total[[ERROR, best, INSIDE]] / total[COUNT]).tolist()
        return Score(int(total[COUNT]), error, filters_error, inside, worse)


def _filtered(history: Floats, stamps: Floats) -> list[Vectors]:
    """Where each filter expects the person at those stamps."""
    readings = history[length_of(history) - 1 :: -1, :WEIGHT].copy()
    first, ahead = np.arange(len(readings)) == 0, stamps - readings[-1, 0]
    return [filtered(readings, first, tuning, ahead)[0][-1] for tuning in TUNINGS]
