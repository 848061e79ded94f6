"""What a decoder makes of a message, and the decoder that a list of field names defines."""

import functools
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.wire.fields import (
    Field,
    Getter,
    Quaternion,
    Vector3,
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
    """A bounding box. Which side is its height shows only in the forecasts' frame."""

    size: Vector3
    orientation: Quaternion = (1.0, 0.0, 0.0, 0.0)
    turned: bool = False  # as a vector, from the frame of the message's header


class Detection(NamedTuple):
    """One object of a message, as its tracker gave it."""

    stamp: int  # nanoseconds; 0 if the tracker gave none
    frame: str
    id: PersonId | None
    position: Vector3
    reported: Mapping[str, Any] = {}  # by the names in `REPORTED`: numbers, and vectors in `frame`
    label: str = ""
    confidence: float = 1.0
    covariance: tuple[float, ...] = ()  # the position's 3 x 3 in `frame`, by rows
    box: Box | None = None  # in place of a radius
    # Where y's direction is in doubt: the row of the box in the image, and whether y is likely up.
    in_image: tuple[float, bool] | None = None
    least_radius: float = PERSON_RADIUS  # a box often covers only the legs, or the torso
    true_z: bool = True  # false if its tracker may put something else in z


Decoder = Callable[[Any, InputConfig], list[Detection]]


@dataclass(frozen=True)
class Layout:
    """Where a message type keeps its people.

    `items` is the list, or empty if the message is itself one person. The other fields are read
    from each item, and are empty where the type lacks them. An item's own header comes first.
    """

    items: str = ""
    id: Field = ""
    pose: Field = ""  # which stands for the position, the heading and the covariance together
    position: Field = ""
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
        return [self.read(one, stamp, frame) for one in items if not self.keep or self.keep(one)]

    def read(self, item: Any, stamp: int, frame: str) -> Detection:
        """One item of a message that has this stamp and frame."""
        got = {name: read(item) for name, read in self._getters}
        (own_stamp, own_frame), pose = header_of(item), got.get("pose")
        reported: dict[str, Any] = {}
        for name in ("velocity", "radius", *self.reported):
            if (given := got.get(name)) is not None:
                reported[name] = vector(given) if name in REPORTED_VECTORS else float(given)
        if heading := heading_of(got.get("heading", pose)):
            reported["heading"] = heading
        covariance = got.get("covariance", getattr(pose, "covariance", None))
        return Detection(
            own_stamp or stamp,
            (frame_name(got["frame"]) if self.frame else own_frame) or frame,
            person_id(got.get("id")),
            vector(got.get("position", item) if pose is None else pose),
            reported,
            str(got.get("label", "")),
            float(got.get("confidence", 1.0)),
            () if covariance is None else _covariance(covariance),
            _box(got["box"]) if self.box else None,
            true_z=self.true_z,
        )

    @functools.cached_property
    def _getters(self) -> list[tuple[str, Getter]]:
        names = {one.name for one in fields(self)} - {"items", "keep", "true_z", "reported"}
        paths = {name: getattr(self, name) for name in names} | {**self.reported}
        return [(name, getter(path)) for name, path in paths.items() if path]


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
    if value is None or not math.isfinite(value):
        return None
    return math.cos(value), math.sin(value), 0.0


def _box(value: Any) -> Box | None:
    """The box of anything that has a `size`, and perhaps a pose as its `center`."""
    if isinstance(value, Box):
        return value
    if not any(size := vector(value.size)):
        return None
    turn = quaternion(value.center.orientation) if hasattr(value, "center") else (math.nan,) * 4
    return Box(size, turn) if math.isfinite(sum(turn)) else Box(size)


def _covariance(values: Any) -> tuple[float, ...]:
    """The position's 3 x 3, or nothing if it is unset. A variance of 0 is not known."""
    values = values.tolist() if hasattr(values, "tolist") else [*map(float, values)]
    if not any(values):
        return ()
    if len(values) == 4:
        return (*values[:2], 0.0, *values[2:], 0.0, 0.0, 0.0, 0.0)
    if len(values) not in _POSITION_BLOCKS:
        raise ValueError(f"a covariance has {len(values)} values, and not 4, 6, 9 or 36")
    return _POSITION_BLOCKS[len(values)](values)
