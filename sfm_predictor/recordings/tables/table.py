"""Tables of tracks, as people save them."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.forecast import PersonId
from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS, Columns, find_columns
from sfm_predictor.recordings.tables.exports import as_plain_table
from sfm_predictor.recordings.tables.hints import completed
from sfm_predictor.recordings.tables.plausibility import check_scale
from sfm_predictor.recordings.tables.rows import Rows, read_rows
from sfm_predictor.recordings.tables.source import table_text
from sfm_predictor.recordings.tables.times import stamps_of
from sfm_predictor.settings.parameters import Names
from sfm_predictor.tracking.observation import MAX_COORDINATE

BARE = -1
# One of these shows that a column such as `type` holds classes, and not people's roles or states.
_THINGS = {
    *("car", "truck", "bus", "van", "vehicle", "veh", "tram", "cart", "robot"),
    *("bicycle", "bike", "biker", "cyclist", "motorcycle", "dog", "chair"),
}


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
    identified: bool  # every row has an id, and no two of one time share it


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
        human, dropped = _by_class(rows, columns, person_classes)
        names, people = _people(rows, columns)

        positions = rows.positions * LENGTH_UNITS[unit or "m"]
        placed = np.abs(positions).max(axis=2) < MAX_COORDINATE
        dropped["no time"] = int((human & ~timed).sum())
        dropped["not a number"] = int((~placed[human & timed]).sum()) + rows.unread
        usable = placed & (human & timed)[:, None]
        stamps, people, positions = stamps[usable.nonzero()[0]], people[usable], positions[usable]
        order = _order_of(stamps, people, positions)
        dropped["exact repeat"] = len(stamps) - len(order)
        stamps, people, positions = stamps[order], people[order], positions[order]
        time_is_known = bool(options.time_unit or options.fps or columns.time_unit)
        seconds = (stamps - stamps[:1]) / TIME_UNITS["s"]
        check_scale(seconds, people, positions, bool(unit), time_is_known)
    identified = BARE not in people and len(_firsts(stamps, people)) == len(people)
    ids = np.array([*names, None], object)[people].tolist()
    return Table(stamps, ids, positions, +dropped, identified)


def _by_class(rows: Rows, columns: Columns, person_classes: Names) -> tuple[Bools, Counter[str]]:
    """Which rows are of people, and how many of each other class there are."""
    everyone = np.ones(len(rows.numbers), bool), Counter[str]()
    if columns.label is None:
        return everyone
    column = rows.distinct[columns.label]
    labels = [cell.lower().removesuffix(".0") for cell in column.cells]
    found, wanted = set(labels) - cells.MISSING, {*map(str.lower, person_classes)}
    title = columns.header[columns.label] if columns.header else "class"
    is_named_so = bool(re.search("(?i)cla?s|category", title))
    known = {one for one in found & wanted if is_named_so or not one.isdecimal()}
    if not known and (found & _THINGS or (is_named_so and len(found) > 1)):
        raise InputError(
            f"its column '{title}' has only {', '.join(sorted(found)[:8])}: name the people's, "
            "as in -p 'person_classes:=[adult, child]'"
        )
    if not known:
        return everyone
    human = np.array([one in wanted or one not in found for one in labels])
    others = Counter[str]()
    for label, count, kept in zip(column.cells, np.bincount(column.codes), human, strict=True):
        others[f"class {label}, not in person_classes"] += 0 if kept else int(count)
    return human[column.codes], others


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


def _id(cell: str) -> PersonId | None:
    if re.fullmatch(r"(0|-?[1-9]\d{0,30})([.,]0+)?", cell):
        return int(re.split("[.,]", cell)[0])
    if re.fullmatch(r"\d\.\d{8,}e[-+]\d\d", cell) and float(cell).is_integer():  # numpy's savetxt
        return int(float(cell))
    # The apostrophe is what keeps a spreadsheet from running a formula.
    return re.sub(r"^'(?=\s*[=+@-])", "", cell) or None


def _order_of(stamps: Ints, people: Ints, positions: Floats) -> Ints:
    """By run and time, and without the rows that repeat another exactly."""
    named, runs = people != BARE, np.zeros(len(stamps), int)
    # The same id at the same time, again and again, means several runs on a clock that restarts.
    if len(_firsts(stamps[named], people[named])) < 0.8 * named.sum():
        latest: dict[int, int] = {}
        for row, (time, person) in enumerate(zip(stamps.tolist(), people.tolist(), strict=True)):
            if time < latest.get(person, time) - TIME_UNITS["s"]:
                runs[row], latest = 1, {}
            latest[person] = time
        runs = runs.cumsum()
    rows = _firsts(runs, stamps, people, *positions.T)
    moments = len(_firsts(runs[named], stamps[named], people[named]))
    if named[rows].sum() > 10 and moments < 0.55 * named[rows].sum():
        raise InputError(
            "most ids are in several places at one time: save the times with more digits, "
            "or name the columns with --columns"
        )
    return rows[np.lexsort((stamps[rows], runs[rows]))]


def _firsts(*keys: Floats) -> Ints:
    """The rows, in order, that no earlier one equals in every key."""
    order = np.lexsort(keys)
    differs = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    return np.sort(order[np.r_[True, differs][: len(order)]])
