"""What a class name says of someone: how large they are, and whether they can go fast."""

import functools
import re
from typing import NamedTuple

PEDESTRIAN, PERSON_RADIUS = "pedestrian", 0.25
# Metres. Anything larger is a mistake, or no person.
LARGEST_RADIUS = 5.0


class Body(NamedTuple):
    radius: float  # unless the tracker gives one
    rides: bool


ON_FOOT = Body(PERSON_RADIUS, False)
_BODIES = {
    ("wheelchair",): Body(0.45, False),
    ("pram", "stroller", "pushchair"): Body(0.5, False),
    ("scooter", "escooter", "kickscooter", "segway", "personal_mobility"): Body(0.45, True),
    ("skater", "skateboard", "skateboarder"): Body(0.35, True),
    ("cyclist", "bicycle", "bike", "biker", "bicyclist", "rider"): Body(0.6, True),
    ("motorcycle", "motorbike", "motorcyclist", "cart"): Body(0.8, True),
}
ON_WHEELS = tuple(name for names in _BODIES for name in names)


@functools.lru_cache(256)
def body_of(kind: str) -> Body:
    """By any word of the name, as in `person_in_wheelchair`. One that is not known is on foot."""
    words = f"_{re.sub('[^a-z]+', '_', kind.lower())}_"
    found = (body for names, body in _BODIES.items() if any(f"_{one}_" in words for one in names))
    return next(found, ON_FOOT)
