"""Reads a table's chosen columns into arrays, a block of lines at a time."""

import contextlib
import logging
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.progress import progress
from sfm_predictor.recordings.tables import cells
from sfm_predictor.recordings.tables.cells import Block, Line, Sheet
from sfm_predictor.recordings.tables.columns import Columns

# Among so few, a row may hold the others' sum by chance.
FEW_ROWS = 5
Value = TypeVar("Value")
log = logging.getLogger("sfm_predictor")


class Distinct:
    """A column whose cells repeat, as times, ids and classes do. Each is read once."""

    def __init__(self, column: int) -> None:
        self.column = column
        self._codes: dict[str, int] = {}
        self._blocks = [np.zeros(0, int)]

    def extend(self, texts: Sequence[str]) -> None:
        codes = self._codes
        self._blocks.append(np.array([codes.setdefault(one, len(codes)) for one in texts], int))

    @property
    def cells(self) -> list[str]:
        return [cell.strip() for cell in self._codes]

    @property
    def codes(self) -> Ints:
        """For each row, an index into `cells`."""
        return np.concatenate(self._blocks)

    def ends_in_a_new_word(self) -> bool:
        codes = self.codes
        return (codes == codes[-1]).sum() == 1 and self.cells[-1][:1].isalpha()

    def filled(self) -> Any:
        """Each row's cell, or the last above it if it is empty, as below a merged cell."""
        texts = np.array(self.cells, object)[self.codes]
        return texts[np.maximum.accumulate(np.arange(len(texts)) * (texts != ""))]

    def parsed(self, parse: Callable[[str], Value], numbers: Ints) -> list[Value]:
        firsts = numbers[np.unique(self.codes, return_index=True)[1]]
        return _parsed(self.cells, firsts, self.column, parse)


class _Optional:
    """A column of numbers that is given up, and not the table, if it holds anything else."""

    def __init__(self, column: int, sample: list[str], separator: str | None) -> None:
        self.column, self.fault, self._mark = column, "", "."
        self.blocks = [np.zeros(0)]
        try:
            self._mark = cells.decimal_mark(sample, separator)
        except InputError as error:
            self.fault = f"column {column + 1}: {error}"

    def extend(self, texts: Sequence[str], numbers: Sequence[int]) -> None:
        try:
            if not self.fault:
                self.blocks.append(_numbers(texts, numbers, self.column, self._mark))
        except InputError as error:
            self.fault = str(error)


class Rows(NamedTuple):
    numbers: Ints  # of their lines
    distinct: dict[int, Distinct]  # by column
    positions: Floats  # rows, people, 2
    mark: str  # the decimal one
    unread: int  # lines with no number in them
    commented_out: int
    measures: dict[int, Floats]  # by column, of those that could be read

    def totals(self) -> Bools:
        """The last row, if it has a label of its own and the sums or the means of the others."""
        found = np.zeros(len(self.numbers), bool)
        if len(found) > FEW_ROWS and any(
            one.ends_in_a_new_word() for one in self.distinct.values()
        ):
            above, last = self.positions[:-1], self.positions[-1]
            sums, counts = np.nansum(above, axis=0), np.isfinite(above).sum(axis=0).clip(1)
            found[-1] = any(np.allclose(last, one, 0, 0.006) for one in (sums, sums / counts))
        return found


