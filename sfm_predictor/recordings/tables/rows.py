"""Reads a table's chosen columns into arrays, a block of lines at a time."""

import contextlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import count, islice, repeat

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.progress import progress
from sfm_predictor.recordings.tables.cells import decimal_mark, is_missing, is_value, number_in
from sfm_predictor.recordings.tables.columns import Columns
from sfm_predictor.recordings.tables.sheet import Line, Sheet, is_marked, unmarked

# Larger blocks would set off the garbage collector.
BLOCK_LINES = 200
# Gives the number in a cell, given the decimal mark.
Parser = Callable[[str, str], Decimal]


class Rows:
    """A row for each person on each line.

    The cells of times, ids and classes repeat. So for each role but x and y, `cells` holds those
    that differ, in order of appearance, and `codes` holds each row's index into them.
    """

    def __init__(
        self, sheet: Sheet, lines: Iterator[Line], columns: Columns, sample: list[list[str]]
    ) -> None:
        self.sheet, self.columns, self.dropped, at = sheet, columns, Counter[str](), columns.at
        axes = [axis for pair in columns.pairs.values() for axis in pair] or [at["x"], at["y"]]
        numeric = [*axes, *(at[role] for role in ("t", "heading", "radius") if role in at)]
        values = (row[column] for column in numeric for row in sample if column < len(row))
        self.mark = decimal_mark(values, sheet.separator)
        books: dict[str, dict[str, int]] = {
            role: defaultdict(count().__next__) for role in at if role not in ("x", "y")
        }
        lines = self._data_in(lines, sample, max(*axes, *at.values()) + 1)
        blocks = iter(lambda: list(islice(lines, BLOCK_LINES)), [])
        total = sheet.text.count("\n") // BLOCK_LINES + 1
        places, indices = [np.zeros((len(axes), 0))], [np.zeros((1 + len(books), 0), int)]
        for block in progress(blocks, f"reading {sheet.path.name}", "blocks", total):
            numbers, rows = zip(*block, strict=True)
            cells = list(zip(*rows, strict=True))
            places.append(np.array([self._floats(cells[axis], numbers, axis) for axis in axes]))
            coded = ([*map(book.__getitem__, cells[at[role]])] for role, book in books.items())
            indices.append(np.array([numbers, *coded]))
        self.positions: Floats = np.hstack(places).T.reshape(-1, 2)
        self.line_numbers, *codes = np.hstack(indices).repeat(len(axes) // 2, axis=1)
        self.codes: dict[str, Ints] = dict(zip(books, codes, strict=True))
        self.cells = {role: list(book) for role, book in books.items()}
        if "id" not in at:
            self.cells["id"] = list(columns.pairs) or [""]
            self.codes["id"] = np.arange(len(self.positions)) % len(self.cells["id"])

    def parsed(self, role: str, parse: Parser = number_in) -> list[Decimal]:
        """The values of the role's `cells`."""
        firsts = self.line_numbers[np.unique(self.codes[role], return_index=True)[1]]
        cells, column = zip(self.cells[role], firsts, strict=True), self.columns.at[role]
        return [self._value(cell, line, column, parse) for cell, line in cells]

    def _data_in(self, lines: Iterator[Line], sample: list[list[str]], used: int) -> Iterator[Line]:
        """The lines that hold data, all as wide. Those that are left out are counted."""
        at, width = self.columns.at, max(used, *map(len, sample[:1]), 0)
        x, needed = at["x"], 1 + max(at[role] for role in at if role not in ("heading", "radius"))
        # An id such as #7 begins as a comment does, and so may a whole column, as of colours.
        all_marked = at["t"] > 0 and all(is_marked(row[0]) for row in sample)
        marks_are_text = at.get("id") == 0 or all_marked
        for number, row in lines:
            if len(row) == width and row[x].lstrip("-")[:1].isdigit() and row[0][:1].isalnum():
                yield number, row  # which is most lines, so it is told quickly
                continue
            cells = row + [""] * (width - len(row))
            if is_marked(row[0]):
                placed = any(is_value(cells[at[one]]) or is_missing(cells[at[one]]) for one in "xy")
                timed = is_value(unmarked(cells[at["t"]]))
                if not (max(x, at["y"]) < len(row) <= width and placed and timed):
                    continue
                if not marks_are_text or re.match(r"\W+\s", row[0]):
                    self.dropped["commented out"] += 1
                    continue
            if not any(map(is_value, row)):  # a note, a header that is repeated, or only gaps
                self.dropped["not a number"] += len(row) >= needed and row != self.columns.header
            elif any(row[width:]) or len(row) < needed:
                raise InputError(
                    f"line {number} has {len(row)} cells, not {width}: mend or remove it"
                )
            else:
                yield number, cells[:width]

    def _floats(self, cells: Sequence[str], numbers: Sequence[int], column: int) -> list[float]:
        with contextlib.suppress(ValueError):
            if self.mark == "." and "_" not in "".join(cells):
                return [*map(float, cells)]
        return [*map(float, map(self._value, cells, numbers, repeat(column)))]

    def _value(self, cell: str, line: int, column: int, parse: Parser = number_in) -> Decimal:
        try:
            return parse(cell, self.mark)
        except (ValueError, ArithmeticError):
            raise InputError(
                f"line {line}, column {column + 1}: '{cell[:40]}' is no number or ISO time: "
                "mend it, or choose other columns with --columns"
            ) from None
