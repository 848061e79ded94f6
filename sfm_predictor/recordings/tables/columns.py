"""Finds which of a table's columns hold the time, the id and the position, and in what units."""

import re
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import norm
from sfm_predictor.recordings.tables.cells import (
    SAMPLE,
    Line,
    Sheet,
    decimal_mark,
    is_clock_time,
    is_missing,
    is_value,
    plain_number,
    split,
    unmarked,
    usual_width,
)

TIME_UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_SPELLINGS = {
    "s": "sec secs second seconds",
    "ms": "msec millis millisecond milliseconds",
    "us": "µs μs usec microsecond microseconds",
    "ns": "nsec nanos nanosecond nanoseconds",
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "other": "px pixel pixels ft feet in inch km min minutes h",
}
_UNITS = {spelling: unit for unit, more in _SPELLINGS.items() for spelling in [unit, *more.split()]}
_AXIS = "_ pos_ position_ _pos _position p_ _coord _coordinate world_ _world center_ poseposition_"
# The names of each role, best first, in lower case with only their letters and digits.
_NAMES = {
    "t": "t time timestamp stamp headerstamp rostime datetime elapsed ts sec secs seconds date",
    "frame": "frame frameid framenumber frameno frameindex frameidx framenum fr",
    "nanosec": "nanosec nsec nsecs nanoseconds",
    "id": "trackletid trackid id personid pedestrianid pedid persid agentid agid trackingid "
    "objectid humanid trajectoryid track person pedestrian ped agent pid uid name",
    "class": "class classname classlabel objectclass objclass classification categoryname classid "
    "cls category categoryid objecttype objtype agenttype type kind label",
    "run": " ".join(
        f"{run}{ending}"
        for run in ("run", "trial", "episode", "experiment", "recording")
        for ending in ("", "id", "no", "number", "index", "name")
    ),
    "radius": "radius bodyradius personradius agentradius",
    "x": _AXIS.replace("_", "x"),
    "y": _AXIS.replace("_", "y"),
}
# A column with one of these words in its name says something of a person, but not who it is.
_NOT_AN_ID = re.compile(
    r"\b(frame\w*|class\w*|cls|category|type|kind|role|gender|sex|age|group|team|state|status"
    r"|activity|action|behaviou?r|intention|destination|goal|sensor|camera|cam|source|topic|map"
    r"|floor|level|zone|room|area|lane|scene|scenario|run|trial|episode|experiment|recording|z"
    r"|height|width|size|speed|confidence|conf|score|count|points|visible|occluded|valid|is)s?\b"
)
_HEADINGS = ("yaw", "heading", "orientation", "theta", "psi", "facing")
_AFTER_HEADING = r"(?:angle)?(?:in)?(?:(deg|rad)(?:s|rees?|ians?)?)?"
_ASK = "name them in order with --columns, as in --columns frame,id,x,y"


class Measure(NamedTuple):
    """A column of numbers that a table may do without."""

    at: int
    unit: str


class Columns(NamedTuple):
    time: int
    counts_frames: bool | None  # None: no header says
    nanoseconds: int | None  # a second column of the time
    id: int | None
    people: list[tuple[str | None, int, int]]  # an id, if the header holds it, and x and y
    time_unit: str = ""
    length_unit: str = ""
    label: int | None = None  # the class
    header: tuple[str, ...] = ()
    heading: Measure | None = None
    radius: Measure | None = None
    run: int | None = None

    @property
    def measures(self) -> list[int]:
        return [one.at for one in (self.heading, self.radius) if one]

    def hold(self, cells: list[str]) -> bool:
        """Whether the cells have a time and a place in these columns, whatever the first is."""
        time, x, y = (
            cells[at] if at < len(cells) else "!" for at in (self.time, *self.people[0][1:])
        )
        return is_value(unmarked(time)) and all(is_value(one) or is_missing(one) for one in (x, y))


def may_be_id(title: str) -> bool:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)
    return not _NOT_AN_ID.search(" ".join(words).lower())


def find_columns(sheet: Sheet, given: str) -> tuple[Columns, list[Line]]:
    """The columns, and the lines from the first row of data on, also if marked as a comment is."""
    columns, head = _find_columns(sheet, given)
    titles = sheet.lines[: len(sheet.lines) - len(head)]
    header = max((one.number for one in titles), default=0)
    marked = [one for one in sheet.marked if one.number > header and columns.hold(one.cells)]
    return columns, sorted(head + marked)


def _find_columns(sheet: Sheet, given: str) -> tuple[Columns, list[Line]]:
    lines = sheet.lines
    width = usual_width(lines[:SAMPLE] or sheet.marked)
    first = next((n for n, line in enumerate(lines) if _is_data(line.cells, width)), len(lines))
    if given:
        named = _named(given.split(","))
        if named is None:
            raise InputError(f"--columns {given} lacks t (or frame), x or y: name all three")
        return named._replace(header=()), lines[first:]
    for at in reversed(range(min(first + 1, len(lines)))):
        if named := _named(lines[at].cells):
            gaps = all(len(line.cells) == width for line in lines[at + 1 : first])
            return named, lines[at + 1 if gaps else first :]
    for comment in reversed(sheet.comments[:SAMPLE]):
        for cells in (*split([comment], sheet.separator), comment.split()):
            if len(cells) == width and (named := _named(cells)):
                return named, lines[first:]
    if first == len(lines):
        raise InputError("it has no rows of numbers: give a table of t, id, x and y")
    if headers := [
        line
        for line in lines[:first]
        if sum(map(bool, line.cells)) >= 3 and len(line.cells) >= width - 1
    ]:
        raise InputError(
            f"cannot tell the time, x and y among {', '.join(headers[-1].cells[:12])}: {_ASK}"
        )
    return _guessed(lines[first:], width, sheet.separator), lines[first:]


