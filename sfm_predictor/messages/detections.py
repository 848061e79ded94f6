"""What a decoder makes of a message, and the decoder that a list of field names defines."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from sfm_predictor.config import InputConfig
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.fields import Field, Vector, getter, header_of, vector

UNKNOWN: Vector = (math.nan, math.nan, math.nan)


class Detection(NamedTuple):
    stamp: int  # nanoseconds; 0 if the tracker gave none
    frame: str
    id: PersonId | None
    position: Vector
    velocity: Vector = UNKNOWN
    variance: float = math.nan


Decoder = Callable[[Any, InputConfig], list[Detection]]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where a message type keeps its people. Each field but `items` is read from one item."""

    items: str
    position: Field
    id: Field = ""
    velocity: Field = ""

    def __call__(self, message: Any, options: InputConfig) -> list[Detection]:
        stamp, frame = header_of(message)
        return [
            Detection(
                stamp,
                frame,
                getter(self.id)(item) or None if self.id else None,
                vector(getter(self.position)(item)),
                vector(getter(self.velocity)(item)) if self.velocity else UNKNOWN,
            )
            for item in getter(self.items)(message)
        ]
