"""Judges what a robot cares about: everyone from their second sighting, while they stay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import interpolate, norm
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.forecast import Forecast

AHEAD = (1.0, 2.0, 3.0)
# Seconds. A younger track is young, and is judged this far ahead.
YOUNG, YOUNG_AHEAD = 1.0, 2.0
# Metres from the robot's centre, within the near times. They are judged as far ahead as the young.
NEAR_ROBOT = 1.5
# Fewer tracks than this give no interval.
LEAST_TRACKS, RESAMPLES = 5, 400


class Times(NamedTuple):
    """Every step of a forecast, and the times that are reported."""

    ahead: Floats
    steps: Ints  # the columns that are steps
    reported: Ints  # those of AHEAD, and the horizon

    @classmethod
    def of(cls, steps: Floats) -> "Times":
        steps = steps.round(6)
        reported = np.union1d([one for one in AHEAD if one < steps[-1]], steps[-1:])
        ahead = np.union1d(steps, reported)
        return cls(ahead, ahead.searchsorted(steps), ahead.searchsorted(reported))

    @property
    def near(self) -> Ints:
        return self.reported[: max((self.ahead[self.reported] <= AHEAD[-1]).sum(), 1)]

    @property
    def young(self) -> int:
        return int(self.reported[np.abs(self.ahead[self.reported] - YOUNG_AHEAD).argmin()])


class Samples(NamedTuple):
    """A row for each person at each moment, with NaN where their track has ended."""

    tracks: Ints
    ages: Floats
    errors: Floats  # M, Times.ahead
    ranks: Floats  # M, Times.reported: the chance of the least region that holds the truth
    near_robot: Bools

    def rows(self, chosen: Bools) -> "Samples":
        return Samples(*(column[chosen] for column in self))

    def figures(self, times: Times, past: float) -> dict[str, float]:
        """ADE and FDE are of those who were seen for `past` seconds, and stay to the horizon."""
        whole = self.errors[(self.ages > past - 1e-3) & np.isfinite(self.errors[:, -1])]
        values = {"ade": whole[:, times.steps], "fde": whole[:, -1]}
        values["young_error"] = self.errors[self.ages < YOUNG - 1e-3, times.young]
        values["near_robot_error"] = self.errors[self.near_robot, times.young]
        ranks = self.ranks[self.near_robot, times.reported.searchsorted(times.young)]
        values["near_robot_inside_90"] = np.heaviside(0.9 - ranks, 0)
        for ranks, column in zip(self.ranks.T, times.reported, strict=True):
            values[f"error_at_{times.ahead[column]:g}"] = self.errors[:, column]
            values[f"inside_90_at_{times.ahead[column]:g}"] = np.heaviside(0.9 - ranks, 0)
        known = {name: one[np.isfinite(one)] for name, one in values.items()}
        return {name: float(one.mean()) for name, one in known.items() if one.size}


def pooled(parts: Sequence[Samples]) -> Samples:
    offsets = np.cumsum([0, *(one.tracks.max(initial=0) + 1 for one in parts)])
    apart = (one._replace(tracks=one.tracks + k) for one, k in zip(parts, offsets, strict=False))
    return Samples(*map(np.concatenate, zip(*apart, strict=True)))


def judge_forecast(
    forecast: Forecast, rows: Ints, truth: Floats, times: Times
) -> tuple[Floats, Floats]:
    """The errors at every time, and the ranks at those that are reported."""
    paths = _at(forecast, times.ahead, forecast.positions[rows, None], forecast.path[rows])
    ranks = ranks_at(forecast, rows, times.ahead[times.reported], truth[:, times.reported])
    return norm(paths - truth), ranks


def ranks_at(forecast: Forecast, rows: Ints, ahead: Floats, truth: Floats) -> Floats:
    """The probability of the smallest region that holds the truth, for each row and time."""
    spreads, here = forecast.covariances[rows][..., [0, 0, 1], [0, 1, 1]], forecast.positions[rows]
    spreads = _at(forecast, ahead, spreads[:, :, :1], spreads).swapaxes(1, 2).copy()
    modes = _at(forecast, ahead, here[:, None, None], forecast.modes[rows]).swapaxes(1, 2).copy()
    weights, ranks = forecast.weights[rows], np.full(modes.shape[:2], np.nan)
    for n, k in np.argwhere(np.isfinite(truth[..., 0])).tolist():
        x, y = truth[n, k]
        ranks[n, k] = rank_in_mixture(x, y, modes[n, k], weights[n], spreads[n, k])
    return ranks


def _at(forecast: Forecast, ahead: Floats, now: Floats, later: Floats) -> Floats:
    values = np.concatenate([np.broadcast_to(now, later[..., :1, :].shape), later], axis=-2)
    return interpolate(np.r_[0, forecast.times], values, ahead)


def error_ratio(ours: Samples, theirs: Samples, times: Times) -> list[float]:
    """The mean ratio over the near times, and its 95 % interval from resampling whole tracks."""
    names, which = np.unique(ours.tracks, return_inverse=True)
    errors = np.nan_to_num([ours.errors[:, times.near].T, theirs.errors[:, times.near].T])
    sums = np.apply_along_axis(lambda column: np.bincount(which, column), 2, errors)

    def ratio(tracks: Ints) -> float:
        above, below = sums[..., tracks].sum(axis=-1)
        return float(np.mean(above[below > 0] / below[below > 0])) if below.any() else np.nan

    rng, count = np.random.default_rng(0), len(names)
    draws = (rng.integers(count, size=count) for _ in range(RESAMPLES * (count >= LEAST_TRACKS)))
    ratios = [one for one in map(ratio, draws) if np.isfinite(one)]
    interval = np.percentile(ratios, [2.5, 97.5]).tolist() if ratios else []
    return [ratio(np.arange(count)), *interval]
