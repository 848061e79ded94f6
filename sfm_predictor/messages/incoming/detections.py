"""What a decoder makes of a message, and the decoder that a list of field names defines."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.wire.fields import Field, Vector, frame_name, getter, header_of, vector
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.person import REPORTED_VECTORS

UNKNOWN: Vector = (math.nan, math.nan, math.nan)
# Where the variance in y stands in a covariance of each length. That in x comes first.
_YY = {4: 3, 6: 3, 9: 4, 36: 7}


class Detection(NamedTuple):
    stamp: int  # nanoseconds; 0 if the tracker gave none
    frame: str
    id: PersonId | None
    position: Vector
    reported: Mapping[str, Any] = {}  # by the names in `REPORTED`: numbers, and vectors in `frame`
    label: str = ""
    confidence: float = 1.0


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
    covariance: Field = ""
    frame: Field = ""
    label: Field = ""
    confidence: Field = ""
    keep: Callable[[Any], Any] | None = None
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
        reported = {name: getter(path)(item) for name, path in self.reported.items()}
        if self.velocity:
            reported["velocity"] = getter(self.velocity)(item)
        if self.covariance:
            reported["variance"] = _variance(getter(self.covariance)(item))
        return Detection(
            own_stamp or stamp,
            own_frame or frame,
            person_id(getter(self.id)(item)) if self.id else None,
            vector(getter(self.position)(item)),
            {
                name: vector(value) if name in REPORTED_VECTORS else float(value)
                for name, value in reported.items()
            },
            str(getter(self.label)(item)) if self.label else "",
            float(getter(self.confidence)(item)) if self.confidence else 1.0,
        )


def person_id(value: Any) -> PersonId | None:
    """None for the values that trackers use to mean no id. Zero is an id."""
    value = getattr(value, "uuid", value)
    if value is None or isinstance(value, str):
        return None if value in (None, "", "-1") else value
    if hasattr(value, "__len__"):
        return bytes(value).hex() if any(value) else None
    return None if value == -1 else int(value)


def _variance(covariance: Any) -> float:
    return (
        float(covariance[0] + covariance[_YY[len(covariance)]]) / 2 if len(covariance) else math.nan
    )
