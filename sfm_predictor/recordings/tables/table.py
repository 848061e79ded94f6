"""Tables of tracks, as people save them."""

import logging
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming, read_text
from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.cells import Line, Sheet
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS, Columns, find_columns
from sfm_predictor.tracking.observation import MAX_COORDINATE

Value = TypeVar("Value")
# A table whose typical person is faster than this, or is sampled more seldom, is in other units.
FASTEST, SLOWEST_PERIOD = 12.0, 8.0
_RATE = re.compile(r"(?i)(?:frame ?_?rate|fps)\W*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps")


@dataclass(frozen=True)
class TableOptions:
    """What settles a table that is ambiguous."""

    fps: float | None = None
    columns: str = ""
    time_unit: str = ""
    length_unit: str = ""


class Table(NamedTuple):
    """In order of time, within each run if the clock restarts."""

    stamps: Ints  # nanoseconds
    ids: list[PersonId | None]
    positions: Floats
    dropped: Counter[str]


def read_table(path: Path, options: TableOptions) -> Table:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path} is a workbook: save the sheet as CSV")
    text = read_text(path)
    with blaming(path):
        sheet = cells.cut(text)
        columns, lines = find_columns(sheet, options.columns)
        lines = _data_lines(lines, columns, path, ends_cleanly=text.endswith("\n"))
        places = [axis for _, *pair in columns.people for axis in pair]
        mark = cells.decimal_mark(
            [line.cells[at] for line in lines[:2000] for at in (*places, columns.time)],
            sheet.separator,
        )
        stamps = _stamps(lines, columns, mark, sheet, options)

        unit = options.length_unit or columns.length_unit
        if unit and unit not in LENGTH_UNITS:
            raise InputError("x and y are in none of m, cm and mm: convert them")
        numbers = [
            _read(lines, at, lambda cell: float(cells.plain_number(cell, mark))) for at in places
        ]
        positions = np.transpose(numbers).reshape(-1, 2) * LENGTH_UNITS[unit or "m"]
        ids = [
            _id(name or ("" if columns.id is None else line.cells[columns.id]))
            for line in lines
            for name, _, _ in columns.people
        ]
        timed = np.repeat([stamp is not None for stamp in stamps], len(columns.people)).astype(bool)
        usable = np.flatnonzero(timed & (np.abs(positions) < MAX_COORDINATE).all(axis=1))
        whole = np.repeat(np.array([stamp or 0 for stamp in stamps], np.int64), len(columns.people))
        table = _ordered(whole[usable], [ids[row] for row in usable], positions[usable])
        table.dropped.update({"not a number": len(ids) - len(usable)})
        _check_scale(table, bool(unit), bool(options.time_unit or options.fps or columns.time_unit))
    return table._replace(dropped=+table.dropped)


def _data_lines(lines: list[Line], columns: Columns, path: Path, ends_cleanly: bool) -> list[Line]:
    used = [
        columns.time,
        columns.id or 0,
        columns.nanoseconds or 0,
        *(at for _, *pair in columns.people for at in pair),
    ]
    width = (
        Counter(len(line.cells) for line in lines).most_common(1)[0][0] if lines else max(used) + 1
    )
    kept = []
    for line in lines:
        if not any(map(cells.is_value, line.cells)):
            continue  # a header that is repeated, or a note
        if line is lines[-1] and len(line.cells) < width and not ends_cleanly:
            logging.getLogger("sfm_predictor").warning(
                f"{path}: line {line.number} is cut short, and left out"
            )
        elif any(line.cells[max(width, max(used) + 1) :]) or len(line.cells) <= max(
            *used[:3], columns.people[0][2]
        ):
            raise InputError(
                f"line {line.number} has {len(line.cells)} cells, not {max(width, max(used) + 1)}: "
                "mend or remove it"
            )
        else:
            kept.append(Line(line.number, line.cells + [""] * (max(used) + 1 - len(line.cells))))
    return kept


def _read(lines: list[Line], column: int, parse: Callable[[str], Value]) -> list[Value]:
    values = []
    for line in lines:
        try:
            values.append(parse(line.cells[column]))
        except (ValueError, ArithmeticError):
            raise InputError(
                f"line {line.number}, column {column + 1}: '{line.cells[column][:40]}' is no "
                "number or ISO time: mend it, or choose other columns with --columns"
            ) from None
    return values


