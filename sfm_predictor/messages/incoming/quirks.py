"""The trackers whose messages take more than field names to read."""

import math
import re
from collections import Counter
from types import SimpleNamespace
from typing import Any

import numpy as np

from sfm_predictor.messages.incoming.detections import Detection, Layout, person_id
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.messages.wire.fields import UNKNOWN, getter, header_of, vector
from sfm_predictor.settings.bodies import wheels_in
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE

COHAN_TORSO = 1
LEG = "leg"
_ID_FIELDS = ("id", "ids", "track_id", "person_id")
_score, _class = getter("hypothesis.score|score"), getter("hypothesis.class_id|class_id|id")


def best_result(detection: Any) -> Any:
    return max(detection.results, key=_score, default=None)


def result_class(detection: Any) -> Any:
    return _class(best_result(detection)) if len(detection.results) else ""


def result_score(detection: Any) -> float:
    return _score(best_result(detection)) if len(detection.results) else 1.0


def result_covariance(detection: Any) -> Any:
    return best_result(detection).pose.covariance if len(detection.results) else ()


def optional_id(item: Any) -> Any:
    return getattr(item, "id", getattr(item, "tracking_id", None))


def _box_pose(detection: Any) -> Any:
    """Some detectors fill only the hypothesis's pose."""
    centre = detection.bbox.center
    return (
        centre if any(vector(centre)) or not len(detection.results) else best_result(detection).pose
    )


_BOXES = Layout(
    items="detections",
    id=optional_id,
    position=_box_pose,
    heading=_box_pose,
    box="bbox",
    covariance=result_covariance,
    label=result_class,
    confidence=result_score,
)
_OAK = Layout(
    items="detections",
    id=optional_id,
    position="position|results.0.pose",
    label=result_class,
    confidence=result_score,
)


def zed_id(one: Any) -> Any:
    """Only the ROS 1 wrapper has `instance_id`, and there `label_id` is the class."""
    return getattr(one, "instance_id", one.label_id) if one.tracking_state else None


def decode_depthai(message: Any, options: InputConfig, third: bool = False) -> list[Detection]:
    """Its y points up before core 3.4. Only version 3 names its classes."""
    # Status 2 is lost and 3 removed.
    items = [
        one
        for one in message.detections
        if len(one.results) and getattr(one, "tracking_status", 0) < 2
    ]
    people = _OAK(SimpleNamespace(header=message.header, detections=items), options)
    up = options.depthai_y_up and not third
    return [
        one._replace(in_image=(vector(item.bbox.center)[1], up and one.label.isdecimal()))
        for one, item in zip(people, items, strict=True)
        if one.position[2]  # zero where the depth is missing
    ]


def decode_vision(message: Any, options: InputConfig) -> list[Detection]:
    """DepthAI uses this type with boxes in pixels, which it marks with a depth of 0.01."""
    in_pixels = any(math.isclose(one.bbox.size.z, 0.01, rel_tol=1e-4) for one in message.detections)
    objects = (decode_depthai if in_pixels else _BOXES)(message, options)
    # DepthAI 3 gives each the number of its class as its id. A tracker would number them apart.
    pairs = {(one.label, one.id) for one in objects}
    if in_pixels and len(pairs) == len({label for label, _ in pairs}):
        numbers = options.person_classes
        return [
            one._replace(id=None) if one.id in numbers or wheels_in(one.label) else one
            for one in objects
        ]
    return objects


_MEASUREMENTS = Layout(
    items="people",
    id="name",
    position="pos",
    covariance="covariance",
    # leg_detector names a person by two legs, as in `legtrack3|legtrack4`.
    label=lambda one: LEG if re.fullmatch(r"legtrack\d+", one.object_id) else "",
    confidence="reliability",
)


def decode_measurements(message: Any, options: InputConfig) -> list[Detection]:
    """`name` is the person's on one topic, and the detector's on another."""
    people = _MEASUREMENTS(message, options)
    uses = Counter(one.id for one in people)
    return [
        one
        if one.id and uses[one.id] == 1 and "detector" not in item.name
        else one._replace(id=person_id(item.object_id))
        for one, item in zip(people, message.people, strict=True)
    ]


def torso(agent: Any) -> Any:
    return next(
        (segment for segment in agent.segments if segment.type == COHAN_TORSO), agent.segments[0]
    )


def _is_hunav(person: Any) -> bool:
    return "group_id" in person.tagnames and "behavior" in person.tagnames


# HuNavSim, which is known by its tags, keeps the yaw and the rate of turn in z. Others may too.
PEOPLE = Layout(
    items="people",
    id="name",
    position=lambda one: vector(one.position)[: 2 if _is_hunav(one) else 3],
    velocity=lambda one: vector(one.velocity)[: 2 if _is_hunav(one) else 3],
    heading=lambda one: one.position.z if _is_hunav(one) else None,
    confidence="reliability",
    true_z=False,
)


def round_covariance(obstacle: Any) -> tuple[float, ...]:
    """navigation2_dynamic changes frames without turning it, so only its size holds."""
    variance = float(obstacle.position_covariance[0] + obstacle.position_covariance[4]) / 2
    return variance, 0.0, 0.0, variance, 0.0, variance


def _is_tracked(circle: Any) -> bool:
    """The extractor leaves every id and velocity at zero, and the original has no ids."""
    return bool(getattr(circle, "uid", 0)) or any(vector(circle.velocity))


# obstacle_detector's segments are walls, its `radius` has a margin, and it sets no `confidence`.
CIRCLES = Layout(
    items="circles",
    id=lambda one: getattr(one, "uid", None) if _is_tracked(one) else None,
    position="center",
    velocity=lambda one: one.velocity if _is_tracked(one) else UNKNOWN,
    radius="true_radius",
    label=lambda one: getattr(one, "semclass", ""),
)


def decode_points(message: Any, _: InputConfig) -> list[Detection]:
    """sensor_msgs/PointCloud."""
    _refuse_raw_scan(len(message.points))
    channels = [one.values for one in message.channels if one.name.lower() in _ID_FIELDS]
    named = channels and len(channels[0]) == len(message.points)
    ids = map(person_id, channels[0]) if named else [None] * len(message.points)
    header = header_of(message)
    return [
        Detection(*header, person, vector(point))
        for person, point in zip(ids, message.points, strict=True)
    ]


def decode_cloud(message: Any, _: InputConfig) -> list[Detection]:
    """sensor_msgs/PointCloud2."""
    _refuse_raw_scan(message.width * message.height)
    if not message.width * message.height:
        return []
    points = read_cloud(message)
    names, header = points.dtype.names or (), header_of(message)
    ids = next(
        (map(person_id, points[name]) for name in names if name.lower() in _ID_FIELDS),
        [None] * len(points),
    )
    heights = points["z"] if "z" in names else np.zeros(len(points))
    places = zip(points["x"].tolist(), points["y"].tolist(), heights.tolist(), strict=True)
    return [Detection(*header, person, at) for person, at in zip(ids, places, strict=True)]


def _refuse_raw_scan(count: int) -> None:
    if count > MAX_PEOPLE:
        raise ValueError(f"{count} points are a raw scan: give a cloud with one for each person")
