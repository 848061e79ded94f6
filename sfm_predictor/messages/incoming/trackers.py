"""The registry: one entry for each message type that can hold people."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from sfm_predictor.messages.incoming import autoware, quirks
from sfm_predictor.messages.incoming.detections import Box, Decoder, Layout
from sfm_predictor.messages.incoming.markers import decode_markers
from sfm_predictor.messages.wire.fields import Field, getter, vector
from sfm_predictor.settings.config import InputConfig


class Kind(IntEnum):
    """What a type says about its content. With no topic named, the surest is taken."""

    PEOPLE = 0  # people, or objects with classes
    ANYTHING = 1
    SCAN = 2
    SELDOM_PEOPLE = 3
    ONE_PERSON = 4  # the topic is the id


class Entry(NamedTuple):
    decode: Decoder
    kind: Kind = Kind.PEOPLE


# Its people are transforms, which the message only lists. See `roster`.
ROSTER = "hri_msgs/msg/IdsList"
# The topics on which trackers publish a step of their work, or a picture of it, beside the result.
BY_PRODUCTS = ("leg_tracker_measurements", "raw_obstacles", "obstacles_visualization")
# Its people have yet to be found. See `scans`.
SCAN = "sensor_msgs/msg/LaserScan"
REGISTRY = {ROSTER: Entry(lambda *_: []), SCAN: Entry(lambda *_: [], Kind.SCAN)}


def _add(type_names: str, decode: Decoder, kind: Kind = Kind.PEOPLE) -> None:
    REGISTRY.update({_full(name): Entry(decode, kind) for name in type_names.split()})


def _full(type_name: str) -> str:
    package, *_, name = (
        type_name.strip("/").split("/") if "/" in type_name.strip("/") else ("", type_name)
    )
    return f"{package}/msg/{name}"


def register_tracker(
    type_name: str,
    *,
    position: Field,
    items: str = "",
    id: Field = "",
    velocity: Field = "",
    heading: Field = "",
    radius: Field = "",
    covariance: Field = "",
    label: Field = "",
    confidence: Field = "",
    keep: Callable[[Any], Any] | None = None,
) -> None:
    """Teach this process a message type. Each field is a dotted path or a function of an item.

    `heading` is a quaternion whose x is forward, or a yaw in radians. `radius` is in metres.
    `covariance` has 4, 9 or 36 values by rows, or the 6 of an upper triangle.
    """
    layout = Layout(
        items=items,
        position=position,
        id=id,
        velocity=velocity,
        heading=heading,
        radius=radius,
        covariance=covariance,
        label=label,
        confidence=confidence,
        keep=keep,
    )
    _add(type_name, layout)


def usual_scans(topics: Sequence[str]) -> list[str]:
    """`scan`, since the others are then often copies of it. Without one, they are all lasers."""
    return [one for one in topics if one.rpartition("/")[2] == "scan"] or [*topics]


def entry_for(type_name: str, options: InputConfig) -> Entry | None:
    if options.custom_type and _full(options.custom_type) == type_name:
        fields: dict[str, Any] = {
            name: getattr(options, f"custom_{name}")
            for name in ("items", "position", "id", "velocity", "label", "heading", "radius")
        }
        return Entry(Layout(**fields))
    return REGISTRY.get(type_name)


_add("people_msgs/People", quirks.PEOPLE)
_add("people_msgs/PositionMeasurementArray", quirks.decode_measurements)
# `is_matched` is no use as a filter: pedsim leaves it false.
_add(
    "spencer_tracking_msgs/TrackedPersons pedsim_msgs/TrackedPersons",
    Layout(
        items="tracks",
        id="track_id",
        position="pose",
        velocity="twist",
        heading="pose",
        covariance="pose.covariance",
    ),
)
_add(
    "spencer_tracking_msgs/DetectedPersons",
    Layout(
        items="detections",
        position="pose",
        heading="pose",
        covariance="pose.covariance",
        confidence="confidence",
    ),
)
_add(
    "pedsim_msgs/AgentStates",
    Layout(
        items="agent_states",
        id="id",
        position="pose",
        velocity="twist",
        heading="pose",
        keep=lambda agent: agent.type != 2,
    ),
)
_add(
    "leg_detector_msgs/PersonArray leg_tracker/PersonArray",
    Layout(items="people", id="id", position="pose", heading="pose"),
)
# Its `covariance` is the variance along either axis, and `var_obs` only a gate.
_add(
    "leg_tracker_ros2/PersonArray",
    Layout(
        items="people",
        id="id",
        position="pose",
        heading="pose",
        covariance=lambda one: [getattr(one, "covariance", 0) * axis for axis in (1, 0, 0, 1)],
    ),
)
_add(
    "upo_laser_people_msgs/PersonDetectionList",
    Layout(items="detections", position="position", confidence="score"),
)
_add("obstacle_detector/Obstacles", quirks.CIRCLES, Kind.ANYTHING)
_add("vision_msgs/Detection3DArray", quirks.decode_vision)
_add(
    "depthai_ros_msgs/TrackDetection2DArray depthai_ros_msgs/SpatialDetectionArray",
    quirks.decode_depthai,
)
_add(
    "depthai_ros_msgs_v3/TrackDetection2DArray depthai_ros_msgs_v3/SpatialDetectionArray",
    lambda message, options: quirks.decode_depthai(message, options, third=True),
)
# Its velocity is left out, since it may hold the camera's own motion. States 2 and 3 are lost.
_add(
    "zed_msgs/ObjectsStamped zed_interfaces/ObjectsStamped",
    Layout(
        items="objects",
        id=quirks.zed_id,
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
_add(
    "nav2_dynamic_msgs/ObstacleArray",
    Layout(
        items="obstacles",
        id="uuid|id",
        position="position",
        velocity="velocity",
        box=lambda obstacle: obstacle,
        covariance=quirks.round_covariance,
        confidence="score",
    ),
    Kind.ANYTHING,
)
_add(
    "cohan_msgs/TrackedAgents",
    Layout(
        items="agents",
        id="track_id",
        position=lambda agent: quirks.torso(agent).pose,
        velocity=lambda agent: quirks.torso(agent).twist,
        heading=lambda agent: quirks.torso(agent).pose,
        covariance=lambda agent: quirks.torso(agent).pose.covariance,
        keep=lambda agent: agent.type != 0 and len(agent.segments),
    ),
)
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
_add(
    "geometry_msgs/PoseArray",
    Layout(items="poses", position="position", heading="orientation"),
    Kind.ANYTHING,
)
_add("visualization_msgs/MarkerArray", decode_markers, Kind.ANYTHING)
_add("sensor_msgs/PointCloud", quirks.decode_points, Kind.ANYTHING)
_add("sensor_msgs/PointCloud2", quirks.decode_cloud, Kind.SELDOM_PEOPLE)
_add("geometry_msgs/PointStamped", Layout(position="point"), Kind.ONE_PERSON)
_add("geometry_msgs/PoseStamped", Layout(position="pose", heading="pose"), Kind.ONE_PERSON)
# Odometry's twist is left out, since publishers disagree on its frame.
_add(
    "geometry_msgs/PoseWithCovarianceStamped nav_msgs/Odometry",
    Layout(position="pose", heading="pose", covariance="pose.covariance"),
    Kind.ONE_PERSON,
)
