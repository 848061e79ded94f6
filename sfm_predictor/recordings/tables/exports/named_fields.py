"""The CSV of `rostopic echo -p` and of PlotJuggler, whose headers hold the fields' paths."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sfm_predictor.base.errors import InputError
from sfm_predictor.recordings.tables.cells import is_value
from sfm_predictor.recordings.tables.exports.export import (
    ALONE,
    POSE,
    Export,
    Source,
    checked,
    is_pose,
)

_X = re.compile(r"(.*?)([./](pose|transform))*[./](position|translation|point|pos)[./]x")
_INDEX = re.compile(r"(field\.[a-z_]+|.*[.\[])(\d+)\]?")
_STAMP = re.compile(r"(.*?[./])(?:header[./])+stamp(/sec)?")
_IDS = ("track_id", "id", "name", "child_frame_id")
_ONLY_A_HEADER = ["%time", "field.header.seq", "field.header.stamp", "field.header.frame_id"]


class _Body(NamedTuple):
    name: object
    id: int | None
    x: int
    stamp: int
    nanoseconds: int | None

    def time_in(self, row: list[str]) -> str:
        """The header's stamp if it is set, else the time of arrival."""
        stamp = row[self.stamp] or "0"
        if self.nanoseconds is not None:
            stamp = f"{float(stamp):.0f}.{float(row[self.nanoseconds] or 0):09.0f}"
        return stamp if float(stamp) else row[0]


def named_fields(source: Source) -> Export | None:
    """Each position in the header is a person, or an element of an array."""
    if not re.match(r"(%time|__time|time(?=.*/x(,|$))),", source.first_line()):
        return None
    header = _with_elements(next(source.rows()), source)
    # PlotJuggler may leave out the topic.
    header[1:] = [one if one.startswith(("/", "field.")) else f"/{one}" for one in header[1:]]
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
            raise InputError(
                f"line {source.line} is not laid out as the first is, as when a list within "
                "each element varies in length: mend it, or read the bag itself"
            )
        first, shifts = bodies[0], range(0, count * len(own), len(own))
        return [first._replace(x=first.x + k, id=first.id and first.id + k) for k in shifts]

    def people() -> Iterator[tuple[object, ...]]:
        next(rows := source.rows())
        for row in rows:
            for body in in_row(row):
                if row[body.x]:
                    name = body.name if body.id is None else row[body.id]
                    yield body.time_in(row), name, *checked(row[body.x], row[body.x + 1])

    return Export(f"t/{'ns' if header[0] == '%time' else 's'},id,x/m,y/m", people())


def _with_elements(header: list[str], source: Source) -> list[str]:
    """If rostopic's first message had nobody in it, the next show a PoseArray or People."""
    if header != _ONLY_A_HEADER:
        return header
    cells = next((row[len(header) :] for row in source.rows() if len(row) > len(header)), [])
    point = [f"position.{axis}" for axis in "xyz"]
    if len(cells) % POSE == 0 and is_pose(cells[:POSE]):
        fields = [*point, *(f"orientation.{axis}" for axis in "xyzw")]
    elif cells and len(cells) % 8 == 0 and all(map(is_value, cells[1:8])):
        fields = ["name", *point, *(f"velocity.{axis}" for axis in "xyz"), "reliability"]
    else:
        raise InputError("its first message was empty, so it names no positions: read the bag")
    return header + [f"field.items0.{name}" for name in fields]


def _body(header: list[str], x: int, owner: str) -> _Body:
    if header[x + 1 : x + 2] != [f"{header[x][:-1]}y"]:
        raise InputError(f"{header[x]} is not followed by its y: export both")
    mark, in_array = header[x][-2], _INDEX.fullmatch(owner)
    ids = [header.index(name) for one in _IDS if (name := f"{owner}{mark}{one}") in header]
    stamps: list[tuple[int, int | None]] = []
    for at, name in enumerate(header):
        if (stamp := _STAMP.fullmatch(name)) and header[x].startswith(stamp[1]):
            rest = f"{name.removesuffix('sec')}nanosec"
            if not stamp[2] or rest in header:
                stamps.append((at, header.index(rest) if stamp[2] else None))
    person = "" if in_array else ALONE if owner in ("field", "") else owner.strip("/")
    return _Body(person, ids[0] if ids and in_array else None, x, *[*stamps, (0, None)][0])
