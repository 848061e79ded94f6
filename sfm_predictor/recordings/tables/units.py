"""Converts a table's times to nanoseconds, its headings to radians and its radii to metres."""

import math
import re
from decimal import Decimal
from pathlib import Path

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.tables.cells import is_clock_time, seconds_in
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS
from sfm_predictor.recordings.tables.rows import Rows
from sfm_predictor.recordings.tables.sheet import Line, is_marked, log
from sfm_predictor.settings.bodies import LARGEST_LIKELY_RADIUS

# The stamp of a row that has no time.
NO_TIME = -(2**62)
# Radians, with room for rounding.
FULL_TURN = 2 * math.pi + 0.02
# Headings are degrees if this share of them is beyond that. A few may be marks for a gap.
IN_DEGREES = 0.1
_RATE = re.compile(r"(?i)(?:frame ?_?rate|fps)\W*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps")


def stamps_of(rows: Rows, head: list[Line], unit: str, fps: float | None) -> Ints:
    """Each row's exact stamp. `unit` and `fps` are the user's, and the `head` may state a rate."""
    if any(map(is_clock_time, rows.cells["t"][:20])):
        values, scale = rows.parsed("t", lambda cell, _: seconds_in(cell)), Decimal(NANOSECONDS)
    else:
        values = rows.parsed("t")
        finite = [value for value in values if value.is_finite()]
        unit = unit or ("" if fps else rows.columns.units.get("t", ""))
        unit = unit or _evident_unit(finite, rows.columns.counts_frames, fps)
        if unit and unit not in TIME_UNITS:
            raise InputError("its time is in none of s, ms, us and ns: convert it")
        scale = Decimal(TIME_UNITS[unit]) if unit else NANOSECONDS / _frame_rate(rows, head, fps)
    stamps = _nanoseconds(values, scale)[rows.codes["t"]]
    if "nanosec" in rows.cells and not (stamps[stamps != NO_TIME] % NANOSECONDS).any():
        parts = _nanoseconds(rows.parsed("nanosec"), Decimal(1))[rows.codes["nanosec"]]
        return np.where(np.minimum(stamps, parts) == NO_TIME, NO_TIME, stamps + parts)
    return stamps


def _nanoseconds(values: list[Decimal], scale: Decimal) -> Ints:
    limit = 2**31 * NANOSECONDS / scale
    if any(one.is_finite() and one.copy_abs() >= limit for one in values):
        raise InputError("its times are beyond the year 2038: give their unit with --time-unit")
    return np.array(
        [round(one * scale) if one.is_finite() else NO_TIME for one in values], np.int64
    )


def _evident_unit(values: list[Decimal], counts_frames: bool | None, fps: float | None) -> str:
    """The unit that the times show, or an empty one if they count frames."""
    if not values:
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


def _frame_rate(rows: Rows, head: list[Line], fps: float | None) -> Decimal:
    plain = [cells for _, cells in head if not is_marked(cells[0])]
    remarks = [cells for _, cells in head if is_marked(cells[0])] + plain[:5]
    stated = next(filter(None, (_RATE.search(" ".join(cells)) for cells in remarks)), None)
    if rate := Decimal(str(fps or ((stated[1] or stated[2]) if stated else 0)).replace(",", ".")):
        return rate
    also = "" if rows.columns.counts_frames else ", or their unit with --time-unit"
    raise InputError(f"it counts frames, or whole units of time: give their rate with --fps{also}")


def measures_of(rows: Rows, kept: Ints, length_unit: str, path: Path) -> dict[str, Floats]:
    """The `headings` and `radii` of the `kept` rows. A column that cannot be read is left out."""
    measures, units = {}, {"radius": length_unit} | rows.columns.units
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
