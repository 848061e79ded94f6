"""What the readers of exports are given, and what they give."""

import csv
import io
import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.recordings.tables.cells import SAMPLE

# The id of the one body in a file that names none.
ALONE = 1
log = logging.getLogger("sfm_predictor")


class Export(NamedTuple):
    header: str
    rows: Iterable[Sequence[object]]
    rate: float | None = None  # of its frames


class Source:
    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path = text, path
        self.line = 0  # the number of the last that was handed out

    def lines(self) -> Iterator[str]:
        """But for blank ones and comments."""
        start, self.line = 0, 0
        while start < len(self.text):
            end = self.text.find("\n", start) + 1 or len(self.text) + 1
            line, start, self.line = self.text[start : end - 1].strip(), end, self.line + 1
            if line.strip(",") and not line.startswith("#"):
                yield line

    def rows(self) -> Iterator[list[str]]:
        """Of a file with commas."""
        return (next(csv.reader(io.StringIO(line), skipinitialspace=True)) for line in self.lines())

    def words(self) -> Iterator[list[str]]:
        """Of one with spaces, or with commas and no quotes."""
        return (line.replace(",", " ").split() for line in self.lines())

    def first_line(self) -> str:
        return next(self.lines(), "")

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


def checked(*cells: str) -> tuple[str, ...]:
    """Numbers, with all their digits. Raises ValueError for anything else."""
    for cell in cells:
        float(cell)
    return cells
