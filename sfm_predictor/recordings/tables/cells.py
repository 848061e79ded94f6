"""Cuts a table's text into cells, and reads numbers and times as people write them."""

import csv
import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from sfm_predictor.base.errors import InputError

SAMPLE = 200
MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "?"})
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
    comments: list[str]
    lines: list[Line]
    separator: str | None


def is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _DATE.match(cell) or _CLOCK.fullmatch(cell))


def cut(text: str) -> Sheet:
    """Without blank lines and comments. The separator is the one that gives the most numbers."""
    comments, kept = [], []
    # A spreadsheet quotes a cell that has a line break in it.
    text = re.sub(
        r'(?m)(?:^|(?<=[,;\t]))"[^"]*"(?=[,;\t]|$)', lambda cell: cell[0].replace("\n", " "), text
    )
    for number, line in enumerate(text.translate(_TIDY).split("\n"), 1):
        if line.lstrip().lstrip('"').startswith(("#", "%", "//")) or re.match(r'"?sep=', line):
            comments.append(line.strip().lstrip('"#%/ '))
        elif line.strip(' \t,;|"-'):
            kept.append((number, line))
    sample = [line for _, line in kept[:SAMPLE]]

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
    rows = split((line for _, line in kept), separator)
    return Sheet(
        comments,
        [Line(number, cells) for (number, _), cells in zip(kept, rows, strict=True)],
        separator,
    )


def split(lines: Iterable[str], separator: str | None) -> Iterable[list[str]]:
    for line in lines:
        if '"' in line:
            line = line.replace("\t", " ").strip() if separator is None else line
            try:
                cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
            except csv.Error:
                cells = [line]
        else:
            cells = line.split(separator)
        yield [cell.strip() for cell in cells]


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
    if cell.lower() in MISSING:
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
    if cell.lower() in MISSING:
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
