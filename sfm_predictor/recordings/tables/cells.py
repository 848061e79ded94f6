"""Cuts a table's text into cells, and reads numbers and times as people write them."""

import csv
import datetime
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from sfm_predictor.base.errors import InputError

# The lines that settle the separator, and those that settle the columns.
SAMPLE, HEAD = 200, 5000
BLOCK_CHARACTERS = 200_000
FAILED_FORMULA = r"#(n/a|value!|ref!|div/0!|num!|name\?|null!|#{3,}(?=[,;\t]))"
_COMMENT = re.compile(rf'\s*"*(?!{FAILED_FORMULA})(#|%|//)|"?sep=', re.IGNORECASE)
MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "null", "none", "-", "?"})
_NUMBER = re.compile(r"[-+]?([.,]?\d[\d.,' ]*(e[-+]?\d+)?|inf(inity)?)", re.IGNORECASE)
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]+|$)")
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?", re.IGNORECASE
)
_TIDY = str.maketrans({"\u2212": "-", "\xa0": " ", "\u202f": " ", "\u200b": None, "\u2019": "'"})


class Line(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    text: str
    separator: str | None
    # Of its head only.
    comments: list[str]
    lines: list[Line]
    marked: list[Line]  # the comments again, in case they are rows with an id such as #7
    unended_line: int  # the number after the last line break

    def blocks(self, first: int) -> Iterator["Block"]:
        """The lines from `first` on."""
        for number, lines in _numbered_blocks(self.text):
            skipped = max(first - number, 0)
            if lines := lines[skipped:]:
                yield Block(number + skipped, lines, self.separator)


class Block(NamedTuple):
    """Lines that follow each other. Their cells are not trimmed."""

    first: int
    lines: list[str]
    separator: str | None

    def rows(self) -> Iterator[Line]:
        """The comments too."""
        for number, line in enumerate(self.lines, self.first):
            if _holds_cells(line):
                yield Line(number, _cells_of(line, self.separator))

    def columns(self, width: int) -> list[list[str]] | None:
        """Several times faster than by rows. None unless every line is `width` plain cells."""
        separator = self.separator or " "
        lines = self.lines if self.separator else [" ".join(one.split()) for one in self.lines]
        text = separator.join(lines)
        if any(sign in text for sign in '"#%/'):  # quotes and comments
            return None
        if set(map(str.count, lines, itertools.repeat(separator))) != {width - 1}:
            return None
        cells = text.split(separator)
        return [cells[at::width] for at in range(width)]


def _numbered_blocks(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the number of its first line."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + BLOCK_CHARACTERS) + 1 or len(text)
        lines = text[start:end].removesuffix("\n").split("\n")
        yield number, lines
        start, number = end, number + len(lines)


def _holds_cells(line: str) -> bool:
    return bool(line.strip(' \t,;|"-'))


def is_marked(text: str) -> bool:
    """Whether it begins as a comment does."""
    return bool(_COMMENT.match(text))


def unmarked(text: str) -> str:
    return text.strip().lstrip('"#%/ ')


def usual_width(lines: Sequence[Line]) -> int:
    return Counter(len(line.cells) for line in lines).most_common(1)[0][0] if lines else 0


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or cell.startswith("#")  # a spreadsheet's failed formula


def is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _DATE.match(cell) or _CLOCK.fullmatch(cell))


def cut(text: str) -> Sheet:
    """Without blank lines. The separator is the one that gives the most numbers."""
    if '"' in text:  # a spreadsheet quotes a cell that has a line break in it
        quoted = r'(?m)(?:^|(?<=[,;\t]))"[^"]*"(?=[,;\t]|$)'
        text = re.sub(quoted, lambda cell: cell[0].replace("\n", " "), text)
    text = text if text.isascii() else text.translate(_TIDY)
    comments: list[tuple[int, str]] = []
    kept: list[tuple[int, str]] = []
    numbered = (enumerate(lines, first) for first, lines in _numbered_blocks(text))
    for number, line in itertools.chain.from_iterable(numbered):
        if _holds_cells(line):
            (comments if is_marked(line) else kept).append((number, line))
        if len(kept) == HEAD:
            break
    sample = [line for _, line in (kept if len(kept) > 1 else kept + comments)[:SAMPLE]]

    def merit(separator: str | None) -> int:
        rows = list(split(sample, separator))
        width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
        counts = [sum(map(is_value, row)) for row in rows if len(row) == width]
        # Decimal commas make the comma cut too, but leave the true separator inside its cells.
        strays = sum(
            bool(re.search(r"\d[;\t|]|\d +-?\d+$", cell))
            for row in rows
            for cell in row
            if not _DATE.match(cell)
        )
        return (
            sum(count > 1 for count in counts) * 1000
            - 1000 * min(strays, len(rows)) * (separator == ",")
            + (width >= 3) * 500
        )

    separator = max(("\t", ";", "|", ",", None), key=merit)
    lines, marked = (
        [Line(number, *split([line], separator)) for number, line in some[:HEAD]]
        for some in (kept, comments)
    )
    remarks = [unmarked(line) for _, line in comments[:HEAD]]
    return Sheet(text, separator, remarks, lines, marked, text.count("\n") + 1)


def split(lines: Iterable[str], separator: str | None) -> Iterable[list[str]]:
    return ([cell.strip() for cell in _cells_of(line, separator)] for line in lines)


def _cells_of(line: str, separator: str | None) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    line = line.replace("\t", " ").strip() if separator is None else line
    try:
        return next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def decimal_mark(cells: Sequence[str], separator: str | None) -> str:
    """From the first cell that can be read in only one way."""
    doubtful = ""
    for cell in cells:
        marks = re.findall(r"[.,]", cell) if _NUMBER.fullmatch(cell) else []
        if len(set(marks)) == 2:
            return marks[-1]
        if len(marks) == 1 and not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
            return marks[0]
        if len(marks) > 1:
            return "," if marks[0] == "." else "."
        doubtful = doubtful or "".join(marks)
    if doubtful == "," and separator == ",":
        raise InputError("numbers such as 1,234 could be 1234 or 1.234: save them with no commas")
    return doubtful or "."


def plain_number(cell: str, mark: str) -> str:
    """As Python reads it. Raises ValueError if the cell is no number."""
    if is_missing(cell):
        return "nan"
    grouping = ".' " if mark == "," else ",' "
    whole, _, fraction = cell.partition(mark)
    if any(sign in whole for sign in grouping):
        if not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+", whole):
            raise ValueError(cell)
        whole = re.sub(f"[{grouping}]", "", whole)
    text = f"{whole}.{fraction}" if fraction else whole
    float(text)
    return text


def is_clock_time(cell: str) -> bool:
    return bool(_DATE.match(cell) or _CLOCK.fullmatch(cell))


def clock_seconds(cell: str) -> Decimal:
    """An ISO date and time, or a time of day. With no zone it is taken as UTC."""
    if is_missing(cell):
        return Decimal(math.nan)
    seconds = Decimal(0)
    if date := _DATE.match(cell):
        day = datetime.date(*map(int, date.groups()))
        seconds += (day - datetime.date(1970, 1, 1)).days * 86_400
        cell = cell[date.end() :] or "0:00:00"
    clock = _CLOCK.fullmatch(cell)
    if not clock or not (date or clock[3]):
        raise ValueError(cell)
    hours, minutes, rest, sign, zone_hours, zone_minutes = clock.groups(default="0")
    zone = (int(zone_hours) * 60 + int(zone_minutes)) * (-60 if sign == "-" else 60)
    return seconds + int(hours) * 3600 + int(minutes) * 60 + Decimal(rest.replace(",", ".")) - zone