def _is_data(cells: list[str], width: int) -> bool:
    return len(cells) >= min(width, 3) and sum(map(is_value, cells)) >= 2


def _named(cells: list[str]) -> Columns | None:
    names, units = [], []
    for cell in cells:
        words = re.findall(r"[^\W_]+", cell.lower())
        unit = _UNITS.get(words[-1], "") if len(words) > 1 else ""
        words = words[:-1] if unit else words
        names.append("".join(words[:-1] if unit and words[-1:] == ["in"] else words))
        units.append(unit)

    def column(role: str) -> int | None:
        name = next((name for name in _NAMES[role].split() if name in names), None)
        if name and names.count(name) > 1:
            raise InputError(f"two columns are named {name}: {_ASK}")
        return names.index(name) if name else None

    time, frame, person, x, y = map(column, ("t", "frame", "id", "x", "y"))
    people: list[tuple[str | None, int, int]] = []
    if x is not None and y is not None:
        people = [(None, x, y)]
    else:  # a pair of columns for each person
        for at, name in enumerate(names):
            if (pair := re.fullmatch(r"x(\d+)|(?:p|person)(\d+)x", name)) and name.replace(
                "x", "y"
            ) in names:
                people.append((pair[1] or pair[2], at, names.index(name.replace("x", "y"))))
    when = frame if time is None else time
    if when is None or not people:
        return None
    if person is None and people[0][0] is None:
        titled = (at for at, one in enumerate(cells) if re.search(r"(?i)(^|[\W_])id($|[\W_])", one))
        person = next((at for at in titled if may_be_id(cells[at])), None)
    if units[people[0][1]] != units[people[0][2]] and all(units[axis] for axis in people[0][1:]):
        raise InputError("x and y are in different units: convert one")
    label = next((names.index(one) for one in _NAMES["class"].split() if one in names), None)
    where = when, time is None, column("nanosec"), person, people
    columns = Columns(*where, units[when], units[people[0][1]], label, tuple(cells))
    columns = columns._replace(run=column("run"))
    if len(people) > 1:  # nothing says whose a heading or a radius would be
        return columns
    sized = (
        Measure(at, units[at]) for at, one in enumerate(names) if one in _NAMES["radius"].split()
    )
    return columns._replace(heading=_heading(names, cells), radius=next(sized, None))


def _heading(names: list[str], cells: list[str]) -> Measure | None:
    for wanted in _HEADINGS:
        for at, name in enumerate(names):
            # The second sign is an ordinal's, which is often typed for the first.
            if match := re.fullmatch(wanted + _AFTER_HEADING, name.removesuffix("º")):
                return Measure(at, "deg" if re.search("[°º]", cells[at]) else match[1] or "")
    return None


def _guessed(lines: list[Line], width: int, separator: str | None) -> Columns:
    """With no header: time and id in either order, then x and y."""
    rows = [line.cells for line in lines if len(line.cells) == width]
    width -= not any(row[-1] for row in rows)
    if width == 3:
        return Columns(0, None, None, None, [(None, 1, 2)])
    if not 3 < width < 7:
        raise InputError(f"it has {width} columns and no header: {_ASK}")
    mark = decimal_mark([cell for row in rows for cell in row[2:4]], separator)

    def numbers(column: int) -> list[float] | None:
        try:
            return [float(plain_number(row[column], mark)) for row in rows]
        except ValueError:
            return None

    first, second, x, y = map(numbers, range(4))
    if x is None or y is None or all(value.is_integer() for value in y):
        raise InputError(f"it has no header, and its columns are not time, id, x and y: {_ASK}")
    could_be_id = [
        not is_clock_time(rows[0][k]) and (one is None or all(v.is_integer() for v in one))
        for k, one in enumerate((first, second))
    ]
    if not any(could_be_id):
        raise InputError(f"it has no header, and neither of its first columns is an id: {_ASK}")
    if not all(could_be_id):
        person = could_be_id.index(True)
    elif first is None or second is None:  # names
        person = 0 if first is None else 1
    else:
        # One person's rows lie close together, and one moment's do not.
        steps = [
            typical_step(np.array(keys), np.column_stack([x, y]), 50) for keys in (first, second)
        ]
        if not min(steps) * 1.5 < max(steps):
            raise InputError(f"either of its first two columns could be the id: {_ASK}")
        person = int(np.argmin(steps))
    return Columns(1 - person, None, None, person, [(None, 2, 3)])


def typical_step(keys: Any, points: Floats, percentile: float) -> float:
    """Between one row and the next that has the same key. Infinite if no key repeats."""
    order = np.argsort(keys, kind="stable")
    moves = norm(np.diff(points[order], axis=0))[keys[order][1:] == keys[order][:-1]]
    moves = moves[np.isfinite(moves)]
    return float(np.percentile(moves, percentile)) if len(moves) else np.inf
