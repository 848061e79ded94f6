"""Headings, radii and covariances, from each type and through each frame."""

import numpy as np
import pytest
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from sfm_predictor.messages import register_tracker
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.recordings.bags.definitions import expand
from sfm_predictor.settings.config import InputConfig
from support.messages import (
    DEFINITIONS,
    OPTICAL,
    boxed,
    boxes,
    header,
    make,
    mounted,
    observed,
    turn,
    xyz,
)

NAN = float("nan")
FLOOR, NONE = np.array([[0.09, 0.02], [0.02, 0.04]]), np.full((2, 2), NAN)
POSE = {"position": xyz([2, 1]), "orientation": turn(0.7)}
# The types that bags always define, and that we therefore ship no layout for.
MORE = {
    "spencer_tracking_msgs": {
        "DetectedPersons": "Header header, DetectedPerson[] detections",
        "DetectedPerson": "uint64 detection_id, float64 confidence, PoseWithCovariance pose",
    },
    "social_nav_msgs": {
        "PedestriansWithCovariance": "Header header, PedestrianWithCovariance[] pedestrians",
        "PedestrianWithCovariance": "social_nav_msgs/Pedestrian pedestrian, float32[4] covariance",
    },
    "autoware_perception_msgs": {
        "DetectedObjects": "Header header, DetectedObject[] objects",
        "DetectedObject": "float32 existence_probability, "
        "autoware_perception_msgs/ObjectClassification[] classification, "
        "DetectedObjectKinematics kinematics, autoware_perception_msgs/Shape shape",
        "DetectedObjectKinematics": "PoseWithCovariance pose_with_covariance, "
        "bool has_position_covariance, uint8 orientation_availability, "
        "TwistWithCovariance twist_with_covariance, bool has_twist, bool has_twist_covariance",
    },
}
STORE = get_typestore(Stores.ROS2_JAZZY)
for _name, _text in (DEFINITIONS | expand(MORE)).items():
    STORE.register(get_types_from_msg(_text, _name))


def padded(block, *rest):
    """Flat, with these further variances."""
    whole = np.diag([0.0] * len(block) + [*rest])
    whole[: len(block), : len(block)] = block
    return whole.ravel().tolist()


def covariance_in(reported):
    mean, stretch = reported["variance"], reported["elongation"]
    return mean * np.array([[1 + stretch.real, stretch.imag], [stretch.imag, 1 - stretch.real]])


def near(value):
    return pytest.approx(value, abs=1e-6, nan_ok=True)


SURE = {"pose": POSE, "covariance": padded(FLOOR, 9999999, 9999999, 9999999, 0.03)}
UNTURNED = {"pose": POSE, "covariance": padded(FLOOR, 1e9, 1e9, 1e9, 1e9)}
PLANAR = {"pose": {"x": 2, "y": 1, "theta": 0.7}}


def autoware(available, shape, **more):
    kinematics = {"pose_with_covariance": SURE, "orientation_availability": available, **more}
    return {"objects": [{"kinematics": kinematics, "shape": shape}]}


def marker(shape, **more):
    fields = {"header": header(1), "type": shape, "pose": POSE, "scale": xyz([1, 1, 1])}
    return {"markers": [fields | more]}


