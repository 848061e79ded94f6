"""Scores a running node's forecasts against its own later tracks, beside a Kalman filter."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import allocating
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.evaluation.kalman import run_filter
from sfm_predictor.forecast import Forecast
from sfm_predictor.inference.evidence import LEAST_MOVE, Evidence
from sfm_predictor.tracking.history import SMOOTHING_TIME, TIME, X, Y, length_of, position_at
from sfm_predictor.tracking.tracker import Tracker
from sfm_predictor.tracking.tracks import USUAL_NOISE, rows_in

# Every PERIOD seconds, a few people's forecasts are kept, for these times ahead.
PERIOD, MOST_PEOPLE, AHEAD = 1.0, 8, np.array([1.0, 2.0, 3.0])
# The figures are of this many such rounds: five minutes in which somebody was there.
ROUNDS = 300
# Only its ratio to the noise of a reading moves a filter's forecast. The best one is reported.
ACCELERATION_NOISES = 0.02 * 2.0 ** np.arange(10)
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


class _Kept(NamedTuple):
    """For N people."""

    serials: Ints
    stamps: Floats  # of AHEAD
    paths: Floats  # N, 1 + filters, AHEAD, 2
    means: Floats
    weights: Floats
    covariances: Floats


class Scorecard:
    def __init__(self) -> None:
        self._kept: deque[_Kept] = deque()
        self._sums, self._rounds = np.zeros((ROUNDS, FILTERS + len(ACCELERATION_NOISES))), 0
        self._last, self._turn, self._evidence = -math.inf, 0, Evidence()

    def note(self, forecast: Forecast, tracker: Tracker) -> None:
        """`forecast` is the one that was just made of the tracker's visible tracks."""
        if forecast.stamp < self._last:
            self._kept.clear()
            self._last = -math.inf
        while self._kept and self._kept[0].stamps[-1] + SMOOTHING_TIME <= forecast.stamp:
            kept, sums = self._kept.popleft(), np.zeros(self._sums.shape[1])
            tracks, ranges = self._evidence.of(tracker.tracks)
            rows = rows_in(tracks.serials, kept.serials)
            rows[np.r_[ranges, 0][rows] < LEAST_MOVE] = -1
            _judge(kept, rows, tracks.histories, sums)
            if sums[COUNT]:
                self._sums[self._rounds % ROUNDS] = sums
                self._rounds += 1
        if forecast.ids and forecast.stamp >= self._last + PERIOD - 1e-3:
            self._keep(forecast, tracker)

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

    def _keep(self, forecast: Forecast, tracker: Tracker) -> None:
        tracks = tracker.visible()
        rows = np.roll(np.flatnonzero(tracks.states["sightings"] > 1), -self._turn)[:MOST_PEOPLE]
        self._last, self._turn = forecast.stamp, self._turn + MOST_PEOPLE
        steps = forecast.times.searchsorted(AHEAD - 1e-6).clip(max=len(forecast.times) - 1)
        stamps, last = forecast.stamp + forecast.times[steps], steps[-1]
        paths = np.empty((len(rows), 1 + len(ACCELERATION_NOISES), len(steps), 2))
        paths[:, 0] = forecast.path[rows[:, None], steps]
        _filter(tracks.histories[rows], stamps, paths)
        spread = np.ascontiguousarray(
            forecast.covariances[rows, :, last][..., [0, 0, 1], [0, 1, 1]]
        )
        means = np.ascontiguousarray(forecast.modes[rows, :, last])
        self._kept.append(
            _Kept(tracks.serials[rows], stamps, paths, means, forecast.weights[rows], spread)
        )


@allocating
def _filter(histories: Floats, stamps: Floats, paths: Floats) -> None:
    for n in range(len(histories)):
        count = length_of(histories[n])
        readings, states = np.empty((count, 3)), np.empty((count, 7))
        first = np.zeros(count, np.bool_)
        first[0] = True
        for k in range(count):
            for column in (TIME, X, Y):
                readings[k, column] = histories[n, count - 1 - k, column]
        for one in range(len(ACCELERATION_NOISES)):
            run_filter(readings, first, ACCELERATION_NOISES[one] ** 2, USUAL_NOISE**2, 1.0, states)
            for step in range(len(stamps)):
                ahead = stamps[step] - readings[-1, TIME]
                for axis in range(2):
                    paths[n, 1 + one, step, axis] = states[-1, axis] + ahead * states[-1, 2 + axis]


@allocating
def _judge(kept: _Kept, rows: Ints, histories: Floats, sums: Floats) -> None:
    """Those who have moved, and were still seen at the last time."""
    for n in range(len(rows)):
        if rows[n] < 0:
            continue
        history, x, y = histories[rows[n]], 0.0, 0.0
        count = length_of(history)
        if history[0, TIME] < kept.stamps[-1] - 1e-3 or history[count - 1, TIME] > kept.stamps[0]:
            continue
        for step in range(len(kept.stamps)):
            true = position_at(history, count, kept.stamps[step])
            x, y = true.real, true.imag
            for one in range(kept.paths.shape[1]):
                guess = kept.paths[n, one, step]
                sums[ERROR + one] += math.hypot(guess[0] - x, guess[1] - y) / len(kept.stamps)
        sums[INSIDE] += (
            rank_in_mixture(x, y, kept.means[n], kept.weights[n], kept.covariances[n]) < 0.9
        )
        sums[COUNT] += 1