def read_rows(sheet: Sheet, columns: Columns, head: list[Line], path: Path) -> Rows:
    """`head` are the first lines of data."""
    start = head[0].number if head else 0
    # An id such as #7 begins as a comment does, and so may a whole column, as of colours.
    all_marked = all(cells.is_marked(one.cells[0]) for one in head)
    marks_are_text = columns.id == 0 or (all_marked and columns.time != 0)
    titles = [one.cells for one in sheet.lines if one.number < start]
    head = [one for one in head if marks_are_text or not cells.is_marked(one.cells[0])]
    places = [axis for _, *pair in columns.people for axis in pair]
    repeating = (columns.time, columns.nanoseconds, columns.id, columns.label, columns.run)
    distinct = {at: Distinct(at) for at in repeating if at is not None}
    needed = max(*distinct, columns.people[0][2]) + 1
    width = cells.usual_width([one for one in head if _has_value(one.cells)])
    width = max(width, max(*distinct, *places) + 1)
    sample = [
        one.cells[at] for one in head for at in (*places, columns.time) if at < len(one.cells)
    ]
    mark = cells.decimal_mark(sample, sheet.separator)
    # Where x and y are whole numbers, only a column's own cells show its decimal mark.
    optional = [
        _Optional(
            at, sample + [cell for one in head for cell in one.cells[at : at + 1]], sheet.separator
        )
        for at in columns.measures
        if at < width
    ]
    all_numbers, positions, notes = (
        [np.zeros(0, int)],
        [np.zeros((0, len(places)))],
        Counter[str](),
    )

    def mended(number: int, row: list[str]) -> list[str] | None:
        row = [cell.strip() for cell in row]
        if cells.is_marked(row[0]):
            if not (len(row) <= width and columns.hold(row)):
                return None
            if not marks_are_text or re.match(r"\W+\s", row[0]):
                notes["commented out"] += 1
                return None
        if not _has_value(row):  # a note, a header that is repeated, or a row that is all gaps
            notes["unread"] += len(row) >= needed and row not in titles
        elif number == sheet.unended_line and len(row) < width:
            log.warning(f"{path}: line {number} is cut short, and left out")
        elif any(row[width:]) or len(row) < needed:
            raise InputError(f"line {number} has {len(row)} cells, not {width}: mend or remove it")
        else:
            return row + [""] * (width - len(row))
        return None

    def is_sound(row: list[str]) -> bool:
        return len(row) == width and cells.is_value(row[x]) and not cells.is_marked(row[0])

    def by_rows(block: Block) -> tuple[Sequence[int], Sequence[Sequence[str]]]:
        rows = {
            number: row if is_sound(row) else mended(number, row) for number, row in block.rows()
        }
        kept = {number: row for number, row in rows.items() if row}
        return list(kept), list(zip(*kept.values(), strict=True)) or [()] * width

    x = places[0]
    blocks = sheet.blocks(start) if start else iter(())
    total = math.ceil(len(sheet.text) / cells.BLOCK_CHARACTERS)
    for block in progress(blocks, f"reading {path.name}", "blocks", total):
        numbers: Sequence[int] = range(block.first, block.first + len(block.lines))
        texts: Sequence[Sequence[str]] | None = block.columns(width)
        if texts is None or not np.isfinite(_plain_numbers(texts[x], mark)).all():
            numbers, texts = by_rows(block)
        all_numbers.append(np.array(numbers, int))
        positions.append(np.column_stack([_numbers(texts[at], numbers, at, mark) for at in places]))
        for at, column in distinct.items():
            column.extend(texts[at])
        for one in optional:
            one.extend(texts[one.column], numbers)
    for one in optional:
        if one.fault:
            log.warning(f"{path}: a column is left out: {one.fault}")
    measures = {one.column: np.concatenate(one.blocks) for one in optional if not one.fault}
    pairs = np.concatenate(positions).reshape(-1, len(columns.people), 2)
    left_out = notes["unread"], notes["commented out"]
    return Rows(np.concatenate(all_numbers), distinct, pairs, mark, *left_out, measures)


def _has_value(row: list[str]) -> bool:
    return any(map(cells.is_value, row))


def _plain_numbers(texts: Sequence[str], mark: str) -> Floats:
    """All NaN if any of them needs a closer look."""
    with contextlib.suppress(ValueError):
        if mark == "." and "_" not in "".join(texts):
            return np.array([*map(float, texts)])
    return np.full(len(texts), np.nan)


def _numbers(texts: Sequence[str], numbers: Sequence[int], column: int, mark: str) -> Floats:
    if not np.isnan(plain := _plain_numbers(texts, mark)).all():
        return plain
    return np.array(
        _parsed(texts, numbers, column, lambda cell: float(cells.plain_number(cell, mark)))
    )


def _parsed(
    texts: Sequence[str], numbers: Iterable[int], column: int, parse: Callable[[str], Value]
) -> list[Value]:
    values = []
    for number, text in zip(numbers, texts, strict=True):
        try:
            values.append(parse(text.strip()))
        except (ValueError, ArithmeticError):
            raise InputError(
                f"line {number}, column {column + 1}: '{text.strip()[:40]}' is no "
                "number or ISO time: mend it, or choose other columns with --columns"
            ) from None
    return values
