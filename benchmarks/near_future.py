"""The next three seconds on trackers' raw output, beside a Kalman filter tuned with hindsight."""

import dataclasses
import functools
import itertools
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import pages
from benchmarks.public_data import CIRCLES, REPEATING, TRACKED, as_tracked
from benchmarks.refit import fitted_without
from sfm_predictor import Config, Forecast, Predictor
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.evaluation.truth import Recorded

AHEAD = np.array([1.0, 2.0, 3.0])
# Seconds between the frames that are scored, and for which a predictor serves repeated walks.
EVERY, FORGETTING, REPLAYED = 0.5, 20.0, 4.0
WALKING = 0.4
# The filters that are tried: the noise of acceleration, of a reading, and of the first velocity.
NOISES = np.array(
    list(itertools.product(0.05 * 2.0 ** np.arange(7), 0.008 * 2.0 ** np.arange(6), (0.4, 1)))
)


class Filters:
    """One person, in a constant-velocity filter of each tuning. Both axes share a covariance."""

    def __init__(self, stamp: float, reading: Floats) -> None:
        self.stamp, self.states = stamp, np.zeros((len(NOISES), 2, 2))
        self.states[:, 0] = reading
        self.spreads = NOISES[:, 1:, None] ** 2 * np.eye(2)

    def update(self, stamp: float, reading: Floats) -> None:
        dt, self.stamp = stamp - self.stamp, stamp
        move, push = (
            np.array([[1, dt], [0, 1]]),
            np.array([[dt**3 / 3, dt**2 / 2], [dt**2 / 2, dt]]),
        )
        states = move @ self.states
        spreads = move @ self.spreads @ move.T + NOISES[:, :1, None] ** 2 * push
        gains = spreads[:, :, :1] / (spreads[:, :1, :1] + NOISES[:, 1:2, None] ** 2)
        self.states = states + gains * (reading - states[:, :1])
        self.spreads = spreads - gains * spreads[:, :1]


class Samples(NamedTuple):
    errors: Floats  # N, AHEAD
    ranks: Floats  # N, AHEAD
    filtered: Floats  # N, filters, AHEAD: their errors
    speeds: Floats  # N, filters


def _ranks(forecast: Forecast, row: int, truth: Floats) -> list[float]:
    spreads = forecast.covariances[row].reshape(-1, len(AHEAD), 4)[..., [0, 1, 3]]
    modes, weights = forecast.modes[row], forecast.weights[row].copy()
    return [
        rank_in_mixture(x, y, modes[:, k].copy(), weights, spreads[:, k].copy())
        for k, (x, y) in enumerate(truth)
    ]


def _samples(recorded: Recorded, config: Config, forgetting: float) -> Samples:
    frames, rows = recorded.observations, []
    stamps, filters = np.array([frame.stamp for frame in frames]), dict[Any, Filters]()
    predictor, made, due = Predictor(config), stamps[0], stamps[0]
    for index, frame in enumerate(frames):
        first = index
        if frame.stamp > made + forgetting:
            predictor, made = Predictor(config), frame.stamp
            first = int(np.searchsorted(stamps, made - REPLAYED))
        for one in frames[first : index + 1]:
            predictor.observe(one.stamp, np.array(one.ids), one.positions)
        known = [person for person in frame.ids or () if person in filters]
        for person, reading in zip(frame.ids or (), frame.positions, strict=True):
            if person in filters:
                filters[person].update(frame.stamp, reading)
            else:
                filters[person] = Filters(frame.stamp, reading)
        if frame.stamp < due or not known:
            continue
        due, forecast = frame.stamp + EVERY - 1e-3, predictor.predict()
        truths = recorded.positions(np.array(known), np.tile(frame.stamp + AHEAD, (len(known), 1)))
        for person, truth in zip(known, truths, strict=True):
            row, states = forecast.ids.index(person), filters[person].states
            lines = states[:, :1] + AHEAD[:, None] * states[:, 1:]
            errors, ranks = norm(forecast.path[row] - truth), _ranks(forecast, row, truth)
            rows.append((errors, ranks, norm(lines - truth), norm(states[:, 1])))
    return Samples(*map(np.array, zip(*rows, strict=True)))


def figures(data: Path, table: str) -> list[float]:
    config = dataclasses.replace(fitted_without(table), horizon=3.0, step=1.0)
    recorded, forgetting = as_tracked(data, table), FORGETTING if table in REPEATING else np.inf
    ours = _samples(recorded, config, forgetting)
    alone = _samples(recorded, dataclasses.replace(config, constants={"subgoals": 0}), forgetting)
    best = np.nanmean(ours.filtered, axis=0).sum(axis=1).argmin()
    errors, known = np.nanmean(ours.errors, axis=0), np.isfinite(ours.errors)
    walks = known[:, 1] & (ours.speeds[:, best] > WALKING)
    return [
        errors[1],
        np.mean(errors / np.nanmean(ours.filtered[:, best], axis=0)),
        ours.errors[walks, 1].sum() / alone.errors[walks, 1].sum() if walks.sum() > 50 else np.nan,
        *(((ours.ranks < 0.9) & known).sum(axis=0) / known.sum(axis=0))[[0, -1]],
    ]


def publish(data: Path, pool: Any) -> None:
    found = pool.map(functools.partial(figures, data), TRACKED + CIRCLES, chunksize=1)
    found.insert(len(TRACKED), np.nanmean(found[: len(TRACKED)], axis=0))
    rows = [
        [name, *("" if np.isnan(value) else f"{value:.2f}" for value in values)]
        for name, values in zip((*TRACKED, "**Mean**", *CIRCLES), found, strict=True)
    ]
    header = [
        *("", "Error at 2 s (m)", "Over the filter's", "Walkers', over that with no intentions"),
        *("Inside the 90 % region at 1 s", "At 3 s"),
    ]
    pages.publish("accuracy.md", "near_future", pages.table(header, rows))