# Each with the yaw, the radius and the covariance that it gives.
CASES = [
    ("spencer_tracking_msgs/TrackedPersons", {"tracks": [{"pose": SURE}]}, 0.7, NAN, FLOOR),
    (
        "spencer_tracking_msgs/DetectedPersons",
        {"detections": [{"pose": UNTURNED}]},
        NAN,
        NAN,
        FLOOR,
    ),
    ("pedsim_msgs/TrackedPersons", {"tracks": [{"pose": {"pose": POSE}}]}, 0.7, NAN, NONE),
    ("pedsim_msgs/AgentStates", {"agent_states": [{"pose": POSE}]}, 0.7, NAN, NONE),
    ("leg_detector_msgs/PersonArray", {"people": [{"pose": POSE}]}, 0.7, NAN, NONE),
    ("people_msgs/People", {"people": [{"position": xyz([2, 1, 0.7])}]}, NAN, NAN, NONE),
    (
        "people_msgs/People",
        {"people": [{"position": xyz([2, 1, 0.7]), "tagnames": ["id", "group_id", "behavior"]}]},
        0.7,
        NAN,
        NONE,
    ),
    (
        "people_msgs/PositionMeasurementArray",
        {"people": [{"covariance": padded(FLOOR, 1e4)}]},
        NAN,
        NAN,
        FLOOR,
    ),
    (
        "vision_msgs/Detection3DArray",
        {"detections": [boxed("0", [2, 1], [0.6, 0.9, 1.8], turn(0.7), SURE["covariance"])]},
        0.7,
        0.45,
        FLOOR,
    ),
    (
        "vision_msgs/Detection3DArray",
        {"detections": [{"results": [{"pose": SURE}]}]},
        0.7,
        NAN,
        FLOOR,
    ),
    # DepthAI's, in pixels.
    (
        "vision_msgs/Detection3DArray",
        {
            "detections": [
                {
                    "bbox": {"size": xyz([2, 2, 0.01])},
                    "results": [{"pose": {"pose": {"position": xyz([1, 0, 3])}}}],
                }
            ]
        },
        NAN,
        NAN,
        NONE,
    ),
    (
        "zed_msgs/ObjectsStamped",
        {
            "objects": [
                {
                    "dimensions_3d": [0.6, 1.8, 0.7],
                    "position_covariance": [0.09, 0.02, 0.01, 0.04, 0.005, 0.3],
                }
            ]
        },
        NAN,
        0.35,
        FLOOR,
    ),
    (
        "yolo_msgs/DetectionArray",
        {"detections": [{"bbox3d": {"size": xyz([0.3, 0.7, 1.8]), "frame_id": "odom"}}]},
        NAN,
        0.35,
        NONE,
    ),
    # Its tracker turns a size as if it were a vector.
    (
        "nav2_dynamic_msgs/ObstacleArray",
        {"obstacles": [{"size": xyz([0.3, -0.8, 1.8]), "position_covariance": padded(FLOOR, 0)}]},
        NAN,
        0.4,
        0.065 * np.eye(2),
    ),
    (
        "cohan_msgs/TrackedAgents",
        {"agents": [{"type": 1, "segments": [{"type": 0}, {"type": 1, "pose": SURE}]}]},
        0.7,
        NAN,
        FLOOR,
    ),
    ("hunav_msgs/Agents", {"agents": [{"type": 1, "yaw": 0.7, "radius": 0.4}]}, 0.7, 0.4, NONE),
    ("social_nav_msgs/Pedestrians", {"pedestrians": [PLANAR]}, 0.7, NAN, NONE),
    ("social_nav_msgs/Pedestrians", {"pedestrians": [{}]}, NAN, NAN, NONE),
    (
        "social_nav_msgs/PedestriansWithCovariance",
        {"pedestrians": [{"pedestrian": PLANAR, "covariance": padded(FLOOR)}]},
        0.7,
        NAN,
        FLOOR,
    ),
    (
        "autoware_perception_msgs/TrackedObjects",
        autoware(2, {"dimensions": xyz([1.8, 0.6, 1.7])}),
        0.7,
        0.9,
        FLOOR,
    ),
    (
        "autoware_perception_msgs/TrackedObjects",
        autoware(1, {"type": 1, "dimensions": xyz([0.7, 0.7, 1.7])}),
        NAN,
        0.35,
        FLOOR,
    ),
    (
        "autoware_perception_msgs/TrackedObjects",
        autoware(
            0, {"type": 2, "footprint": {"points": [*map(xyz, [[-0.2, -0.5], [0.3, 0], [0, 0.7]])]}}
        ),
        NAN,
        0.6,
        FLOOR,
    ),
    ("autoware_perception_msgs/DetectedObjects", autoware(2, {"type": 2}), 0.7, NAN, NONE),
    (
        "autoware_perception_msgs/DetectedObjects",
        autoware(2, {}, has_position_covariance=True),
        0.7,
        NAN,
        FLOOR,
    ),
    ("geometry_msgs/PoseArray", {"poses": [POSE]}, 0.7, NAN, NONE),
    ("geometry_msgs/PointStamped", {"point": xyz([2, 1])}, NAN, NAN, NONE),
    ("geometry_msgs/PoseStamped", {"pose": POSE}, 0.7, NAN, NONE),
    ("geometry_msgs/PoseWithCovarianceStamped", {"pose": SURE}, 0.7, NAN, FLOOR),
    ("nav_msgs/Odometry", {"pose": SURE}, 0.7, NAN, FLOOR),
    ("visualization_msgs/MarkerArray", marker(0), 0.7, NAN, NONE),
    (
        "visualization_msgs/MarkerArray",
        marker(0, points=[xyz([1, 1]), xyz([1, 3])]),
        0.7 + np.pi / 2,
        NAN,
        NONE,
    ),
    ("visualization_msgs/MarkerArray", marker(1), 0.7, NAN, NONE),
    ("visualization_msgs/MarkerArray", marker(10), NAN, NAN, NONE),
]


@pytest.mark.parametrize(
    ("name", "fields", "yaw", "radius", "covariance"), CASES, ids=[one[0] for one in CASES]
)
def test_what_each_type_gives(name, fields, yaw, radius, covariance):
    stamped = {} if "markers" in fields else {"header": header(1)}
    (reported,) = observed(make(name, STORE, **stamped, **fields)).reported
    assert [np.angle(reported["heading"]), reported["radius"]] == near([yaw, radius])
    assert covariance_in(reported) == near(covariance)


