"""Writes ROS 2's wire format straight from numpy, hundreds of times faster than message objects."""

import struct
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.wire.fields import NANOSECONDS

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"


class Cdr:
    """A message that is being written. Call the methods in the order of its fields."""

    def __init__(self) -> None:
        self._data = bytearray(_LITTLE_ENDIAN)

    def bytes(self) -> bytes:
        return bytes(self._data)

    def put(self, code: str, *values: Any) -> "Cdr":
        """Values of one type, named by its `struct` code."""
        self._align(struct.calcsize(f"<{code}"))
        self._data += struct.pack(f"<{len(values)}{code}", *values)
        return self

    def raw(self, array: Floats, size: int = 1) -> "Cdr":
        """An array's bytes, aligned to `size`."""
        if array.size:
            self._align(size)
            self._data += array.tobytes()
        return self

    def rows(self, array: Floats, kind: str = "<f8") -> "Cdr":
        """A sequence, each row of `array` being one element."""
        return self.put("I", len(array)).raw(array.astype(kind, copy=False), int(kind[2:]))

    def string(self, text: str) -> "Cdr":
        encoded = text.encode(errors="replace").replace(b"\0", b"")
        self._data += (
            bytes(-len(self._data) % 4) + struct.pack("<I", len(encoded) + 1) + encoded + b"\0"
        )
        return self

    def time(self, nanoseconds: int) -> "Cdr":
        return self.put("i", *divmod(nanoseconds, NANOSECONDS))

    def header(self, stamp: int, frame: str) -> "Cdr":
        return self.time(stamp).string(frame)

    def _align(self, size: int) -> None:
        self._data += bytes(-(len(self._data) - len(_LITTLE_ENDIAN)) % size)


def poses(positions: Floats, headings: Floats | None = None) -> Floats:
    """(..., 7) rows laid out as a Pose or a Transform, facing along `headings`."""
    result = np.zeros((*positions.shape[:-1], 7))
    half_yaw = 0.0 if headings is None else np.arctan2(headings[..., 1], headings[..., 0]) / 2
    result[..., :2], result[..., 5], result[..., 6] = positions, np.sin(half_yaw), np.cos(half_yaw)
    return result


def to_nanoseconds(seconds: float) -> int:
    return round(seconds * NANOSECONDS)
