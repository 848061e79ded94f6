"""The registry: one entry for each message type that can hold people."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.messages.incoming import autoware, quirks
from sfm_predictor.messages.incoming.detections import Box, Decoder, Layout
from sfm_predictor.messages.incoming.markers import decode_markers
from sfm_predictor.messages.wire.fields import Field, getter, vector
from sfm_predictor.settings.config import InputConfig


class Content(IntEnum):
    """What a type says about its content. With no topic named, the surest is taken."""

    PEOPLE = 0  # people, or objects with classes
    ANYTHING = 1
    SCAN = 2
    SELDOM_PEOPLE = 3
    ONE_PERSON = 4  # the topic is the id


class Entry(NamedTuple):
    """How a message type is read."""

    decode: Decoder
    content: Content = Content.PEOPLE


# These two have no decoder. A roster's people are transforms, and a scan's have yet to be found.
ROSTER, SCAN = "hri_msgs/msg/IdsList", "sensor_msgs/msg/LaserScan"
REGISTRY = {ROSTER: Entry(lambda *_: []), SCAN: Entry(lambda *_: [], Content.SCAN)}
# The topics on which trackers publish a step of their work, or a picture of it, beside the result.
BY_PRODUCTS = ("leg_tracker_measurements", "raw_obstacles", "obstacles_visualization")
_IDENTITY = np.array([1, 0, 0, 1])


def register_tracker(type_name: str, *, position: Field, **fields: Any) -> None:
    """Teach this process a message type.

    `items` is its list of people, unless the message is one person. `position`, `id`, `velocity`,
    `heading`, `radius`, `covariance`, `label` and `confidence` are each a dotted path or a function
    of an item, and `keep` is a function that says whether to read an item.

    `heading` is a quaternion whose x is forward, or a yaw in radians. `radius` is in metres.
    `covariance` has 4, 9 or 36 values by rows, or the 6 of an upper triangle.
    """
    _add(type_name, Layout(position=position, **fields))


def usual_scans(topics: Sequence[str]) -> list[str]:
    """The topics named `scan`, since the others are then often copies. Else all are lasers."""
    return [one for one in topics if one.rpartition("/")[2] == "scan"] or [*topics]


def entry_for(type_name: str, options: InputConfig) -> Entry | None:
    if options.custom_type and _full(options.custom_type) == type_name:
        names = "items", "position", "id", "velocity", "label", "heading", "radius"
        return Entry(Layout(**{name: getattr(options, f"custom_{name}") for name in names}))
    return REGISTRY.get(type_name)


def _add(type_names: str, decode: Decoder, content: Content = Content.PEOPLE) -> None:
    REGISTRY.update({_full(name): Entry(decode, content) for name in type_names.split()})


def _full(type_name: str) -> str:
    parts = type_name.strip("/").split("/")
    return f"{parts[0]}/msg/{parts[-1]}"


_add("people_msgs/People", quirks.PEOPLE)
_add("people_msgs/PositionMeasurementArray", quirks.decode_measurements)
# `is_matched` is no use as a filter: pedsim leaves it false.
_add(
    "spencer_tracking_msgs/TrackedPersons pedsim_msgs/TrackedPersons",
    Layout("tracks", "track_id", "pose", velocity="twist"),
)
_add(
    "spencer_tracking_msgs/DetectedPersons",
    Layout("detections", pose="pose", confidence="confidence"),
)
_add(
    "pedsim_msgs/AgentStates",
    Layout("agent_states", "id", "pose", velocity="twist", keep=lambda agent: agent.type != 2),
)
# leg_tracker_ros2's `covariance` is the variance along either axis, and `var_obs` only a gate.
_add(
    "leg_detector_msgs/PersonArray leg_tracker/PersonArray leg_tracker_ros2/PersonArray",
    Layout(
        "people", "id", "pose", covariance=lambda one: _IDENTITY * getattr(one, "covariance", 0)
    ),
)
_add(
    "upo_laser_people_msgs/PersonDetectionList",
    Layout("detections", position="position", confidence="score"),
)
_add("obstacle_detector/Obstacles", quirks.CIRCLES, Content.ANYTHING)
_add("vision_msgs/Detection3DArray", quirks.decode_vision)
_add(
    "depthai_ros_msgs/TrackDetection2DArray depthai_ros_msgs/SpatialDetectionArray",
    quirks.decode_depthai,
)
_add(
    "depthai_ros_msgs_v3/TrackDetection2DArray depthai_ros_msgs_v3/SpatialDetectionArray",
    lambda message, options: quirks.decode_depthai(message, options, third=True),
)
_add(
    "zed_msgs/ObjectsStamped zed_interfaces/ObjectsStamped",
    # Its velocity is left out, since it may hold the camera's own motion. States 2 and 3 are lost.
    Layout(
        items="objects",
        # Only the ROS 1 wrapper has `instance_id`, and there `label_id` is the class.
        id=lambda one: getattr(one, "instance_id", one.label_id) if one.tracking_state else None,
        position="position",
        radius=lambda one: max(one.dimensions_3d[::2]) / 2,  # of width, height and length
        covariance="position_covariance",
        label="label",
        confidence=lambda one: one.confidence / 100,
        keep=lambda one: one.tracking_state < 2,
    ),
)
_add(
    "yolo_msgs/DetectionArray yolov8_msgs/DetectionArray",
    Layout(
        items="detections",
        id="id",
        position="bbox3d.center",
        box=lambda one: Box(vector(one.bbox3d.size), turned=True),
        frame="bbox3d.frame_id",
        label=lambda one: one.class_name or one.class_id,
        confidence="score",
        keep=lambda one: one.bbox3d.frame_id,  # empty on the topics that have no depth
    ),
)
_add("nav2_dynamic_msgs/ObstacleArray", quirks.DYNAMIC_OBSTACLES, Content.ANYTHING)
_add("cohan_msgs/TrackedAgents", quirks.TORSOS)
_add(
    "hunav_msgs/Agents",
    Layout(
        items="agents",
        id="id",
        position="position",
        velocity="velocity",
        heading="yaw",
        radius="radius",
        keep=lambda agent: agent.type < 2,
    ),
)
_add(
    "social_nav_msgs/Pedestrians social_nav_msgs/PedestriansWithCovariance",
    Layout(
        items="pedestrians",
        id="identifier|pedestrian.identifier",
        position="pose|pedestrian.pose",
        velocity="velocity|pedestrian.velocity",
        heading=lambda one: getter("pose.theta|pedestrian.pose.theta")(one) or None,  # 0 if unset
        covariance=lambda one: getattr(one, "covariance", ()),
    ),
)
_add(
    "autoware_perception_msgs/TrackedObjects autoware_auto_perception_msgs/TrackedObjects "
    "autoware_perception_msgs/DetectedObjects",
    autoware.OBJECTS,
)
_add("geometry_msgs/PoseArray", Layout("poses", pose=lambda one: one), Content.ANYTHING)
_add("visualization_msgs/MarkerArray", decode_markers, Content.ANYTHING)
_add("sensor_msgs/PointCloud", quirks.decode_cloud, Content.ANYTHING)
_add("sensor_msgs/PointCloud2", quirks.decode_cloud, Content.SELDOM_PEOPLE)
_add("geometry_msgs/PointStamped", Layout(position="point"), Content.ONE_PERSON)
# Odometry's twist is left out, since publishers disagree on its frame.
_POSES = "geometry_msgs/PoseStamped geometry_msgs/PoseWithCovarianceStamped nav_msgs/Odometry"
_add(_POSES, Layout(pose="pose"), Content.ONE_PERSON)