@pytest.mark.parametrize(
    ("orientation", "mount", "yaw"),
    [
        (turn(0.5), turn(1.0), 1.5),
        (turn(0.5, pitch=0.6), None, 0.5),
        ({"z": 3.0, "w": 3.0}, None, np.pi / 2),
        (turn(pitch=-np.pi / 2), OPTICAL, 0.0),  # away from the camera
        (turn(np.pi / 2), OPTICAL, NAN),  # at the floor
        (turn(0.5, pitch=0.9), None, NAN),
        ({}, turn(1.0), NAN),
        ({"w": 1.0}, turn(1.0), NAN),
        ({"z": NAN, "w": 1.0}, None, NAN),
    ],
)
def test_a_heading_is_turned_into_the_frame_and_laid_on_the_floor(orientation, mount, yaw):
    poses = [{"orientation": orientation, "position": xyz([2, 0])}, {"position": xyz([1, 1])}]
    message = make("geometry_msgs/PoseArray", header=header(1, "sensor"), poses=poses)
    heading, unset = observed(message, mount).reported["heading"]
    assert [np.angle(heading), abs(heading)] == near([yaw, 1 + 0 * yaw])
    assert np.isnan(unset)


@pytest.mark.parametrize(
    ("topic", "frame", "yaw"),
    [("bodies", "body", 0.7), ("faces", "face", 0.7), ("voices", "voice", NAN)],
)
def test_ros4hri_bodies_and_faces_look_along_x(topic, frame, yaw):
    intake, roster = Intake("odom", InputConfig(), 0), make("hri_msgs/IdsList", ids=["a"])
    intake.add_people(f"/humans/{topic}/tracked", roster.__msgtype__, roster, 10**9)
    intake.add_transforms(mounted(f"{frame}_a", turn(0.7)), False, 10**9)
    (seen,) = intake.ready(None)
    assert np.angle(seen.observation.reported["heading"][0]) == near(yaw)


@pytest.mark.parametrize(
    ("size", "orientation", "mount", "radius"),
    [
        ([0.7, 1.8, 0.4], None, OPTICAL, 0.35),
        ([0.4, 0.7, 1.8], turn(roll=np.pi / 2), OPTICAL, 0.35),
        ([0.4, 0.7, 1.8], turn(0.8), turn(0.3, pitch=0.2), 0.35),
        ([0.4, 0.7, 1.8], {"w": NAN}, None, 0.35),
        ([0.8, 0.8, 0], None, None, 0.4),
        ([0.1, 0.2, 0.5], None, None, 0.25),
        ([0, 0, 1.8], None, None, NAN),
        ([80, 200, 1], None, None, NAN),
        ([NAN] * 3, None, None, NAN),
    ],
)
def test_a_radius_is_half_the_longer_side_of_the_footprint(size, orientation, mount, radius):
    message = boxes(boxed("person", [1, 0, 3], size, orientation), frame="sensor")
    assert observed(message, mount).reported["radius"][0] == near(radius)


@pytest.mark.parametrize(
    ("block", "mount", "floor"),
    [
        (np.diag([0.01, 0.5, 0.09]), OPTICAL, np.diag([0.09, 0.01])),
        ([[0.04, 0, -0.02], [0, 1e6, 0], [-0.02, 0, 0.09]], OPTICAL, FLOOR),
        (np.diag([0.09, 0.01, 1]), turn(np.pi / 4), np.array([[0.05, 0.04], [0.04, 0.05]])),
        (np.diag([0.09, 0.01, 9999999]), turn(pitch=0.002), np.diag([0.09, 0.01])),
        (np.diag([0.09, 0.01, np.inf]), turn(pitch=0.002), np.diag([0.09, 0.01])),
        (np.diag([0.09, 0.01, 9999999]), OPTICAL, NONE),
        (np.diag([0.09, 0.01, 0]), OPTICAL, NONE),
        (np.diag([-1, 0.01, 0.01]), None, NONE),
        ([[0.01, 0.5, 0], [0.5, 0.01, 0], [0, 0, 1]], None, NONE),
    ],
)
def test_a_covariance_is_turned_onto_the_floor(block, mount, floor):
    items = boxed("person", [1, 0, 3], covariance=padded(block, 0, 0, 0)), boxed("person", [5, 0])
    given, unset = observed(boxes(*items, frame="sensor"), mount).reported
    assert covariance_in(given) == near(floor)
    assert np.isnan(unset["variance"])


@pytest.mark.parametrize(("field", "yaw"), [("pose.orientation", 0.7), ("pose", 0.7), ("yaw", 0)])
def test_a_users_own_type_gives_a_heading_and_a_radius(monkeypatch, field, yaw):
    message = make("home_msgs/Guest", header=header(1), pose=POSE, reach=0.4, spread=padded(FLOOR))
    fields = {"position": "pose", "heading": field, "radius": "reach"}
    parameters = {f"custom_{name}": path for name, path in fields.items()}
    monkeypatch.setattr("sfm_predictor.messages.incoming.trackers.REGISTRY", {})
    register_tracker("home_msgs/Guest", covariance="spread", **fields)
    for options in (parameters | {"custom_type": "home_msgs/Guest"}, {}):
        (reported,) = observed(message, **options).reported
        assert [np.angle(reported["heading"]), reported["radius"]] == near([yaw, 0.4])
    assert covariance_in(reported) == near(FLOOR)
    with pytest.raises(ValueError, match="not 1, 4, 6, 9 or 36"):
        observed(make("home_msgs/Guest", spread=[1, 2, 3]))
