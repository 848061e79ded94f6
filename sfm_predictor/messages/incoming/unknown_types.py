"""Works out from a message's definition which `custom_*` parameters would read its people."""

import contextlib
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from sfm_predictor.base.errors import InputError

# A type's fields, each with its type as a .msg file writes it, such as `float32[3]` or `a/B[]`.
Definitions = Callable[[str], Mapping[str, str]]

_REAL, _WHOLE = r"(float\d*|double)", r"u?int\d+"
_VECTOR = rf"xy|{_REAL}\[[23]?\]"
_MOTION = r"\b(v|vel\w*|twist|speed)\b"
# Parts of a path that lead away from where someone is now, in metres.
_ASIDE = re.compile(
    r"\b(header|goals?|dest\w*|pred\w*|prev\w*|init\w*|hist\w*|acc|accel\w*|angular|force|size"
    r"|scale|dim\w*|extent|(?<!with )cov\w*|std\w*|var\w*|pixels?|px|image|img|roi|robot|sensor"
    r"|group)\b"
)
# For each parameter, the type and the words that its field's path may have, the likeliest first.
_SIGNS = {
    "position": [
        (_VECTOR, rf"^(?!.*{_MOTION}).*\b({words})\b")
        for words in ("pos|position|pose", "cent(er|re|roid)|loc|location", "p|point|xyz?|x|at")
    ],
    "id": [
        (rf"string|{_WHOLE}|uint8\[16\]", rf"^(?!.*\b(class|label|frame|type|camera)\b).*{words}$")
        for words in (r"\btrack\w* ?id", r"\b(u?u?id|identifier)", r"\b(name|number|badge|tag)")
    ],
    "velocity": [(_VECTOR, _MOTION)],
    "label": [
        ("string", r"\b(class|label|category|kind|type)( name| id)?$"),
        (_WHOLE, r"\b(class|label)( id)?$"),
    ],
    "heading": [("quaternion", ""), (_REAL, r"\b(yaw|theta|heading|orientation)( rad)?$")],
    "radius": [(_REAL, r"\bradius$")],
}
_PEOPLE = re.compile("(?i)people|person|human|pedestrian|walker|agent|track|detect|obstacle|object")
# These packages describe the robot, its world and our forecasts: their poses are no sightings.
_STANDARD = re.compile(
    r"(std|geometry|nav2?|sensor|tf2?|visualization|trajectory|rcl|sfm_predictor)(_msgs|_interfaces)?/"
)
DEEPEST = 5


class _Field(NamedTuple):
    """A field of a message, with the words of its path."""

    path: str
    type: str  # or `xy` or `quaternion`, for numbers that belong together
    words: str


def how_to_read(type_name: str, definitions: Definitions) -> str:
    """The flags, for the commands and `--ros-args` alike, or "" if the type has no position."""
    lists = [one for one in _fields(type_name, definitions) if re.search(r"/.*\]$", one.type)]
    holders = {one.path: one.type.partition("[")[0] for one in lists} | {"": type_name}
    found = {items: _values(held, definitions) for items, held in holders.items()}
    items = max(
        (items for items in found if "position" in found[items]),
        key=lambda items: (
            bool(items and _PEOPLE.search(items + holders[items])),
            len(found[items]),
        ),
        default=None,
    )
    if items is None:
        return ""
    values = {"type": type_name, "items": items} | found[items]
    return " ".join(f"-p custom_{name}:={value}" for name, value in values.items() if value)


def likeliest(types: Mapping[str, str], flags_for: Callable[[str], str]) -> str:
    """How to read the one of these topics of unknown types that looks most like people, if any."""
    offers = []
    for topic, type_name in types.items():
        with contextlib.suppress(InputError):  # its definition is not to be had
            flags = "" if _STANDARD.match(type_name) else flags_for(topic)
            named = bool(_PEOPLE.search(topic + type_name))
            if flags and (named or "custom_items" in flags):
                offers.append((named, flags.count(":="), f"to read {topic}, add {flags}"))
    return max(offers)[-1] if offers else ""


def _values(type_name: str, definitions: Definitions) -> dict[str, str]:
    fields = [one for one in _fields(type_name, definitions) if not _ASIDE.search(one.words)]
    fields.sort(key=lambda one: one.path.partition(",")[0].count("."))
    values: dict[str, str] = {}
    for name, signs in _SIGNS.items():
        fitting = (
            one.path
            for kind, words in signs
            for one in fields
            if re.fullmatch(kind, one.type) and re.search(words, one.words)
        )
        if path := next(fitting, ""):
            values[name] = path
    return values


def _fields(type_name: str, definitions: Definitions, above: str = "") -> Iterator[_Field]:
    """All the fields that can be reached without entering a list."""
    fields = definitions(type_name)
    if {*"xyzw"} <= {*fields}:
        yield _Field(above[:-1], "quaternion", _words(above))
        return
    for name, kind in fields.items():
        path = above + name
        yield _Field(path, kind, _words(path))
        # As in `x`, `vx`, `pos_x` or `x_vel`.
        axes = [re.sub(r"(?<![a-oq-uw-z])x(?![a-z])|(?<=pos|vel)x", axis, name) for axis in "xyz"]
        if axes[1] != name and axes[1] in fields and re.fullmatch(_REAL, kind):
            each = ",".join(above + axis for axis in axes if axis in fields)
            if above and name == "x":  # a Point or a Vector3, which only its name tells apart
                yield _Field(above[:-1], "xy", _words(above) + " point" * ("Point" in type_name))
            else:
                yield _Field(each, "xy", _words(re.sub(r"(?<=[a-z])x\b", "_x", path)))
        # A 2D box is in pixels.
        if re.fullmatch(r"[\w/]+/(?!BoundingBox2D)\w+", kind) and path.count(".") < DEEPEST:
            yield from _fields(kind, definitions, f"{path}.")


def _words(path: str) -> str:
    return " ".join(re.findall("[A-Z]?[a-z]+|[A-Z]+", path)).lower()
