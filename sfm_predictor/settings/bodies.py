"""What a class name says: whether it is a person, how large, and whether they can go fast."""

import functools
import re
from collections.abc import Container
from typing import NamedTuple

PEDESTRIAN, PERSON_RADIUS = "pedestrian", 0.25
# Metres. Two tracks this close are one person, whom a tracker reports twice.
SAME_BODY = 0.2
# Metres. Anything larger is a mistake, or no person.
LARGEST_RADIUS = 5.0
# Metres. A tracker's or a table's radius above this is taken as unknown.
LARGEST_LIKELY_RADIUS = 1.5
# The numbers are COCO's and VOC's.
ON_FOOT_CLASSES = ("person", "people", PEDESTRIAN, "human", "body", "0", "15")
# In the order of their numbers.
AUTOWARE_CLASSES = (
    *("unknown", "car", "truck", "bus", "trailer", "motorcycle", "bicycle", PEDESTRIAN),
    *("animal", "hazard", "over_drivable", "under_drivable"),
)


class Body(NamedTuple):
    radius: float  # unless the tracker gives one
    rides: bool


ON_FOOT = Body(PERSON_RADIUS, False)
_BODIES = {
    ("wheelchair",): Body(0.45, False),
    ("pram", "stroller", "pushchair"): Body(0.5, False),
    ("scooter", "escooter", "kickscooter", "segway", "personal_mobility"): Body(0.45, True),
    ("skater", "skateboard", "skateboarder"): Body(0.35, True),
    ("cyclist", "bicycle", "bike", "ebike", "biker", "bicyclist", "rider"): Body(0.6, True),
    ("motorcycle", "motorbike", "motorcyclist", "cart"): Body(0.8, True),
}
ON_WHEELS = tuple(name for names in _BODIES for name in names)
# Those of them that name the person, and not what they are on.
RIDERS = ("skater", "skateboarder", "cyclist", "biker", "bicyclist", "rider", "motorcyclist")
_BODY_BY_NAME = {name: body for names, body in _BODIES.items() for name in names}
# Shorter names count only as whole words: a carton is no cart.
_UNMISTAKABLE = 6
# As in `bicycle_rack`.
_FIXTURES = {"rack", "stand", "parking", "lane", "path", "ramp", "sign", "helmet"}


@functools.lru_cache(256)
def wheels_in(label: str) -> str:
    """The longest of `ON_WHEELS` in a label such as `Person in wheel-chair`, or an empty one."""
    parts = re.findall("[a-z]+", label.lower())
    words, letters = {part.removesuffix("s") for part in parts}, "".join(parts)
    found = [
        name
        for name in ON_WHEELS
        if name in words or (len(name) >= _UNMISTAKABLE and name.replace("_", "") in letters)
    ]
    return "" if words & _FIXTURES else max(found, key=len, default="")


def body_of(kind: str) -> Body:
    """One that is not known is on foot."""
    return _BODY_BY_NAME.get(wheels_in(kind), ON_FOOT)


@functools.lru_cache(256)
def class_of(label: str) -> str:
    """In lower case, and without the id that ZED's body tracking adds, as in `Body_3`."""
    return re.sub(r"_\d+$", "", label.lower().strip())


@functools.lru_cache(256)
def _levels(label: str) -> tuple[str, ...]:
    """Of a class in a hierarchy, such as nuScenes' `human.pedestrian.adult`."""
    return tuple(one for one in re.split(r"[./:]+", class_of(label)) if not one.isdecimal())


def kind_of(label: str) -> str:
    on_foot = not {class_of(label), *_levels(label)}.isdisjoint(ON_FOOT_CLASSES)
    return PEDESTRIAN if on_foot and not wheels_in(label) else label.lower().strip()


def is_listed(label: str, classes: Container[str]) -> bool:
    """`classes` are in lower case. One that is on wheels stands for all of its spellings."""
    spellings = label.lower(), class_of(label), wheels_in(label), *_levels(label)
    return any(one in classes for one in spellings if one)
