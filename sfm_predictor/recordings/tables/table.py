"""Tables of tracks, as people save them."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.geometry import MAX_COORDINATE
from sfm_predictor.forecast import PersonId
from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.classes import by_class
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS, Columns, find_columns
from sfm_predictor.recordings.tables.exports import as_plain_table
from sfm_predictor.recordings.tables.hints import completed
from sfm_predictor.recordings.tables.measures import headings_of, radii_of
from sfm_predictor.recordings.tables.plausibility import check_scale
from sfm_predictor.recordings.tables.rows import Rows, log, read_rows
from sfm_predictor.recordings.tables.runs import BARE, find_runs
from sfm_predictor.recordings.tables.source import table_text
from sfm_predictor.recordings.tables.times import stamps_of
from sfm_predictor.settings.parameters import Names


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
    runs: Ints  # from 0
    hides_runs: bool  # they might not show again in its times and ids alone
    ids: list[PersonId | None]
    positions: Floats
    dropped: Counter[str]
    identified: bool  # every row has an id, and no two of one time share it
    # Those that it has of `headings`, `kinds` and `radii`, as `Observation.of` takes them.
    optional: dict[str, Any]


def read_table(path: Path, options: TableOptions, person_classes: Names) -> Table:
    text = table_text(path)
    with blaming(path):
        sheet = cells.cut(text if options.columns else as_plain_table(text, path))
        columns, head = find_columns(sheet, options.columns)
        columns = completed(columns, head, sheet.separator)
        unit = options.length_unit or columns.length_unit
        if unit and unit not in LENGTH_UNITS:
            raise InputError("x and y are in none of m, cm and mm: convert them")
        rows = read_rows(sheet, columns, head, path)
        stamps, timed = stamps_of(rows, columns, sheet, options.time_unit, options.fps)
        human, kinds, dropped = by_class(rows, columns, person_classes)
        names, people = _people(rows, columns)

        positions = rows.positions * LENGTH_UNITS[unit or "m"]
        placed = np.abs(positions).max(axis=2) < MAX_COORDINATE
        dropped["commented out"] = rows.commented_out
        for why, left_out in (
            ("commented out", columns.id == 0 and _commented_out(names, people[:, 0], stamps)),
            ("a row of totals", rows.totals()),
        ):
            dropped[why] += int((human & left_out).sum())
            human = human & np.logical_not(left_out)
        dropped["no time"] = int((human & ~timed).sum())
        dropped["not a number"] = int((~placed[human & timed]).sum()) + rows.unread
        usable = placed & (human & timed)[:, None]
        read = usable.nonzero()[0]
        stamps, people, positions = stamps[read], people[usable], positions[usable]
        runs = _runs(rows, columns, read, stamps, people, positions, kinds)
        order = _order_of(runs, stamps, people, positions)
        dropped["exact repeat"] = len(stamps) - len(order)
        runs, stamps, people, positions, read = (
            one[order] for one in (runs, stamps, people, positions, read)
        )
        if runs.any():
            log.info(f"{path} holds {runs[-1] + 1} runs, which are kept apart")
        time_is_known = bool(options.time_unit or options.fps or columns.time_unit)
        seconds = (stamps - stamps[:1]) / TIME_UNITS["s"]
        check_scale(seconds, people, positions, bool(unit), time_is_known)
    identified = BARE not in people and len(_firsts(runs, stamps, people)) == len(people)
    ids = np.array([*names, None], object)[people].tolist()
    optional = {
        "headings": headings_of(rows, columns, read, path),
        "kinds": None if kinds is None else kinds[read],
        "radii": radii_of(rows, columns, read, unit or "m", path),
    }
    given = {name: values for name, values in optional.items() if values is not None}
    hides_runs = bool(runs.any()) and (columns.run is not None or not identified)
    return Table(stamps, runs, hides_runs, ids, positions, +dropped, identified, given)


def _people(rows: Rows, columns: Columns) -> tuple[list[PersonId], Ints]:
    """The ids, and for each row and pair of columns an index into them, or BARE."""
    names: dict[PersonId, int] = {}

    def code(cell: str) -> int:
        return BARE if (name := _id(cell)) is None else names.setdefault(name, len(names))

    people = np.full(rows.positions.shape[:2], BARE)
    for pair, (name, _, _) in enumerate(columns.people):
        if name:
            people[:, pair] = code(name)
        elif columns.id is not None:
            column = rows.distinct[columns.id]
            people[:, pair] = np.array([*map(code, column.cells)], int)[column.codes]
    return list(names), people


def _commented_out(names: list[PersonId], people: Ints, stamps: Ints) -> Bools:
    """`#7` is a row of 7's that somebody has struck out, unless the two are seen together."""
    codes: dict[PersonId | None, int] = {name: code for code, name in enumerate(names)}
    twins = {
        code: codes[plain]
        for code, name in enumerate(names)
        if isinstance(name, str) and name != (plain := _id(cells.unmarked(name))) and plain in codes
    }
    times: dict[int, set[int]] = {code: set() for pair in twins.items() for code in pair}
    for row in np.flatnonzero(np.isin(people, [*times])):
        times[people[row]].add(stamps[row])
    return np.isin(people, [one for one in twins if len(times[one] & times[twins[one]]) < 2])


def _id(cell: str) -> PersonId | None:
    if re.fullmatch(r"(0|-?[1-9]\d{0,30})([.,]0+)?", cell):
        return int(re.split("[.,]", cell)[0])
    if re.fullmatch(r"\d\.\d{8,}e[-+]\d\d", cell) and float(cell).is_integer():  # numpy's savetxt
        return int(float(cell))
    # The apostrophe is what keeps a spreadsheet from running a formula.
    return re.sub(r"^'(?=\s*[=+@-])", "", cell) or None


def _runs(
    rows: Rows, columns: Columns, read: Ints, stamps: Ints, people: Ints, places: Floats, kinds: Any
) -> Ints:
    if columns.run is not None:
        return _codes(rows.distinct[columns.run].filled()[read].tolist())
    repeats = np.ones(len(read), bool)
    repeats[_firsts(stamps, people, *places.T)] = False
    kinds = np.zeros(len(read), int) if kinds is None else _codes(kinds[read].tolist())
    return find_runs(stamps / TIME_UNITS["s"], people, kinds, places, repeats, rows.numbers[read])


def _codes(names: list[str]) -> Ints:
    """Numbers from 0, in order of appearance."""
    codes: dict[str, int] = {}
    return np.array([codes.setdefault(name, len(codes)) for name in names], int)


def _order_of(runs: Ints, stamps: Ints, people: Ints, positions: Floats) -> Ints:
    """By run and time, and without the rows that repeat another exactly."""
    named = people != BARE
    rows = _firsts(runs, stamps, people, *positions.T)
    moments = len(_firsts(runs[named], stamps[named], people[named]))
    if named[rows].sum() > 10 and moments < 0.55 * named[rows].sum():
        raise InputError(
            "most ids are in several places at one time: save the times with more digits, "
            "number the runs in a column named run, or name the columns with --columns"
        )
    return rows[np.lexsort((stamps[rows], runs[rows]))]


def _firsts(*keys: Floats) -> Ints:
    """The rows, in order, that no earlier one equals in every key."""
    order = np.lexsort(keys)
    differs = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return np.sort(order[np.r_[True, differs][: len(order)]])
