"""What the readers of exports are given, and what they give."""

import itertools
import logging
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.recordings.tables.cells import FAILED_FORMULA, SAMPLE, split

# The id of the one body in a file that names none.
ALONE = 1
# The numbers in one: a point, then a quaternion.
POSE = 7
_COMMENT = re.compile(f"(?i)(?!{FAILED_FORMULA})#")
log = logging.getLogger("sfm_predictor")


class Export(NamedTuple):
    header: str
    rows: Iterable[Sequence[object]]
    rate: float | None = None  # of its frames


class Source:
    def __init__(self, text: str, path: Path) -> None:
        # A spreadsheet may have saved it again, with its own separator and decimal commas.
        head = text[:2000]
        self._separator = max(",;\t", key=lambda mark: head.count(mark) * (1 if mark == "," else 2))
        before, _, last = text.rpartition("\n")
        previous = before[before.rfind("\n") + 1 :]
        self.is_cut_short = 0 < _cells_in(last) < _cells_in(previous) and last[-1] != "}"
        self.text, self.path = before if self.is_cut_short else text, path
        self.line = 0  # the number of the last that was handed out

    def lines(self) -> Iterator[str]:
        """But for blank ones and comments."""
        start, self.line = 0, 0
        while start < len(self.text):
            end = self.text.find("\n", start) + 1 or len(self.text) + 1
            line, start, self.line = self.text[start : end - 1].strip(" "), end, self.line + 1
            if line.strip(',;\t"') and not _COMMENT.match(line):
                yield line

    def rows(self) -> Iterator[list[str]]:
        for line in self.lines():
            (row,) = split([line], self._separator)
            yield row if self._separator == "," else [cell.replace(",", ".") for cell in row]

    def words(self) -> Iterator[list[str]]:
        """For formats that have spaces or any other separator, and no empty cells."""
        return (" ".join(row).split() for row in self.rows())

    def first_line(self) -> str:
        """With commas between its cells, and no quotes."""
        return ",".join(next(self.rows(), []))

    def numbers(self, widths: Sequence[int]) -> list[list[float]]:
        """The first rows, if they are all numbers, and as many as one of `widths`."""
        try:
            rows = [[*map(float, row)] for row in itertools.islice(self.words(), SAMPLE)]
        except ValueError:
            return []
        return rows if rows and {*map(len, rows[:-1] or rows)} in [{one} for one in widths] else []

    def has_header_comment(self) -> bool:
        """One that names an x and a y, and so is for the plain reader."""
        comments = (line for line in self.text[:5000].split("\n") if line.startswith("#"))
        return any({"x", "y"} <= {*line.lower().replace(",", " ").split()} for line in comments)


def _cells_in(line: str) -> int:
    return len(re.findall(r"[,;\t]|(?<![,;\t ]) +", line)) + bool(line.strip())


def checked(*cells: str) -> tuple[str, ...]:
    """Numbers, with all their digits. Raises ValueError for anything else."""
    for cell in cells:
        float(cell)
    return cells


def is_pose(cells: Sequence[str]) -> bool:
    try:
        return len(cells) == POSE and abs(math.hypot(*map(float, cells[3:])) - 1) < 0.02
    except ValueError:
        return False
