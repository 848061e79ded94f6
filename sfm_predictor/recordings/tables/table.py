"""Reads a table of tracks, as people save it."""

import re
from collections import Counter
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.base.geometry import MAX_COORDINATE
from sfm_predictor.forecast import PersonId
from sfm_predictor.recordings.tables.classes import kinds_of_people
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS
from sfm_predictor.recordings.tables.exports import plain_lines
from sfm_predictor.recordings.tables.guesses import find_columns
from sfm_predictor.recordings.tables.rows import Rows
from sfm_predictor.recordings.tables.runs import BARE, find_runs, is_first
from sfm_predictor.recordings.tables.sheet import HEAD, Sheet, unmarked
from sfm_predictor.recordings.tables.source import table_text
from sfm_predictor.recordings.tables.units import NO_TIME, check_scale, measures_of, stamps_of
from sfm_predictor.settings.parameters import Names

# Among so few rows, one may hold the others' sum by chance.
FEW_ROWS = 5


class TableOptions(NamedTuple):
    """The flags that settle a table that is ambiguous."""

    fps: float | None = None
    columns: str = ""
    time_unit: str = ""
    length_unit: str = ""


class Table(NamedTuple):
    """A table's usable rows, in order of time within each run."""

    stamps: Ints  # nanoseconds
    runs: Ints  # from 0
    ids: list[PersonId | None]
    positions: Floats
    dropped: Counter[str]
    identified: bool  # every row has an id, and no two of one time share it
    # Those that it has of `headings`, `kinds` and `radii`, as `Observation.of` takes them.
    optional: dict[str, Any]


def read_table(path: Path, options: TableOptions, person_classes: Names) -> Table:
    sheet = Sheet(table_text(path), path)
    with blaming(path):
        lines = sheet.lines() if options.columns else plain_lines(sheet)
        head = list(islice(lines, HEAD))
        columns, data, sample = find_columns(head, options.columns)
        unit = options.length_unit or columns.units.get("x", "")
        if unit and unit not in LENGTH_UNITS:
            raise InputError("x and y are in none of m, cm and mm: convert them")
        rows = Rows(sheet, chain(data, lines), columns, sample)
        stamps = stamps_of(rows, options.time_unit, options.fps)
        positions = rows.positions * LENGTH_UNITS[unit or "m"]
        names, people = _people(rows)
        kinds, usable = kinds_of_people(rows, person_classes)
        for why, left_out in (
            ("commented out", columns.at.get("id") == 0 and _struck_out(names, people, stamps)),
            ("a row of totals", _totals(rows)),
            ("no time", stamps == NO_TIME),
            ("not a number", ~(np.abs(positions) < MAX_COORDINATE).all(axis=1)),
        ):
            rows.dropped[why] = rows.dropped.pop(why, 0) + int((usable & left_out).sum())
            usable &= np.logical_not(left_out)
        kept = np.flatnonzero(usable)
        runs = find_runs(rows, kept, stamps[kept], people[kept])
        order = np.flatnonzero(is_first(*positions[kept].T, people[kept], stamps[kept], runs))
        order = order[np.lexsort((stamps[kept[order]], runs[order]))]
        rows.dropped["exact repeat"] = len(kept) - len(order)
        kept, runs = kept[order], runs[order]
        stamps, people, positions = stamps[kept], people[kept], positions[kept]
        named = people != BARE
        sightings = int(is_first(people, stamps, runs)[named].sum())
        if named.sum() > 10 and sightings < 0.55 * named.sum():
            raise InputError(
                "most ids are in several places at one time: save the times with more digits, "
                "number the runs in a column named run, or name the columns with --columns"
            )
        time_is_known = bool(options.time_unit or options.fps or "t" in columns.units)
        check_scale((stamps - stamps[:1]) / 1e9, people, positions, bool(unit), time_is_known)
    if runs.any():
        log.info(f"{path} holds {runs[-1] + 1} runs, which are kept apart")
    optional = measures_of(rows, kept, unit or "m")
    optional |= {} if kinds is None else {"kinds": kinds[kept]}
    ids, identified = np.array([*names, None], object)[people].tolist(), sightings == len(kept)
    return Table(stamps, runs, ids, positions, +rows.dropped, identified, optional)


def _people(rows: Rows) -> tuple[dict[PersonId, int], Ints]:
    """The code of each id, and that of each row's, which is BARE if it has none."""
    names: dict[PersonId, int] = {}
    ids = map(_id, rows.cells["id"])
    codes = [BARE if one is None else names.setdefault(one, len(names)) for one in ids]
    return names, np.array(codes, int)[rows.codes["id"]]


def _id(cell: str) -> PersonId | None:
    if re.fullmatch(r"(0|-?[1-9]\d{0,30})([.,]0+)?", cell):
        return int(re.split("[.,]", cell)[0])
    if re.fullmatch(r"\d\.\d{8,}e[-+]\d\d", cell) and float(cell).is_integer():  # numpy's savetxt
        return int(float(cell))
    # The apostrophe is what keeps a spreadsheet from running a formula.
    return re.sub(r"^'(?=\s*[=+@-])", "", cell) or None


def _struck_out(names: dict[Any, int], people: Ints, stamps: Ints) -> Bools:
    """`#7` is a row of 7's that somebody has commented out, unless the two are seen together."""
    plain = [names.get(_id(unmarked(str(name))), code) for name, code in names.items()]
    twins = np.array([*plain, BARE])[people]
    is_marked, sightings = twins != people, twins + 1j * stamps
    together = twins[is_marked][np.isin(sightings[is_marked], sightings[~is_marked])]
    return is_marked & (np.bincount(together, minlength=len(names) + 1)[twins] < 2)


def _totals(rows: Rows) -> Bools:
    """The last row, if it has a label of its own and the sums or the means of the others."""
    found, places = np.zeros(len(rows.positions), bool), rows.positions
    if len(found) > FEW_ROWS and any(
        codes[-1] not in codes[:-1] and rows.cells[role][-1][:1].isalpha()
        for role, codes in rows.codes.items()
    ):
        sums, counts = np.nansum(places[:-1], axis=0), np.isfinite(places[:-1]).sum(axis=0).clip(1)
        found[-1] = any(np.allclose(places[-1], one, 0, 0.006) for one in (sums, sums / counts))
    return found
