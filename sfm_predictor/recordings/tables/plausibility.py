"""Refuses a table whose people, as it was read, could not be people."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import norm

# A table whose typical person is faster than this, or is sampled more seldom, is in other units.
SPRINT, SLOWEST_PERIOD = 12.0, 8.0
# So is one in which anybody keeps up this many m/s, for this many rows and this share of them.
BEYOND_TRAFFIC, LEAST_ROWS, LEAST_SHARE = 35.0, 5, 0.005
METRES_A_DEGREE = 111_000
# Bare detections are one walk if this many share a time, and lie within this many metres in turn.
TRAIL_ROWS, TRAIL_STEP = 3, 0.25


def check_scale(
    seconds: Floats, people: Ints, positions: Floats, length_is_known: bool, time_is_known: bool
) -> None:
    """Refuse rows that seem to be in other units. `people` are codes, and -1 for no id."""
    named = people >= 0
    if not named.any():
        _check_bare(seconds, positions, length_is_known)
    order = np.argsort(people, kind="stable")
    seconds, people, positions = seconds[order], people[order], positions[order]
    periods = np.diff(seconds)
    steps = (np.diff(people) == 0) & (periods > 0)
    if not steps.any():
        return
    period = float(np.median(periods[steps]))
    if period > SLOWEST_PERIOD and not time_is_known:
        raise InputError(
            f"its rows would be {period:g} s apart: give --time-unit, or --fps for frames"
        )
    if length_is_known or not named.all():
        return
    # Over half a second or more, so that the noise of a fast tracker does not count as speed.
    lag = int(np.clip(0.5 / period, 1, max(len(order) // (2 * len(np.unique(people))), 1)))
    spans = seconds[lag:] - seconds[:-lag]
    same = (people[lag:] == people[:-lag]) & (spans > 0) & steps[: len(spans)]
    if not same.any():
        return
    speeds = norm(positions[lag:] - positions[:-lag])[same] / spans[same]
    at_once = norm(np.diff(positions, axis=0))[: len(spans)][same] / periods[: len(spans)][same]
    kept_up = (speeds > BEYOND_TRAFFIC) & (np.abs(at_once - speeds) < speeds / 2)
    if np.median(speeds) > SPRINT or kept_up.sum() >= max(LEAST_ROWS, LEAST_SHARE * len(speeds)):
        speed = np.median(speeds[speeds > SPRINT])
        raise InputError(f"its people would move at {speed:.0f} m/s: give --length-unit")
    if 0 < np.percentile(speeds, 99) * METRES_A_DEGREE < 2 * SPRINT:
        _refuse_degrees(positions)


def _check_bare(seconds: Floats, positions: Floats, length_is_known: bool) -> None:
    if len(seconds) < 2 * LEAST_ROWS:
        return
    moves = norm(np.diff(positions, axis=0))
    if not length_is_known and 0 < np.percentile(moves, 90) * METRES_A_DEGREE < 50:
        _refuse_degrees(positions)
    at_one_time = np.diff(seconds) == 0
    if at_one_time.mean() > 1 - 1 / TRAIL_ROWS and np.percentile(moves, 90) < TRAIL_STEP:
        raise InputError(
            "one walk's rows share their times: save the times with more digits, or name their "
            "second part, as in --columns sec,nanosec,-,x,y"
        )


def _refuse_degrees(positions: Floats) -> None:
    if np.abs(positions).max() <= 180:
        raise InputError(
            "x and y look like degrees of longitude and latitude: project them to metres, as UTM "
            "does. If they are metres, give --length-unit m"
        )
