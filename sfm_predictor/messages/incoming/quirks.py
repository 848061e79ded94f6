"""The trackers whose messages take more than field names to read."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sfm_predictor.messages.incoming.detections import Detection, Layout, person_id
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.messages.wire.fields import getter, header_of, vector
from sfm_predictor.settings.bodies import wheels_in
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE

COHAN_TORSO = 1
LEG_CLASS = "leg"
_ID_FIELDS = ("id", "ids", "track_id", "person_id")
_SCORE = "hypothesis.score|score"


def _of_best_result(path: str, unset: Any) -> Callable[[Any], Any]:
    """A reader of one field of a vision_msgs detection's likeliest result."""
    read, score = getter(path), getter(_SCORE)
    return lambda one: read(max(one.results, key=score)) if len(one.results) else unset


def _box_pose(detection: Any) -> Any:
    """Some detectors fill only the hypothesis's pose."""
    centre = detection.bbox.center
    return centre if any(vector(centre)) else _of_best_result("pose", centre)(detection)


_OAK = Layout(
    items="detections",
    id=lambda one: getattr(one, "id", getattr(one, "tracking_id", None)),
    position="position|results.0.pose",
    label=_of_best_result("hypothesis.class_id|class_id|id", ""),
    confidence=_of_best_result(_SCORE, 1.0),
)
_BOXES = replace(
    _OAK, position="", pose=_box_pose, box="bbox", covariance=_of_best_result("pose.covariance", ())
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
    label=lambda one: LEG_CLASS if re.fullmatch(r"legtrack\d+", one.object_id) else "",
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
    true_z=False,
)


DYNAMIC_OBSTACLES = Layout(
    items="obstacles",
    id="uuid|id",
    position="position",
    velocity="velocity",
    box=lambda one: one,
    # navigation2_dynamic changes frames without turning the covariance, so only its size holds.
    covariance=lambda one: np.eye(3).ravel() * np.take(one.position_covariance, [0, 4]).mean(),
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
    label=lambda one: getattr(one, "semclass", ""),
)


def decode_cloud(message: Any, _: InputConfig) -> list[Detection]:
    """A sensor_msgs/PointCloud or PointCloud2, with a point for each person."""
    count = len(message.points) if hasattr(message, "points") else message.width * message.height
    if count > MAX_PEOPLE:
        raise ValueError(f"{count} points are a raw scan: give a cloud with one for each person")
    if hasattr(message, "points"):
        places, columns = message.points, {one.name: one.values for one in message.channels}
    elif count:
        points = read_cloud(message)
        columns = {name: points[name] for name in points.dtype.names or ()}
        places = np.transpose([columns["x"], columns["y"], columns.get("z", np.zeros(count))])
    else:
        return []
    named = (
        ids for name, ids in columns.items() if name.lower() in _ID_FIELDS and len(ids) == count
    )
    ids, header = next(named, [None] * count), header_of(message)
    return [Detection(*header, person_id(ids[n]), vector(places[n])) for n in range(count)]
