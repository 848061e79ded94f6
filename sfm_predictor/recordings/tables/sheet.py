"""Cuts a table's text into lines and cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from sfm_predictor.base.errors import log
from sfm_predictor.recordings.tables.cells import is_value

# The lines that settle the separator and the format, and those that settle the columns.
SAMPLE, HEAD = 200, 5000
_FAILED_FORMULA = r"#(n/a|value!|ref!|div/0!|num!|name\?|null!|#{3,}(?=[,;\t]))"
_COMMENT = re.compile(rf'(?i)\s*"*(?!{_FAILED_FORMULA})(#|%|//)|"?sep=')
_RATE = re.compile(r"(?i)(?:frame ?_?rate|fps)[^\w\n]*(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?) ?fps")
_QUOTED = re.compile(r'(?m)(?:^|(?<=[,;\t]))"[^"]*"(?=[,;\t]|$)')
# Whole lines, of which many are split at once, but not all: that would take much memory.
_BLOCK = re.compile(r"(?s)(.{,100000}[^\n]*)\n?")
_TIDY = str.maketrans({"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u200b": None, "\u2019": "'"})

# A line's number, and its cells.
Line = tuple[int, list[str]]
# What the reader of another program's export yields: a header, and then its rows.
Export = Iterator[Sequence[object]]
# The id of the one body in an export that names none.
ALONE = 1


class Sheet:
    """A table's text. Its `separator` is None for spaces, and `line` is the last line read.

    `fps` is the rate of frames that it states, or 0.
    """

    def __init__(self, text: str, path: Path) -> None:
        if '"' in text:  # a spreadsheet quotes a cell that has a line break in it
            text = _QUOTED.sub(lambda cell: cell[0].replace("\n", " "), text)
        self.text, self.path, self.line = text if text.isascii() else text.translate(_TIDY), path, 0
        head = list(islice(self.texts(), HEAD))
        plain = [line for line in head if not is_marked(line)]
        self.separator = max(  # the comments count too, since each id may begin as they do
            ("\t", ";", "|", ",", None), key=lambda one: max(_merit(plain, one), _merit(head, one))
        )
        remarks = "\n".join([*filter(is_marked, head), *plain[:5]])
        stated = _RATE.search(remarks.replace(self.separator or " ", " "))
        self.fps = float((stated[1] or stated[2]).replace(",", ".")) if stated else 0.0
        # A last line with no line break is cut short if it has fewer cells than those before it.
        *before, last = self.text[-100_000:].split("\n")[-5:]
        width = min((len(_split(line, self.separator)) for line in before if line), default=0)
        is_row = re.search(r"\d", last) and not is_marked(last) and not last.endswith("}")
        if is_row and len(_split(last, self.separator)) < width:
            log.warning(f"{path}: the last line is cut short, and left out")
            self.text = self.text.removesuffix(last)

    def texts(self) -> Iterator[str]:
        """The lines that are not blank."""
        blocks = (block[1].split("\n") for block in _BLOCK.finditer(self.text))
        for number, text in enumerate(chain.from_iterable(blocks), 1):
            if text.strip(' \t,;|"-'):
                self.line = number
                yield text

    def lines(self) -> Iterator[Line]:
        return ((self.line, _split(text, self.separator)) for text in self.texts())

    def rows(self) -> Iterator[list[str]]:
        """The cells of another program's export, which a spreadsheet may have saved again."""
        for text in self.texts():
            if not is_marked(text) or text.lstrip('"').startswith("%time"):
                with_points = text if self.separator == "," else text.replace(",", ".")
                yield _split(with_points, self.separator)


def is_marked(text: str) -> bool:
    """Whether the text begins as a comment does."""
    return bool(_COMMENT.match(text))


def unmarked(text: str) -> str:
    return text.lstrip('"#%/ ')


def _merit(lines: list[str], separator: str | None) -> tuple[int, bool]:
    """How near a typical line comes to giving a time, an x and a y. Titles give less."""
    rows = (_split(line, separator) for line in lines[:SAMPLE])
    merits = sorted((min(sum(map(is_value, row)), 3), len(row) >= 3) for row in rows)
    return merits[len(merits) * 3 // 4] if merits else (0, False)


def _split(line: str, separator: str | None) -> list[str]:
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        line = line if separator else line.replace("\t", " ").strip()
        cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    return [*map(str.strip, cells)] if separator and (" " in line or "\t" in line) else cells
