"""The CSV of `rostopic echo -p`, `ros2 topic echo --csv` and PlotJuggler."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.cells import is_value
from sfm_predictor.recordings.tables.exports.export import ALONE, Export, Source, checked

_X = re.compile(r"(.*?)([./](pose|transform))*[./](position|translation|point|pos)[./]x")
_INDEX = re.compile(r"(field\.[a-z_]+|.*[.\[/])(\d+)\]?")
_IDS = ("track_id", "id", "name", "child_frame_id")
# Numbers after the frames' names in a PointStamped, a PoseWithCovarianceStamped and an Odometry.
_OF_ONE_BODY = (3, 43, 85)
_POSE = 7


class _Body(NamedTuple):
    name: object
    id: int | None
    x: int
    stamp: int


def named_fields(source: Source) -> Export | None:
    """A header of fields' paths. Each position in it is a person, or an element of an array."""
    if not source.first_line().startswith(("%time,", "__time,")):
        return None
    rows = source.rows()
    header = next(rows)
    found = [(at, match[1]) for at, name in enumerate(header) if (match := _X.fullmatch(name))]
    if not found:
        return None
    bodies = [_body(header, at, owner) for at, owner in found]
    # rostopic names only the elements of the first message, and later ones may have more or fewer.
    element = found[0][1]
    repeats = element.startswith("field.") and _INDEX.fullmatch(element)
    own = [at for at, name in enumerate(header) if name.startswith(f"{element}.")]

    def in_row(row: list[str]) -> list[_Body]:
        if not repeats:
            return bodies
        count, odd = divmod(len(row) - own[0], len(own))
        if odd:
            raise ValueError(row)
        first, shifts = bodies[0], range(0, count * len(own), len(own))
        return [first._replace(x=first.x + k, id=first.id and first.id + k) for k in shifts]

    def people() -> Iterator[tuple[object, ...]]:
        for row in rows:
            for body in in_row(row):
                if row[body.x]:
                    time = row[body.stamp] if float(row[body.stamp] or 0) else row[0]
                    name = body.name if body.id is None else row[body.id]
                    yield time, name, *checked(row[body.x], row[body.x + 1])

    return Export(f"t/{'ns' if header[0] == '%time' else 's'},id,x/m,y/m", people())


def _body(header: list[str], x: int, owner: str) -> _Body:
    if header[x + 1 : x + 2] != [f"{header[x][:-1]}y"]:
        raise InputError(f"{header[x]} is not followed by its y: export both")
    mark, in_array = header[x][-2], _INDEX.fullmatch(owner)
    ids = [header.index(name) for one in _IDS if (name := f"{owner}{mark}{one}") in header]
    stamps = [
        at
        for at, name in enumerate(header)
        if (topic := re.fullmatch(r"(.*[./])header[./]stamp", name))
        and header[x].startswith(topic[1])
    ]
    person = "" if in_array else ALONE if owner == "field" else owner.strip("/")
    return _Body(person, ids[0] if ids and in_array else None, x, stamps[0] if stamps else 0)


def ros2_echo(source: Source) -> Export | None:
    """No header: seconds, nanoseconds, one or two frames' names, then a point or any poses."""
    if not re.match(r"\d+,\d{1,9},(/?[A-Za-z][\w/]*)?(,|$)", source.first_line()):
        return None
    shapes = set()
    for row in map(_trimmed, source.rows()):
        if len(row) < 3 or not (row[0].isdigit() and row[1].isdigit()):
            return None
        numbers = row[3 + (len(row) > 3 and not is_value(row[3])) :]
        if not all(map(is_value, numbers[:3])) and "nan" not in numbers:
            return None
        shapes.add(len(numbers))
        # A table of whole times, ids and classes begins alike, but has no such nanoseconds.
        shapes.add(-_POSE * (int(row[1]) >= 10**6))
    sizes = {size for size in shapes if size > 0}
    alone = len(sizes) == 1 and sizes <= {*_OF_ONE_BODY, _POSE}
    if -_POSE not in shapes or not sizes or not (alone or all(size % _POSE == 0 for size in sizes)):
        return None

    def people() -> Iterator[tuple[object, ...]]:
        for row in map(_trimmed, source.rows()):
            first = 3 + (len(row) > 3 and not is_value(row[3]) and row[3] != "nan")
            for x in range(first, min(first + 1, len(row)) if alone else len(row), _POSE):
                yield f"{row[0]}.{row[1]:0>9}", ALONE if alone else "", *checked(*row[x : x + 2])

    return Export("t/s,id,x/m,y/m", people())


def _trimmed(row: list[str]) -> list[str]:
    return row[:3] + [cell for cell in row[3:] if cell] if not row[-1] else row
