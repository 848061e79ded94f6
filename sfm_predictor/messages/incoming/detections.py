"""What a decoder makes of a message, and the decoder that a list of field names defines."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.wire.fields import Field, Vector3, forward, getter, header_of, vector
from sfm_predictor.settings.bodies import PERSON_RADIUS
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.person import MAX_VARIANCE, REPORTED_NUMBERS, REPORTED_VECTORS

# Where the position's 3 x 3 stands in a covariance of each length: a variance, x and y's, the
# upper triangle, the whole, and a pose's. -1 stands for a zero.
_POSITION_BLOCKS = {
    1: (0, -1, -1, -1, 0, -1, -1, -1, 0),
    4: (0, 1, -1, 2, 3, -1, -1, -1, -1),
    6: (0, 1, 2, 1, 3, 4, 2, 4, 5),
    9: (0, 1, 2, 3, 4, 5, 6, 7, 8),
    36: (0, 1, 2, 6, 7, 8, 12, 13, 14),
}
_YAW_VARIANCE = 35


class Box(NamedTuple):
    """A bounding box. Which side is its height shows only in the forecasts' frame."""

    size: Vector3
    orientation: tuple[float, ...] = (1.0, 0.0, 0.0, 0.0)
    turned: bool = False  # as a vector, from the frame of the message's header


class Detection(NamedTuple):
    """One object of a message, as its tracker gave it."""

    stamp: int  # nanoseconds; 0 if the tracker gave none
    frame: str
    id: PersonId | None
    position: Vector3
    # By the names in `REPORTED`, and "covariance" for a 3 x 3 by rows. All is in `frame`.
    reported: Mapping[str, Any] = {}
    label: str = ""
    confidence: float = 1.0
    box: Box | None = None  # in place of a radius
    # Where y's direction is in doubt: the row of the box in the image, and whether y is likely up.
    in_image: tuple[float, bool] | None = None
    least_radius: float = PERSON_RADIUS  # a box often covers only the legs, or the torso
    true_z: bool = True  # false if its tracker may put something else in z


Decoder = Callable[[Any, InputConfig], list[Detection]]


class Layout:
    """Where a message type keeps its people.

    `items` is the list, or empty if the message is itself one person, and `keep` picks from it. The
    `fields` are read from each item, and have the names in `_CONVERSIONS`. `pose` stands for the
    position, the heading and the covariance together. An item's own header comes first.
    """

    def __init__(self, items: str = "", keep: Field = "", pose: Field = "", **fields: Field):
        self._items, self._keep = items and getter(items), keep and getter(keep)
        paths = {"heading": pose, "covariance": pose} | fields
        paths["position"] = pose or fields.get("position") or "."
        self._fields = [(name, getter(at), _CONVERSIONS[name]) for name, at in paths.items() if at]

    def __call__(self, message: Any, options: InputConfig) -> list[Detection]:
        header, items = header_of(message), self._items(message) if self._items else [message]
        return [self.read(one, *header) for one in items if not self._keep or self._keep(one)]

    def read(self, item: Any, stamp: int, frame: str) -> Detection:
        """One item of a message that has this stamp and frame."""
        own_stamp, own_frame = header_of(item)
        found: dict[str, Any] = {"frame": own_frame or frame, "id": None, "reported": {}}
        for name, get, convert in self._fields:
            if (given := get(item)) is not None and (value := convert(given)) is not None:
                (found if name in Detection._fields else found["reported"])[name] = value
        return Detection(own_stamp or stamp, **found)


def person_id(value: Any) -> PersonId | None:
    """The id, or None for the values that trackers use to mean none. Zero is an id."""
    value = getattr(value, "uuid", value)
    if value is None or isinstance(value, str):
        return None if value in (None, "", "-1") else value
    if hasattr(value, "__len__"):
        return bytes(value).hex() if any(value) else None
    return None if value == -1 else int(value)


def heading_of(value: Any) -> Vector3 | None:
    """The forward direction of a quaternion, a pose with or without a covariance, or a yaw."""
    if hasattr(value, "covariance") and value.covariance[_YAW_VARIANCE] > MAX_VARIANCE:
        return None
    value = getattr(value, "pose", value)
    value = getattr(value, "orientation", value)
    if hasattr(value, "w"):
        return forward(value.w, value.x, value.y, value.z)
    return (math.cos(value), math.sin(value), 0.0) if math.isfinite(value) else None


def _covariance(value: Any) -> list[float] | None:
    """The position's 3 x 3 of a pose, a covariance or a variance, unless it is unset."""
    value = getattr(value, "covariance", value)
    if hasattr(value, "position") or not any(values := np.asarray(value).ravel().tolist()):
        return None
    if len(values) not in _POSITION_BLOCKS:
        raise ValueError(f"a covariance has {len(values)} values, and not 1, 4, 6, 9 or 36")
    return [values[n] if n >= 0 else 0.0 for n in _POSITION_BLOCKS[len(values)]]


_CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("position", *REPORTED_VECTORS), vector),
    **dict.fromkeys(("confidence", *REPORTED_NUMBERS), float),
    "frame": str,
    "id": person_id,
    "label": str,
    "heading": heading_of,
    "covariance": _covariance,
    "box": lambda box: box if any(box.size) else None,
    "true_z": bool,
}
