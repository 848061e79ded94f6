"""Autoware's tracked and detected objects."""

import math
from typing import Any

from sfm_predictor.messages.incoming.detections import Layout
from sfm_predictor.messages.wire.fields import UNKNOWN, Vector3, quaternion, vector

LABELS = (
    *("unknown", "car", "truck", "bus", "trailer", "motorcycle", "bicycle", "pedestrian"),
    *("animal", "hazard", "over_drivable", "under_drivable"),
)
# Parameter files of release 0.2.0 list them by number.
NUMBERED_LABELS = {f"autoware class {number}": name for number, name in enumerate(LABELS)}
ORIENTATION_AVAILABLE, POLYGON = 2, 2


def _label(item: Any) -> str:
    if not len(item.classification):
        return ""
    number = max(item.classification, key=lambda one: one.probability).label
    return LABELS[number] if number < len(LABELS) else f"autoware class {number}"


def _velocity(item: Any) -> Vector3:
    """Its twist is in the object's own frame."""
    kinematics = item.kinematics
    if not getattr(kinematics, "has_twist", True):
        return UNKNOWN
    w, _, _, z = quaternion(kinematics.pose_with_covariance.pose.orientation)
    forward, left, _ = vector(kinematics.twist_with_covariance)
    cos, sin = math.cos(yaw := 2 * math.atan2(z, w)), math.sin(yaw)
    return forward * cos - left * sin, forward * sin + left * cos, 0.0


def _heading(item: Any) -> Any:
    """An orientation whose sign is unknown may point backwards."""
    available = item.kinematics.orientation_availability == ORIENTATION_AVAILABLE
    return item.kinematics.pose_with_covariance if available else None


def _covariance(item: Any) -> Any:
    given = getattr(item.kinematics, "has_position_covariance", True)
    return item.kinematics.pose_with_covariance.covariance if given else ()


def _radius(item: Any) -> float:
    """A box's x and y are its length and width, and a cylinder's are both its diameter."""
    shape = item.shape
    if shape.type != POLYGON:
        return max(shape.dimensions.x, shape.dimensions.y) / 2
    axes = zip(*((point.x, point.y) for point in shape.footprint.points), strict=True)
    return max((max(axis) - min(axis) for axis in axes), default=0.0) / 2


OBJECTS = Layout(
    items="objects",
    id=lambda one: getattr(one, "object_id", None),
    position="kinematics.pose_with_covariance",
    velocity=_velocity,
    heading=_heading,
    radius=_radius,
    covariance=_covariance,
    label=_label,
    confidence="existence_probability",
)
