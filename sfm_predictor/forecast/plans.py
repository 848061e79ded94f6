"""A robot's timed paths, as users give them: rows of seconds ahead, x and y."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import MAX_COORDINATE


def checked_plan(plan: ArrayLike) -> Floats:
    return _joined([plan], "robot_plan")[0]


def resampled(plans: Sequence[ArrayLike], times: Floats) -> Floats:
    """B, T, 2: where each path is at `times`, up to the first at or after its end, and then NaN."""
    (rows, owners), numbers = _joined(plans, "path {}"), np.arange(len(plans))[:, None]
    # Complex numbers sort by path and then by time, so that one search serves all the paths.
    keys = owners + 1j * rows[:, 0]
    first, last = owners.searchsorted(numbers), owners.searchsorted(numbers, "right") - 1
    after = keys.searchsorted(numbers + 1j * times, "right")
    if (outside := (after[:, -1:] == first) | (keys.searchsorted(numbers) > last)).any():
        raise InputError(
            f"path {outside.argmax()} has no point within the forecast: give it times from 0 to "
            f"{times[-1]:g} s after the forecast's stamp"
        )
    a, b = (rows.T.take((after - k).clip(first, last), 1) for k in (1, 0))
    places = a[1:] + (b[1:] - a[1:]) * (times - a[0]) / np.where(b[0] > a[0], b[0] - a[0], np.inf)
    places[:, np.append(-np.inf, times[:-1]) >= rows[last, 0] - 1e-4] = np.nan
    return places.transpose(1, 2, 0)


def _joined(plans: Sequence[ArrayLike], name: str) -> tuple[Floats, Ints]:
    """The rows of all the plans, checked at once, and the plan that each is of."""
    paths = [_as_rows(plan) for plan in plans]
    rows = np.concatenate([np.zeros((0, 3)), *paths])
    owners = np.arange(len(paths)).repeat([len(path) for path in paths])
    backward = (rows[1:, 0] < rows[:-1, 0]) & (owners[1:] == owners[:-1])
    wild = np.flatnonzero(~(np.abs(rows) < MAX_COORDINATE)) // 3
    if faulty := [*owners[wild[:1]], *owners[1:][backward][:1]]:
        raise InputError(
            f"{name.format(min(faulty))} must be (M, 3) rows of seconds ahead, x and y: in order "
            f"of time, and below {MAX_COORDINATE:g}"
        )
    return rows, owners


def _as_rows(plan: ArrayLike) -> Floats:
    """The plan as an array, or a row of NaN if it is no rows of three numbers."""
    try:
        rows = np.asarray(plan, float)
    except (TypeError, ValueError, OverflowError):
        rows = np.zeros(1)
    return (
        rows.reshape(-1, 3) if rows.shape[1:] == (3,) or not rows.size else np.full((1, 3), np.nan)
    )
