"""The trackers whose messages take more than field names to read."""

import cmath
import math
import re
from collections import Counter
from typing import Any

import numpy as np

from sfm_predictor.messages.incoming.detections import Box, Detection, Layout, person_id
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.messages.wire.fields import Getter, getter, header_of, quaternion, vector, yaw_of
from sfm_predictor.settings.bodies import AUTOWARE_CLASSES, wheels_in
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE

COHAN_TORSO, AUTOWARE_POLYGON = 1, 2
LEG_CLASS = "leg"
_ID_FIELDS = ("id", "ids", "track_id", "person_id")
_SCORE = "hypothesis.score|score"


def _of_best_result(path: str) -> Getter:
    """A reader of one field of a vision_msgs detection's likeliest result."""
    read, score = getter(path), getter(_SCORE)
    return lambda one: read(max(one.results, key=score)) if len(one.results) else None


def _box_pose(detection: Any) -> Any:
    """Some detectors fill only the hypothesis's pose."""
    centre = detection.bbox.center
    return centre if any(vector(centre)) else _of_best_result("pose")(detection) or centre


def _box(detection: Any) -> Box:
    size, turn = vector(detection.bbox.size), quaternion(detection.bbox.center.orientation)
    return Box(size, turn) if math.isfinite(sum(turn)) else Box(size)


_VISION: dict[str, Any] = {
    "id": "id|tracking_id|",
    "label": _of_best_result("hypothesis.class_id|class_id|id"),
    "confidence": _of_best_result(_SCORE),
}
_OAK = Layout(position="position|results.0.pose", **_VISION)
_BOXES = Layout(
    "detections", pose=_box_pose, box=_box, covariance=_of_best_result("pose"), **_VISION
)


def decode_depthai(message: Any, options: InputConfig, third: bool = False) -> list[Detection]:
    """DepthAI's y points up before core 3.4. Only version 3 names its classes."""
    people, up = [], options.depthai_y_up and not third
    for item in message.detections:
        # Status 2 is lost and 3 removed.
        if len(item.results) and getattr(item, "tracking_status", 0) < 2:
            one, row = _OAK.read(item, *header_of(message)), vector(item.bbox.center)[1]
            people.append(one._replace(in_image=(row, up and one.label.isdecimal())))
    return [one for one in people if one.position[2]]  # which is zero where the depth is missing


def decode_vision(message: Any, options: InputConfig) -> list[Detection]:
    """DepthAI uses this type with boxes in pixels, which it marks with a depth of 0.01."""
    if not any(math.isclose(one.bbox.size.z, 0.01, rel_tol=1e-4) for one in message.detections):
        return _BOXES(message, options)
    objects = decode_depthai(message, options)
    # DepthAI 3 gives each the number of its class as its id. A tracker would number them apart.
    if len({(one.label, one.id) for one in objects}) > len({one.label for one in objects}):
        return objects
    return [
        one._replace(id=None) if one.id in options.person_classes or wheels_in(one.label) else one
        for one in objects
    ]


_MEASUREMENTS = Layout(
    items="people",
    id="object_id",
    position="pos",
    covariance="covariance",
    # leg_detector names a person by two legs, as in `legtrack3|legtrack4`.
    label=lambda one: LEG_CLASS if re.fullmatch(r"legtrack\d+", one.object_id) else "",
    confidence="reliability",
)


def decode_measurements(message: Any, options: InputConfig) -> list[Detection]:
    """`name` is the person's on one topic, and the detector's on another."""
    uses = Counter(names := [person_id(one.name) for one in message.people])
    return [
        one._replace(id=name) if name and uses[name] == 1 and "detector" not in str(name) else one
        for one, name in zip(_MEASUREMENTS(message, options), names, strict=True)
    ]


def _torso(agent: Any) -> Any:
    return next((one for one in agent.segments if one.type == COHAN_TORSO), agent.segments[0])


TORSOS = Layout(
    items="agents",
    id="track_id",
    pose=lambda agent: _torso(agent).pose,
    velocity=lambda agent: _torso(agent).twist,
    keep=lambda agent: agent.type != 0 and len(agent.segments),
)


def _is_hunav(person: Any) -> bool:
    return "group_id" in person.tagnames and "behavior" in person.tagnames


