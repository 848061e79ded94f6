"""Works out from a message's definition which `custom_*` parameters would read its people."""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator, Mapping

from sfm_predictor.base.errors import InputError

# A type's fields, each with its type as a .msg file writes it, such as `float32[3]` or `a/B[]`.
Definitions = Callable[[str], Mapping[str, str]]

_REAL, _WHOLE = r"(float\d*|double)", r"u?int\d+"
_VECTOR = rf"xy|point|{_REAL}\[[23]?\]"
_MOTION = r"\b(v|vel\w*|twist|speed)\b"
_STILL = f"^(?!.*{_MOTION})"
# Parts of a path that lead away from where someone is now, in metres.
_ASIDE = re.compile(
    r"\b(header|goals?|dest\w*|pred\w*|prev\w*|init\w*|hist\w*|acc|accel\w*|angular|force|size"
    r"|scale|dim\w*|extent|(?<!with )cov\w*|std\w*|var\w*|pixels?|px|image|img|roi|robot|sensor"
    r"|group)\b"
)
# For each parameter, the type and the words that its field's path may have, the likeliest first.
_SIGNS = {
    "position": [
        (_VECTOR, rf"{_STILL}.*\b(pos|position|pose)\b"),
        (_VECTOR, rf"{_STILL}.*\b(cent(er|re|roid)|loc|location)\b"),
        (_VECTOR, rf"{_STILL}.*\b(p|point|xyz?|x|at)\b"),
        ("point", _STILL),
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


def how_to_read(type_name: str, definitions: Definitions) -> str:
    """The flags, for the commands and `--ros-args` alike, or "" if the type has no position."""
    fields = _fields(type_name, definitions)
    holders = {path: kind.partition("[")[0] for path, kind in fields if re.search(r"/.*\]$", kind)}
    holders[""] = type_name
    found = {items: _values(held, definitions) for items, held in holders.items()}
    if not (placed := [items for items in found if "position" in found[items]]):
        return ""
    named = [items for items in placed if items and _PEOPLE.search(items + holders[items])]
    items = max(named or placed, key=lambda items: len(found[items]))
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
    """For each parameter, the shallowest field that has the likeliest of its signs."""
    fields = [(path, kind, _words(path)) for path, kind in _fields(type_name, definitions)]
    fields.sort(key=lambda field: field[0].partition(",")[0].count("."))
    values: dict[str, str] = {}
    for name, signs in _SIGNS.items():
        for (kinds, sign), (path, kind, words) in itertools.product(signs, fields):
            if re.fullmatch(kinds, kind) and re.search(sign, words) and not _ASIDE.search(words):
                values.setdefault(name, path)
    return {name: path for name, path in values.items() if path}


def _fields(type_name: str, definitions: Definitions, above: str = "") -> Iterator[tuple[str, str]]:
    """The path and the type of all that can be reached without entering a list.

    Numbers that belong together have the type `xy`, `point` or `quaternion`.
    """
    fields = definitions(type_name)
    if {*"xyzw"} <= {*fields}:
        yield above[:-1], "quaternion"
        return
    for name, kind in fields.items():
        yield above + name, kind
        # As in `x`, `vx`, `pos_x` or `x_vel`.
        axes = [re.sub(r"(?<![a-oq-uw-z])x(?![a-z])|(?<=pos|vel)x", axis, name) for axis in "xyz"]
        if axes[1] != name and axes[1] in fields and re.fullmatch(_REAL, kind):
            if above and name == "x":  # a Point or a Vector3, which only its name tells apart
                yield above[:-1], "point" if "Point" in type_name else "xy"
            else:
                yield ",".join(above + axis for axis in axes if axis in fields), "xy"
        # A 2D box is in pixels.
        if re.fullmatch(r"[\w/]+/(?!BoundingBox2D)\w+", kind) and above.count(".") < DEEPEST:
            yield from _fields(kind, definitions, f"{above}{name}.")


def _words(path: str) -> str:
    """`posX` is `pos x`, and `vx,vy` is `v x`."""
    return " ".join(re.findall("[A-Z]?[a-z]+|[A-Z]+", re.sub("x,.*", "_x", path))).lower()
