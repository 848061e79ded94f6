"""Finds, by their names, which columns hold the time, the id and the position, and their units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sfm_predictor.base.errors import InputError

TIME_UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
ASK_FOR_NAMES = "name them in order with --columns, as in --columns frame,id,x,y"
_SPELLINGS = {
    "s": "sec secs second seconds",
    "ms": "msec millis millisecond milliseconds",
    "us": "µs μs usec microsecond microseconds",
    "ns": "nsec nanos nanosecond nanoseconds",
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "deg": "degs degree degrees",
    "rad": "rads radian radians",
    "other": "px pixel pixels ft feet in inch km min minutes h",
}
_UNITS = {spelling: unit for unit, more in _SPELLINGS.items() for spelling in [unit, *more.split()]}
_AXIS = "_ pos_ position_ _pos _position p_ _coord _coordinate world_ _world center_ poseposition_"
_RUN = "_ _id _no _number _index _name "
# The names of each role, best first, in lower case with only their letters and digits.
_NAMES = {
    "t": "t time timestamp stamp headerstamp rostime datetime elapsed ts sec secs seconds date "
    "frame frameid framenumber frameno frameindex frameidx framenum fr",
    "nanosec": "nanosec nsec nsecs nanoseconds",
    "id": "trackletid trackid id personid pedestrianid pedid persid agentid agid trackingid "
    "objectid humanid trajectoryid track person pedestrian ped agent pid uid name",
    "x": _AXIS.replace("_", "x"),
    "y": _AXIS.replace("_", "y"),
    "run": "".join(
        _RUN.replace("_", run) for run in ("run", "trial", "episode", "experiment", "recording")
    ),
    "class": "class classname classlabel objectclass objclass classification categoryname classid "
    "cls category categoryid objecttype objtype agenttype type kind label",
    "radius": "radius bodyradius personradius agentradius",
    "heading": "yaw heading orientation theta psi facing",
}
# A column with one of these words in its name says something of a person, but not who it is.
_NOT_AN_ID = re.compile(
    r"\b(frame\w*|class\w*|cls|category|type|kind|role|gender|sex|age|group|team|state|status"
    r"|activity|action|behaviou?r|intention|destination|goal|sensor|camera|cam|source|topic|map"
    r"|floor|level|zone|room|area|lane|scene|scenario|run|trial|episode|experiment|recording|z"
    r"|height|width|size|speed|confidence|conf|score|count|points|visible|occluded|valid|is)s?\b"
)


class Columns(NamedTuple):
    """Where a table has what. The roles are the keys of `_NAMES`."""

    at: dict[str, int]  # by role
    units: dict[str, str]  # by role, of those that name one
    pairs: dict[str, tuple[int, int]]  # by id, if each person has their own x and y
    counts_frames: bool | None = None  # None if nothing names the columns
    header: Sequence[str] = ()


def named_columns(header: list[str]) -> Columns | None:
    """The columns that a header names, or None if it lacks a time, an x or a y."""
    names, units = zip(*map(_name_and_unit, header), strict=True)
    at: dict[str, int] = {}
    for role, known in _NAMES.items():
        if name := next((name for name in known.split() if name in names), None):
            if names.count(name) > 1 and role not in ("class", "radius", "heading"):
                raise InputError(f"two columns are named {name}: {ASK_FOR_NAMES}")
            at[role] = names.index(name)
    pairs = {
        pair[1] or pair[2]: (x, names.index(name.replace("x", "y")))
        for x, name in enumerate(names if "x" not in at or "y" not in at else ())
        if (pair := re.fullmatch(r"x(\d+)|(?:p|person)(\d+)x", name))
        and name.replace("x", "y") in names
    }
    if pairs:  # nothing says whose an id, a heading or a radius would be
        at = {role: at[role] for role in at.keys() - {"id", "heading", "radius"}}
        at["x"], at["y"] = next(iter(pairs.values()))
    if not at.keys() >= {"t", "x", "y"}:
        return None
    for column, title in enumerate(() if pairs else header):
        if re.search(r"(?i)(^|[\W_])id($|[\W_])", title) and may_be_id(title):
            at.setdefault("id", column)
    if len({units[at["x"]], units[at["y"]]} - {""}) > 1:
        raise InputError("x and y are in different units: convert one")
    stated = {role: units[column] for role, column in at.items() if units[column]}
    return Columns(at, stated, pairs, names[at["t"]].startswith("fr"), header)


def may_be_id(title: str) -> bool:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)
    return not _NOT_AN_ID.search(" ".join(words).lower())


def _name_and_unit(title: str) -> tuple[str, str]:
    title = re.sub("[°º]", " deg ", title.lower())  # the ordinal's sign is often typed for degrees
    words = re.findall(r"[^\W_]+", re.sub(r"(?=(deg|rad)(s|rees?|ians?)?\b)", " ", title))
    unit = _UNITS.get(words[-1], "") if len(words) > 1 else ""
    words = [one for one in words[:-1] if one != "in"] if unit else words
    return "".join(words).removesuffix("angle"), unit
