"""The registry: one entry for each message type that can hold people."""

from collections.abc import Sequence
from enum import IntEnum
from functools import partial
from typing import Any, NamedTuple

from sfm_predictor.messages.incoming import quirks
from sfm_predictor.messages.incoming.detections import Box, Decoder, Layout
from sfm_predictor.messages.incoming.markers import decode_markers
from sfm_predictor.messages.wire.fields import Field, frame_name, getter, vector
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


ROSTER, SCAN = "hri_msgs/msg/IdsList", "sensor_msgs/msg/LaserScan"
# The topics on which trackers publish a step of their work, or a picture of it, beside the result.
BY_PRODUCTS = ("leg_tracker_measurements", "raw_obstacles", "obstacles_visualization")


def register_tracker(type_name: str, *, position: Field, **fields: Any) -> None:
    """Teach this process a message type.

    `items` is its list of people, unless the message is one person. `position`, `id`, `velocity`,
    `heading`, `radius`, `covariance`, `label` and `confidence` are each a dotted path or a function
    of an item, and `keep` is a function that says whether to read an item.

    `heading` is a quaternion whose x is forward, or a yaw in radians. `radius` is in metres.
    `covariance` has 4, 9 or 36 values by rows, the 6 of an upper triangle, or is one variance.
    """
    REGISTRY[_full(type_name)] = Entry(Layout(position=position, **fields))


def usual_scans(topics: Sequence[str]) -> list[str]:
    """The topics named `scan`, since the others are then often copies. Else all are lasers."""
    return [one for one in topics if one.rpartition("/")[2] == "scan"] or [*topics]


def entry_for(type_name: str, options: InputConfig) -> Entry | None:
    if options.custom_type and _full(options.custom_type) == type_name:
        names = "items", "position", "id", "velocity", "label", "heading", "radius"
        return Entry(Layout(**{name: getattr(options, f"custom_{name}") for name in names}))
    return REGISTRY.get(type_name)


def _full(type_name: str) -> str:
    parts = type_name.strip("/").split("/")
    return f"{parts[0]}/msg/{parts[-1]}"


# Each key is one type, or several that are read alike.
_PEOPLE: dict[str, Decoder] = {
    ROSTER: lambda *_: [],  # its people are transforms
    "people_msgs/People": quirks.PEOPLE,
    "people_msgs/PositionMeasurementArray": quirks.decode_measurements,
    # `is_matched` is no use as a filter: pedsim leaves it false.
    "spencer_tracking_msgs/TrackedPersons pedsim_msgs/TrackedPersons": Layout(
        "tracks", id="track_id", pose="pose", velocity="twist"
    ),
    "spencer_tracking_msgs/DetectedPersons": Layout(
        "detections", pose="pose", confidence="confidence"
    ),
    "pedsim_msgs/AgentStates": Layout(
        "agent_states", id="id", pose="pose", velocity="twist", keep=lambda agent: agent.type != 2
    ),
    # leg_tracker_ros2's `covariance` is the variance along either axis, and `var_obs` only a gate.
    "leg_detector_msgs/PersonArray leg_tracker/PersonArray leg_tracker_ros2/PersonArray": Layout(
        "people", id="id", pose="pose", covariance="covariance|"
    ),
    "upo_laser_people_msgs/PersonDetectionList": Layout(
        "detections", position="position", confidence="score"
    ),
    "vision_msgs/Detection3DArray": quirks.decode_vision,
    "depthai_ros_msgs/TrackDetection2DArray": quirks.decode_depthai,
    "depthai_ros_msgs/SpatialDetectionArray": quirks.decode_depthai,
    "depthai_ros_msgs_v3/TrackDetection2DArray": partial(quirks.decode_depthai, third=True),
    "depthai_ros_msgs_v3/SpatialDetectionArray": partial(quirks.decode_depthai, third=True),
    # Its velocity is left out, since it may hold the camera's own motion. States 2 and 3 are lost.
    "zed_msgs/ObjectsStamped zed_interfaces/ObjectsStamped": Layout(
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
    "yolo_msgs/DetectionArray yolov8_msgs/DetectionArray": Layout(
        items="detections",
        id="id",
        position="bbox3d.center",
        box=lambda one: Box(vector(one.bbox3d.size), turned=True),
        frame=lambda one: frame_name(one.bbox3d.frame_id),
        label=lambda one: one.class_name or one.class_id,
        confidence="score",
        keep="bbox3d.frame_id",  # empty on the topics that have no depth
    ),
    "cohan_msgs/TrackedAgents": quirks.TORSOS,
    "hunav_msgs/Agents": Layout(
        items="agents",
        id="id",
        position="position",
        velocity="velocity",
        heading="yaw",
        radius="radius",
        keep=lambda agent: agent.type < 2,
    ),
    "social_nav_msgs/Pedestrians social_nav_msgs/PedestriansWithCovariance": Layout(
        items="pedestrians",
        id="identifier|pedestrian.identifier",
        position="pose|pedestrian.pose",
        velocity="velocity|pedestrian.velocity",
        heading=lambda one: getter("pose.theta|pedestrian.pose.theta")(one) or None,  # 0 if unset
        covariance="covariance|",
    ),
    "autoware_perception_msgs/TrackedObjects": quirks.AUTOWARE,
    "autoware_perception_msgs/DetectedObjects": quirks.AUTOWARE,
    "autoware_auto_perception_msgs/TrackedObjects": quirks.AUTOWARE,
}
_TYPES: dict[Content, dict[str, Decoder]] = {
    Content.PEOPLE: _PEOPLE,
    Content.ANYTHING: {
        "obstacle_detector/Obstacles": quirks.CIRCLES,
        "nav2_dynamic_msgs/ObstacleArray": quirks.DYNAMIC_OBSTACLES,
        "geometry_msgs/PoseArray": Layout("poses", pose="."),
        "visualization_msgs/MarkerArray": decode_markers,
        "sensor_msgs/PointCloud": quirks.decode_cloud,
    },
    Content.SCAN: {SCAN: lambda *_: []},  # its people have yet to be found
    Content.SELDOM_PEOPLE: {"sensor_msgs/PointCloud2": quirks.decode_cloud},
    Content.ONE_PERSON: {
        "geometry_msgs/PointStamped": Layout(position="point"),
        "geometry_msgs/PoseStamped geometry_msgs/PoseWithCovarianceStamped": Layout(pose="pose"),
        "nav_msgs/Odometry": Layout(pose="pose"),  # publishers disagree on its twist's frame
    },
}
REGISTRY = {
    _full(name): Entry(decode, content)
    for content, decoders in _TYPES.items()
    for names, decode in decoders.items()
    for name in names.split()
}