def _stamps(
    lines: list[Line], columns: Columns, mark: str, sheet: Sheet, options: TableOptions
) -> list[int | None]:
    def exact(cell: str) -> Decimal:
        return Decimal(cells.plain_number(cell, mark))

    on_a_clock = any(cells.is_clock_time(line.cells[columns.time]) for line in lines[:20])
    values = _read(lines, columns.time, cells.clock_seconds if on_a_clock else exact)
    finite = [value for value in values if value.is_finite()]
    scale = (
        Decimal(TIME_UNITS["s"])
        if on_a_clock or not finite
        else _time_scale(finite, columns, sheet, options)
    )
    values = [value * scale for value in values]
    if columns.nanoseconds is not None and all(
        value % TIME_UNITS["s"] == 0 for value in values if value.is_finite()
    ):
        values = [
            a + b for a, b in zip(values, _read(lines, columns.nanoseconds, exact), strict=True)
        ]
    if any(value.is_finite() and abs(value) >= 2**31 * TIME_UNITS["s"] for value in values):
        raise InputError("its times are beyond the year 2038: give their unit with --time-unit")
    return [round(value) if value.is_finite() else None for value in values]


def _time_scale(
    values: list[Decimal], columns: Columns, sheet: Sheet, options: TableOptions
) -> Decimal:
    """Nanoseconds in one unit of the time column."""
    if unit := options.time_unit or ("" if options.fps else columns.time_unit):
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
    if columns.counts_frames or (counted and (options.fps or columns.counts_frames is None)):
        rate = Decimal(
            str(options.fps)
            if options.fps
            else (stated[1] or stated[2]).replace(",", ".")
            if stated
            else 0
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


def _id(cell: str) -> PersonId | None:
    if re.fullmatch(r"(0|-?[1-9]\d{0,30})([.,]0+)?", cell):
        return int(re.split("[.,]", cell)[0])
    if re.fullmatch(r"\d\.\d{8,}e[-+]\d\d", cell) and float(cell).is_integer():  # numpy's savetxt
        return int(float(cell))
    # The apostrophe is what keeps a spreadsheet from running a formula.
    return re.sub(r"^'(?=\s*[=+@-])", "", cell) or None


def _ordered(stamps: Ints, ids: list[PersonId | None], positions: Floats) -> Table:
    times, runs = stamps.tolist(), np.zeros(len(ids), int)
    named = [(time, person) for time, person in zip(times, ids, strict=True) if person is not None]
    # The same id at the same time, again and again, means several runs on a clock that restarts.
    if len(set(named)) < 0.8 * len(named):
        latest: dict[PersonId | None, int] = {}
        for row, (time, person) in enumerate(zip(times, ids, strict=True)):
            if time < latest.get(person, time) - TIME_UNITS["s"]:
                runs[row], latest = 1, {}
            latest[person] = time
        runs = runs.cumsum()
    first_of = {
        key: row
        for row, key in reversed(
            list(
                enumerate(
                    zip(runs.tolist(), times, ids, map(tuple, positions.tolist()), strict=True)
                )
            )
        )
    }
    rows = np.sort(np.fromiter(first_of.values(), int))
    rows = rows[np.lexsort((stamps[rows], runs[rows]))]
    moments = {(run, time, person) for run, time, person, _ in first_of if person is not None}
    if len(rows) > 10 and 0 < len(moments) < 0.55 * len(rows):
        raise InputError(
            "most ids are in several places at one time: save the times with more digits, "
            "or name the columns with --columns"
        )
    return Table(
        stamps[rows],
        [ids[row] for row in rows],
        positions[rows],
        Counter({"exact repeat": len(ids) - len(rows)}),
    )


def _check_scale(table: Table, length_is_known: bool, time_is_known: bool) -> None:
    codes = np.unique([str(person) for person in table.ids], return_inverse=True)[1]
    order = np.argsort(codes, kind="stable")
    periods = np.diff(table.stamps[order]) / TIME_UNITS["s"]
    steps = (np.diff(codes[order]) == 0) & (periods > 0)
    if not steps.any():
        return
    period = float(np.median(periods[steps]))
    if period > SLOWEST_PERIOD and not time_is_known:
        raise InputError(
            f"its rows would be {period:g} s apart: give --time-unit, or --fps for frames"
        )
    # Over half a second or more, so that the noise of a fast tracker does not count as speed.
    lag = int(np.clip(0.5 / period, 1, max(len(order) // (2 * (codes.max() + 1)), 1)))
    spans = (table.stamps[order][lag:] - table.stamps[order][:-lag]) / TIME_UNITS["s"]
    same = (codes[order][lag:] == codes[order][:-lag]) & (spans > 0)
    speeds = norm(table.positions[order][lag:] - table.positions[order][:-lag])[same] / spans[same]
    if (
        not length_is_known
        and None not in table.ids
        and len(speeds)
        and np.median(speeds) > FASTEST
    ):
        raise InputError(
            f"its people would move at {np.median(speeds):.0f} m/s: give --length-unit"
        )
