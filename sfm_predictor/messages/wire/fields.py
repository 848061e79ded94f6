"""Reads fields by name, so that rclpy's messages, a bag's and older layouts all look alike."""

import functools
import math
import re
from collections.abc import Callable
from typing import Any

Getter = Callable[[Any], Any]
# A dotted path, with `|` between alternatives, or a function of the object.
Field = str | Getter
Vector3 = tuple[float, float, float]
NANOSECONDS = 1_000_000_000


@functools.cache
def getter(field: Field) -> Getter:
    """Reads `a.b`, `a.0.b`, `x,y`, or `a.b|c` if there is no `a.b`. `a|` is None without `a`."""
    if not isinstance(field, str):
        return field
    if "," in field:
        return lambda item: [getter(axis)(item) for axis in field.split(",")]
    path, may_lack, other = field.partition("|")
    steps = [int(part) if part.isdigit() else part for part in re.findall(r"\w+", path)]

    def read(item: Any) -> Any:
        value = item
        for step in steps:
            if may_lack and isinstance(step, str) and not hasattr(value, step):
                return getter(other)(item) if other else None
            value = getattr(value, step) if isinstance(step, str) else value[step]
        return value

    return read


def vector(value: Any) -> Vector3:
    """The x, y and z of a point, an array, or a pose or twist however deeply it is wrapped."""
    while not hasattr(value, "x"):
        for name in ("position", "pose", "linear", "twist", "translation", "point"):
            if hasattr(value, name):
                value = getattr(value, name)
                break
        else:
            return float(value[0]), float(value[1]), float(value[2]) if len(value) > 2 else 0.0
    return value.x, value.y, getattr(value, "z", 0.0)


def quaternion(value: Any) -> tuple[float, ...]:
    """A quaternion's w, x, y and z. The all-zero one that ROS 1 leaves unset is no rotation."""
    parts = value.w, value.x, value.y, value.z
    return parts if any(parts) else (1.0, 0.0, 0.0, 0.0)


def yaw_of(orientation: Any) -> float:
    return 2 * math.atan2(orientation.z, orientation.w)


def forward(w: float, x: float, y: float, z: float) -> Vector3 | None:
    """A quaternion's x axis. None if it is all zero or the identity, as trackers leave it unset."""
    if not (x or y or z):
        return None
    return w * w + x * x - y * y - z * z, 2 * (x * y + w * z), 2 * (x * z - w * y)


def frame_name(name: str) -> str:
    return name.strip().lstrip("/")


def header_of(item: Any) -> tuple[int, str]:
    """The stamp in nanoseconds and the frame: 0 and "" where they are unset or absent."""
    header = getattr(item, "header", None)
    if header is None:
        return 0, ""
    return nanoseconds(header.stamp), frame_name(header.frame_id)


def nanoseconds(time: Any) -> int:
    return int(time.sec) * NANOSECONDS + int(time.nanosec)


def has_overflowed(item: Any) -> bool:
    """Whether its stamp's `nanosec` holds more than a second. Rounding can make exactly one."""
    return hasattr(item, "header") and item.header.stamp.nanosec > NANOSECONDS
