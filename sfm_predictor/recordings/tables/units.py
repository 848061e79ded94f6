"""Converts a table's times, headings and radii to our units, and refuses what is in others."""

import math
from decimal import Decimal
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.geometry import norm
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.tables.cells import is_clock_time, seconds_in
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS
from sfm_predictor.recordings.tables.rows import Rows
from sfm_predictor.settings.bodies import LARGEST_LIKELY_RADIUS

# The stamp of a row that has no time.
NO_TIME = -(2**62)
# Radians, with room for rounding.
FULL_TURN = 2 * math.pi + 0.02
# Headings are degrees if this share of them is beyond that. A few may be marks for a gap.
IN_DEGREES = 0.1
# A table whose typical person is faster than this, or is sampled more seldom, is in other units.
SPRINT, SLOWEST_PERIOD = 12.0, 8.0
# So is one in which anybody keeps up this many m/s, for this many rows and this share of them.
BEYOND_TRAFFIC, LEAST_ROWS, LEAST_SHARE = 35.0, 5, 0.005
# Degrees of latitude, or about 100 m. If hardly a step is this long, the units are no metres.
LONGEST_STEP = 1e-3
# Bare detections are one walk if this many share a time, and lie within this many metres in turn.
TRAIL_ROWS, TRAIL_STEP = 3, 0.25


def stamps_of(rows: Rows, unit: str, fps: float | None) -> Ints:
    """Each row's exact stamp. `unit` and `fps` are the user's."""
    if any(map(is_clock_time, rows.cells["t"][:20])):
        values, unit = rows.parsed("t", lambda cell, _: seconds_in(cell)), "s"
    else:
        values, unit = rows.parsed("t"), unit or ("" if fps else rows.columns.units.get("t", ""))
    unit = unit or _evident_unit(values, rows.columns.counts_frames, fps)
    if unit and unit not in TIME_UNITS:
        raise InputError("its time is in none of s, ms, us and ns: convert it")
    if not (rate := Decimal(str(fps or rows.sheet.fps))) and not unit:
        also = "" if rows.columns.counts_frames else ", or their unit with --time-unit"
        raise InputError(
            f"it counts frames, or whole units of time: give their rate with --fps{also}"
        )
    scale = Decimal(TIME_UNITS[unit]) if unit else NANOSECONDS / rate
    stamps = _nanoseconds(values, scale)[rows.codes["t"]]
    if "nanosec" in rows.cells and not (stamps[stamps != NO_TIME] % NANOSECONDS).any():
        parts = _nanoseconds(rows.parsed("nanosec"), Decimal(1))[rows.codes["nanosec"]]
        return np.where(np.minimum(stamps, parts) == NO_TIME, NO_TIME, stamps + parts)
    return stamps


def _nanoseconds(values: list[Decimal], scale: Decimal) -> Ints:
    limit = 2**31 * NANOSECONDS / scale
    if any(one.is_finite() and one.copy_abs() >= limit for one in values):
        raise InputError("its times are beyond the year 2038: give their unit with --time-unit")
    return np.array([round(one * scale) if one.is_finite() else NO_TIME for one in values], int)