# HuNavSim, which is known by its tags, keeps the yaw and the rate of turn in z. Others may too.
PEOPLE = Layout(
    items="people",
    id="name",
    position=lambda one: vector(one.position)[:2] if _is_hunav(one) else one.position,
    velocity=lambda one: vector(one.velocity)[:2] if _is_hunav(one) else one.velocity,
    heading=lambda one: one.position.z if _is_hunav(one) else None,
    confidence="reliability",
    true_z=lambda _: False,
)
DYNAMIC_OBSTACLES = Layout(
    items="obstacles",
    id="uuid|id",
    position="position",
    velocity="velocity",
    box=lambda one: Box(vector(one.size)),
    # navigation2_dynamic changes frames without turning the covariance, so only its size holds.
    covariance=lambda one: (one.position_covariance[0] + one.position_covariance[4]) / 2,
    confidence="score",
)


def _is_tracked(circle: Any) -> bool:
    """The extractor leaves every id and velocity at zero, and the original has no ids."""
    return bool(getattr(circle, "uid", 0)) or any(vector(circle.velocity))


# obstacle_detector's segments are walls, its `radius` has a margin, and it sets no `confidence`.
CIRCLES = Layout(
    items="circles",
    id=lambda one: getattr(one, "uid", None) if _is_tracked(one) else None,
    position="center",
    velocity=lambda one: one.velocity if _is_tracked(one) else None,
    radius="true_radius",
    label="semclass|",
)


def _autoware_label(item: Any) -> str:
    if not len(item.classification):
        return ""
    n = max(item.classification, key=lambda one: one.probability).label
    return AUTOWARE_CLASSES[n] if n < len(AUTOWARE_CLASSES) else f"autoware class {n}"


def _autoware_velocity(item: Any) -> tuple[float, float] | None:
    """Its twist is in the object's own frame."""
    forward, left, _ = vector(item.kinematics.twist_with_covariance)
    turned = complex(forward, left) * cmath.rect(1, yaw_of(_autoware_pose(item).pose.orientation))
    return (turned.real, turned.imag) if getattr(item.kinematics, "has_twist", True) else None


def _autoware_radius(item: Any) -> float:
    """A box's x and y are its length and width, and a cylinder's are both its diameter."""
    if item.shape.type != AUTOWARE_POLYGON:
        return max(item.shape.dimensions.x, item.shape.dimensions.y) / 2
    axes = zip(*((point.x, point.y) for point in item.shape.footprint.points), strict=True)
    return max((max(axis) - min(axis) for axis in axes), default=0.0) / 2


_autoware_pose = getter("kinematics.pose_with_covariance")
AUTOWARE = Layout(
    items="objects",
    id="object_id|",
    position=_autoware_pose,
    velocity=_autoware_velocity,
    # 2 is a whole orientation. One whose sign is unknown may point backwards.
    heading=lambda one: (
        _autoware_pose(one) if one.kinematics.orientation_availability == 2 else None
    ),
    radius=_autoware_radius,
    covariance=lambda one: (
        _autoware_pose(one) if getattr(one.kinematics, "has_position_covariance", True) else None
    ),
    label=_autoware_label,
    confidence="existence_probability",
)


def decode_cloud(message: Any, _: InputConfig) -> list[Detection]:
    """A sensor_msgs/PointCloud or PointCloud2, with a point for each person."""
    count = len(message.points) if hasattr(message, "points") else message.width * message.height
    if count > MAX_PEOPLE:
        raise ValueError(f"{count} points are a raw scan: give a cloud with one for each person")
    if not count:
        return []
    if hasattr(message, "points"):
        places, columns = message.points, {one.name: one.values for one in message.channels}
    else:
        points = read_cloud(message)
        columns = {name: points[name] for name in points.dtype.names or ()}
        places = np.transpose([columns["x"], columns["y"], columns.get("z", np.zeros(count))])
    named = (ids for name, ids in columns.items() if name.lower() in _ID_FIELDS)
    ids = next((ids for ids in named if len(ids) == count), [None] * count)
    header = header_of(message)
    return [Detection(*header, person_id(ids[n]), vector(places[n])) for n in range(count)]
