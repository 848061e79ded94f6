"""What a decoder makes of a message, and the decoder that a list of field names defines."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.wire.fields import (
    Field,
    Quaternion,
    Vector,
    forward,
    frame_name,
    getter,
    header_of,
    quaternion,
    vector,
)
from sfm_predictor.settings.bodies import PERSON_RADIUS
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.person import MAX_VARIANCE, REPORTED_VECTORS

# Where the position's 3 x 3 stands in a covariance of each length: the upper triangle, the whole,
# and a pose's.
_POSITION_BLOCKS = {
    6: operator.itemgetter(0, 1, 2, 1, 3, 4, 2, 4, 5),
    9: operator.itemgetter(*range(9)),
    36: operator.itemgetter(0, 1, 2, 6, 7, 8, 12, 13, 14),
}
_YAW_VARIANCE = 35


class Box(NamedTuple):
    """Which side is its height shows only in the tracking frame."""

    size: Vector
    orientation: Quaternion = (1.0, 0.0, 0.0, 0.0)
    turned: bool = False  # as a vector, from the frame of the message's header


class Detection(NamedTuple):
    stamp: int  # nanoseconds; 0 if the tracker gave none
    frame: str
    id: PersonId | None
    position: Vector
    reported: Mapping[str, Any] = {}  # by the names in `REPORTED`: numbers, and vectors in `frame`
    label: str = ""
    confidence: float = 1.0
    covariance: tuple[float, ...] = ()  # the position's 3 x 3 in `frame`, by rows
    box: Box | None = None  # in place of a radius
    # Where y's direction is in doubt: the row of the box in the image, and whether y is likely up.
    in_image: tuple[float, bool] | None = None
    least_radius: float = PERSON_RADIUS  # a box often covers only the legs, or the torso
    true_z: bool = True  # false if its tracker may put something else in z

    def scaled(self, factor: float) -> "Detection":
        def times(values: Vector) -> Vector:
            return factor * values[0], factor * values[1], factor * values[2]

        reported = dict(self.reported)
        if "velocity" in reported:
            reported["velocity"] = times(reported["velocity"])
        if "radius" in reported:
            reported["radius"] *= factor
        return self._replace(
            position=times(self.position),
            reported=reported,
            covariance=tuple(factor**2 * one for one in self.covariance),
            box=self.box and self.box._replace(size=times(self.box.size)),
        )


Decoder = Callable[[Any, InputConfig], list[Detection]]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where a message type keeps its people.

    `items` is the list, or empty if the message is itself one person. The other fields are read
    from each item, and are empty where the type lacks them. An item's own header comes first.
    """

    items: str = ""
    position: Field
    id: Field = ""
    velocity: Field = ""
    heading: Field = ""  # see `heading_of`
    radius: Field = ""
    box: Field = ""  # see `_box`
    covariance: Field = ""
    frame: Field = ""
    label: Field = ""
    confidence: Field = ""
    keep: Callable[[Any], Any] | None = None
    true_z: bool = True
    reported: Mapping[str, Field] = field(default_factory=dict)  # any other of `REPORTED`

    def __call__(self, message: Any, options: InputConfig) -> list[Detection]:
        stamp, frame = header_of(message)
        items = getter(self.items)(message) if self.items else [message]
        return [
            self._detection(item, stamp, frame)
            for item in items
            if not self.keep or self.keep(item)
        ]

    def _detection(self, item: Any, stamp: int, frame: str) -> Detection:
        own_stamp, own_frame = header_of(item)
        if self.frame:
            own_frame = frame_name(getter(self.frame)(item))
        reported: dict[str, Any] = {}
        for name, path in self.reported.items():
            reported[name] = (vector if name in REPORTED_VECTORS else float)(getter(path)(item))
        if self.velocity:
            reported["velocity"] = vector(getter(self.velocity)(item))
        if self.heading and (heading := heading_of(getter(self.heading)(item))):
            reported["heading"] = heading
        if self.radius and (radius := getter(self.radius)(item)):
            reported["radius"] = float(radius)
        return Detection(
            own_stamp or stamp,
            own_frame or frame,
            person_id(getter(self.id)(item)) if self.id else None,
            vector(getter(self.position)(item)),
            reported,
            str(getter(self.label)(item)) if self.label else "",
            float(getter(self.confidence)(item)) if self.confidence else 1.0,
            _covariance(getter(self.covariance)(item)) if self.covariance else (),
            _box(getter(self.box)(item)) if self.box else None,
            true_z=self.true_z,
        )


def person_id(value: Any) -> PersonId | None:
    """None for the values that trackers use to mean no id. Zero is an id."""
    value = getattr(value, "uuid", value)
    if value is None or isinstance(value, str):
        return None if value in (None, "", "-1") else value
    if hasattr(value, "__len__"):
        return bytes(value).hex() if any(value) else None
    return None if value == -1 else int(value)


def heading_of(value: Any) -> Vector | None:
    """From a quaternion whose x is forward, a pose with or without a covariance, or a yaw."""
    if hasattr(value, "covariance") and value.covariance[_YAW_VARIANCE] > MAX_VARIANCE:
        return None
    value = getattr(value, "pose", value)
    value = getattr(value, "orientation", value)
    if hasattr(value, "w"):
        return forward(value.w, value.x, value.y, value.z)
    if value is None or not math.isfinite(value):
        return None
    return math.cos(value), math.sin(value), 0.0


def _box(value: Any) -> Box | None:
    """From anything that has a `size`, and perhaps a pose as its `center`."""
    if isinstance(value, Box):
        return value
    if not any(size := vector(value.size)):
        return None
    if hasattr(value, "center") and math.isfinite(
        sum(turn := quaternion(value.center.orientation))
    ):
        return Box(size, turn)
    return Box(size)


def _covariance(values: Any) -> tuple[float, ...]:
    """Empty if it is unset. An axis whose variance is 0 is not known."""
    values = values.tolist() if hasattr(values, "tolist") else [*map(float, values)]
    if not any(values):
        return ()
    if len(values) == 4:
        return (*values[:2], 0.0, *values[2:], 0.0, 0.0, 0.0, 0.0)
    if len(values) not in _POSITION_BLOCKS:
        raise ValueError(f"a covariance has {len(values)} values, and not 4, 6, 9 or 36")
    return _POSITION_BLOCKS[len(values)](values)