def _evident_unit(values: list[Decimal], counts_frames: bool | None, fps: float | None) -> str:
    """The unit that the times show, or an empty one if they count frames."""
    if not (values := [one for one in values if one.is_finite()]):
        return "s"
    size = abs(float(values[len(values) // 2]))
    counted = size < 1e8 and all(value == value.to_integral() for value in values)
    if counts_frames or (counted and (fps or counts_frames is None)):
        return ""
    # Times since 1970 show their unit by their size. So do steps of ten million.
    steps = np.diff(np.unique(np.array(values[:5000], float)))
    if size > 1e17 or (len(steps) and np.median(steps) >= 1e7):
        return "ns"
    return "us" if size > 1e14 else "ms" if size > 1e11 else "s"


def measures_of(rows: Rows, kept: Ints, length_unit: str) -> dict[str, Floats]:
    """The `headings` and `radii` of the `kept` rows. A column that cannot be read is left out."""
    measures, units, path = {}, {"radius": length_unit} | rows.columns.units, rows.sheet.path
    for role, name, convert in (("heading", "headings", _radians), ("radius", "radii", _metres)):
        try:
            if role in rows.cells:
                values = np.array(rows.parsed(role), float)[rows.codes[role][kept]]
                measures[name] = convert(values, units.get(role, ""), path)
        except InputError as error:
            log.warning(f"{path}: its {name} are left out: {error}")
    return measures


def _radians(angles: Floats, unit: str, path: Path) -> Floats:
    sizes = np.abs(angles[np.isfinite(angles)])
    if unit not in ("deg", "rad") and (sizes > FULL_TURN).any():
        advice = f"they reach {sizes.max():g}: name their unit, as in yaw_deg or yaw_rad"
        if sizes.max() > 360 or (sizes > FULL_TURN).mean() < IN_DEGREES:
            raise InputError(advice)
        log.warning(f"{path}: its headings are read as degrees, since {advice}")
        unit = "deg"
    return np.radians(angles) if unit == "deg" else angles


def _metres(radii: Floats, unit: str, path: Path) -> Floats:
    if unit not in LENGTH_UNITS:
        raise InputError("they are in none of m, cm and mm")
    radii = radii * LENGTH_UNITS[unit]
    if (large := radii > LARGEST_LIKELY_RADIUS).any():
        log.warning(
            f"{path}: radii above {LARGEST_LIKELY_RADIUS:g} m are left out, in {large.sum()} of "
            f"{len(radii)} rows: if they are in another unit, name it, as in radius_cm"
        )
    return np.where((radii > 0) & ~large, radii, np.nan)


def check_scale(
    seconds: Floats, people: Ints, positions: Floats, length_is_known: bool, time_is_known: bool
) -> None:
    """Refuse rows that seem to be in other units. `people` are codes, and -1 for no id."""
    order = np.argsort(people, kind="stable")
    seconds, people, positions = seconds[order], people[order], positions[order]
    periods, moves = np.diff(seconds), norm(np.diff(positions, axis=0))
    steps = (np.diff(people) == 0) & (periods > 0)
    period = float(np.median(periods[steps])) if steps.any() else 1.0
    if period > SLOWEST_PERIOD and not time_is_known:
        raise InputError(
            f"its rows would be {period:g} s apart: give --time-unit, or --fps for frames"
        )
    # Over half a second or more, so that the noise of a fast tracker does not count as speed.
    lag = int(np.clip(0.5 / period, 1, max(len(order) // max(2 * len(np.unique(people)), 1), 1)))
    spans = seconds[lag:] - seconds[:-lag]
    same = np.flatnonzero((people[lag:] == people[:-lag]) & (spans > 0) & steps[: len(spans)])
    if len(same) and not length_is_known:
        distances = norm(positions[same + lag] - positions[same])
        if 0 < np.percentile(distances, 99) < LONGEST_STEP and np.abs(positions).max() <= 180:
            raise InputError(
                "x and y look like degrees of longitude and latitude: project them to metres, as "
                "UTM does. If they are metres, give --length-unit m"
            )
        speeds, at_once = distances / spans[same], moves[same] / periods[same]
        kept_up = (speeds > BEYOND_TRAFFIC) & (np.abs(at_once - speeds) < speeds / 2)
        too_many = kept_up.sum() >= max(LEAST_ROWS, LEAST_SHARE * len(speeds))
        if people.min() >= 0 and (np.median(speeds) > SPRINT or too_many):
            speed = np.median(speeds[speeds > SPRINT])
            raise InputError(f"its people would move at {speed:.0f} m/s: give --length-unit")
    are_bare = len(people) >= 2 * LEAST_ROWS and people.max() < 0
    if are_bare and steps.mean() < 1 / TRAIL_ROWS and np.percentile(moves, 90) < TRAIL_STEP:
        raise InputError(
            "one walk's rows share their times: save the times with more digits, or name their "
            "second part, as in --columns sec,nanosec,-,x,y"
        )
