"""Judges what a robot cares about: everyone from their second sighting, while they stay."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import interpolate, norm
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.base.parallel import joined
from sfm_predictor.forecast import Forecast

# Seconds ahead at which forecasts are judged.
AHEAD = np.array([1.0, 2.0, 3.0])
# Seconds. A younger track is young, and is judged this far ahead.
YOUNG, YOUNG_AHEAD = 1.0, 2.0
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
        reported = np.union1d(AHEAD[steps[-1] > AHEAD], steps[-1:])
        ahead = np.union1d(steps, reported)
        return cls(ahead, ahead.searchsorted(steps), ahead.searchsorted(reported))

    @property
    def near(self) -> Ints:
        return self.reported[: max((self.ahead[self.reported] <= AHEAD[-1]).sum(), 1)]

    @property
    def young(self) -> int:
        """Which of the reported times the young are judged at."""
        return int(np.abs(self.ahead[self.reported] - YOUNG_AHEAD).argmin())


class Samples(NamedTuple):
    """A row for each person at each moment, with NaN where their track has ended."""

    tracks: Ints
    stamps: Floats
    young: Bools
    whole: Bools  # seen for long enough before, and known up to the horizon
    near_robot: Bools
    errors: Floats  # M, Times.ahead
    ranks: Floats  # M, Times.reported: the chance of the least region that holds the truth

    def rows(self, chosen: Bools | slice) -> "Samples":
        return Samples(*(column[chosen] for column in self))

    def figures(self, times: Times) -> dict[str, float]:
        whole, inside = self.errors[self.whole], np.heaviside(0.9 - self.ranks, 0)
        values = {"ade": whole[:, times.steps], "fde": whole[:, -1]}
        errors = self.errors[:, times.reported]
        values["young_error"] = errors[self.young, times.young]
        values["near_robot_error"] = errors[self.near_robot, times.young]
        values["near_robot_inside_90"] = inside[self.near_robot, times.young]
        for k, ahead in enumerate(times.ahead[times.reported]):
            values |= {f"error_at_{ahead:g}": errors[:, k], f"inside_90_at_{ahead:g}": inside[:, k]}
        known = {name: one[np.isfinite(one)] for name, one in values.items()}
        return {name: float(one.mean()) for name, one in known.items() if one.size}


def pooled(parts: Sequence[Samples]) -> Samples:
    offsets = np.cumsum([0, *(one.tracks.max(initial=0) + 1 for one in parts)])
    apart = (one._replace(tracks=one.tracks + k) for one, k in zip(parts, offsets, strict=False))
    return joined([*apart])


def judge_forecast(
    forecast: Forecast, rows: Ints, truth: Floats, times: Times
) -> tuple[Floats, Floats]:
    """The errors at every time, and the ranks at those that are reported."""

    def at(ahead: Floats, now: Floats, later: Floats) -> Floats:
        values = np.concatenate([np.broadcast_to(now, later[..., :1, :].shape), later], axis=-2)
        return interpolate(np.r_[0, forecast.times], values, ahead)

    here, reported = forecast.positions[rows, None], times.ahead[times.reported]
    spreads = forecast.covariances[rows][..., [0, 0, 1], [0, 1, 1]]
    spreads = at(reported, spreads[:, :, :1], spreads).swapaxes(1, 2).copy()
    modes = at(reported, here[:, None], forecast.modes[rows]).swapaxes(1, 2).copy()
    weights, ranks = forecast.weights[rows], np.full(modes.shape[:2], np.nan)
    for n, k in np.argwhere(np.isfinite(truth[:, times.reported, 0])).tolist():
        x, y = truth[n, times.reported[k]]
        ranks[n, k] = rank_in_mixture(x, y, modes[n, k], weights[n], spreads[n, k])
    return norm(at(times.ahead, here, forecast.path[rows]) - truth), ranks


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
