"""A table's times, exactly and in nanoseconds."""

import re
from decimal import Decimal

import numpy as np

from sfm_predictor.base.arrays import Bools, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.cells import Sheet
from sfm_predictor.recordings.tables.columns import TIME_UNITS, Columns
from sfm_predictor.recordings.tables.rows import Distinct, Rows

_RATE = re.compile(r"(?i)(?:frame ?_?rate|fps)\W*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps")


def stamps_of(
    rows: Rows, columns: Columns, sheet: Sheet, unit_given: str, fps: float | None
) -> tuple[Ints, Bools]:
    """For each row, and whether it has one."""

    def exact(cell: str) -> Decimal:
        return Decimal(cells.plain_number(cell, rows.mark))

    times = rows.distinct[columns.time]
    on_a_clock = any(map(cells.is_clock_time, times.cells[:20]))
    values = times.parsed(cells.clock_seconds if on_a_clock else exact, rows.numbers)
    scale = Decimal(TIME_UNITS["s"])
    if not on_a_clock and (finite := [value for value in values if value.is_finite()]):
        scale = _time_scale(finite, columns, sheet, unit_given, fps)
    stamps, timed = _for_each_row(times, values, scale)
    if columns.nanoseconds is not None and not (stamps % TIME_UNITS["s"]).any():
        parts = rows.distinct[columns.nanoseconds]
        more, also = _for_each_row(parts, parts.parsed(exact, rows.numbers), Decimal(1))
        return stamps + more, timed & also
    return stamps, timed


def _for_each_row(column: Distinct, values: list[Decimal], scale: Decimal) -> tuple[Ints, Bools]:
    if any(one.is_finite() and abs(one) >= 2**31 * TIME_UNITS["s"] / scale for one in values):
        raise InputError("its times are beyond the year 2038: give their unit with --time-unit")
    stamps = np.array([round(one * scale) if one.is_finite() else 0 for one in values], np.int64)
    return stamps[column.codes], np.array([one.is_finite() for one in values], bool)[column.codes]


def _time_scale(
    values: list[Decimal], columns: Columns, sheet: Sheet, unit_given: str, fps: float | None
) -> Decimal:
    """Nanoseconds in one unit of the time column."""
    if unit := unit_given or ("" if fps else columns.time_unit):
        if unit not in TIME_UNITS:
            raise InputError("its time is in none of s, ms, us and ns: convert it")
        return Decimal(TIME_UNITS[unit])
    size = abs(values[len(values) // 2])
    counted = all(value == value.to_integral() for value in values) and size < 10**8
    stated = next(
        filter(
            None,
            map(_RATE.search, sheet.comments + [" ".join(one.cells) for one in sheet.lines[:5]]),
        ),
        None,
    )
    if columns.counts_frames or (counted and (fps or columns.counts_frames is None)):
        rate = Decimal(
            str(fps) if fps else (stated[1] or stated[2]).replace(",", ".") if stated else 0
        )
        if not rate:
            also = "" if columns.counts_frames else ", or their unit with --time-unit"
            raise InputError(
                f"it counts frames, or whole units of time: give their rate with --fps{also}"
            )
        return TIME_UNITS["s"] / rate
    if columns.counts_frames is False or not counted:
        # Times since 1970 show their unit by their size. So do steps of ten million.
        steps = np.diff(np.unique(np.array(values[:5000], float)))
        step = np.median(steps) if len(steps) else 0
        unit = (
            "ns"
            if size > 1e17 or step >= 1e7
            else "us"
            if size > 1e14
            else "ms"
            if size > 1e11
            else ""
        )
    return Decimal(TIME_UNITS[unit or "s"])
