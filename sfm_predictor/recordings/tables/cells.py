"""Reads numbers and times as people write them in a table's cells."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal

from sfm_predictor.base.errors import InputError

MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "null", "none", "-", "?"})
_THOUSANDS = r"[1-9]\d{0,2}([.,' ]\d{3})+"
_NUMBER = re.compile(rf"(?i)[-+]?(((\d+|{_THOUSANDS})([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|inf(inity)?)")
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]+|$)")
_CLOCK = re.compile(
    r"(?i)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?"
)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or cell.startswith("#")  # a spreadsheet's failed formula


def is_clock_time(cell: str) -> bool:
    return bool(_DATE.match(cell) or _CLOCK.fullmatch(cell))


def is_value(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) or is_clock_time(cell)


def decimal_mark(cells: Iterable[str], separator: str | None = None) -> str:
    """The point or the comma, as in the first cell that can be read in only one way."""
    doubtful = "."
    for cell in filter(_NUMBER.fullmatch, cells):
        if marks := re.findall(r"[.,]", cell):
            if marks.count(marks[-1]) > 1:  # it groups the thousands
                return "," if marks[-1] == "." else "."
            if not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
                return marks[-1]
            doubtful = marks[-1]
    if doubtful == separator:
        raise InputError("numbers such as 1,234 could be 1234 or 1.234: save them with no commas")
    return doubtful


def number_in(cell: str, mark: str) -> Decimal:
    """The cell's number, or NaN for a gap. Raises ValueError for anything else."""
    if is_missing(cell):
        return Decimal("nan")
    whole, _, fraction = cell.partition(mark)
    if re.fullmatch(f"[-+]?{_THOUSANDS}", whole):
        whole = re.sub("[.,' ]", "", whole)
    float(text := f"{whole}.{fraction}" if fraction or "." in whole else whole)
    return Decimal(text)


def seconds_in(cell: str) -> Decimal:
    """The seconds in an ISO date and time, or a time of day. With no zone it is taken as UTC."""
    if is_missing(cell):
        return Decimal("nan")
    days = 0
    if date := _DATE.match(cell):
        days = (datetime.date(*map(int, date.groups())) - datetime.date(1970, 1, 1)).days
        cell = cell[date.end() :] or "0:00:00"
    clock = _CLOCK.fullmatch(cell)
    if not clock or not (date or clock[3]):
        raise ValueError(cell)
    hours, minutes, rest, sign, zone_hours, zone_minutes = clock.groups(default="0")
    zone = (int(zone_hours) * 60 + int(zone_minutes)) * (-1 if sign == "-" else 1)
    return 60 * ((24 * days + int(hours)) * 60 + int(minutes) - zone) + Decimal(
        rest.replace(",", ".")
    )
