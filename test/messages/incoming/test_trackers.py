from types import SimpleNamespace as Any

import numpy as np
import pytest
from mcap.writer import Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.messages import register_tracker
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.outgoing.standard import encode_cloud
from sfm_predictor.recordings.bags.bag import Bag
from sfm_predictor.recordings.bags.definitions import NEWER_LAYOUTS, expand
from sfm_predictor.settings.config import InputConfig
from support.messages import TYPES, header, make, write_bag, xyz
from support.walks import rows_of, tracks_of
from support.wiring import JOINTS

DIALECTS = (
    "autoware cohan depthai_tracklets hri hunav leg_detector nav2_dynamic pedsim_agents "
    "pedsim_tracks people pose_array position_measurements social_nav spencer vision "
    "vision_depthai yolo zed"
)


def read(message, type_name=None, **options):
    intake = Intake("odom", InputConfig(**options), 0)
    intake.add_people("/in", type_name or message.__msgtype__, message, 10**9)
    (frame,) = intake.ready(None)
    return frame.observation


@pytest.mark.parametrize("name", DIALECTS.split())
def test_each_dialect_holds_the_same_five_people_even_without_definitions(
    run, data, tmp_path, name
):
    printed = run("tracks", data / "dialects" / name).out
    truth = np.loadtxt(data / "dialects/truth.csv", delimiter=",", skiprows=1)
    tracks = sorted(tracks_of(printed).values(), key=lambda track: tuple(track[0, 1:].round(1)))
    expected = sorted(
        (truth[truth[:, 1] == k][:, [0, 2, 3]] for k in set(truth[:, 1])),
        key=lambda track: tuple(track[0, 1:].round(1)),
    )
    np.testing.assert_allclose(tracks, expected, atol=0.005, rtol=0)

    bag = Bag(data / "dialects" / name)
    events = [
        (
            raw.arrival / 1e9,
            raw.topic,
            Any(data=raw.data, __msgtype__=bag.topics[raw.topic].type_name),
        )
        for raw in bag.messages(bag.topics)
    ]
    assert (
        run("tracks", write_bag(tmp_path / "bare.mcap", events, definitions=False)).out == printed
    )


def detection(label, score, at, **more):
    hypotheses = [("chair", 0.1), (label, score)]
    results = [{"hypothesis": {"class_id": name, "score": value}} for name, value in hypotheses]
    return {"results": results, "bbox": {"center": {"position": xyz(at)}}, **more}


def test_classes_and_confidence_are_parameters():
    items = [
        detection("Person", 0.2, [1, 0]),
        detection("0", 0.9, [2, 0]),
        detection("dog", 0.9, [3, 0]),
    ]
    message = make("vision_msgs/Detection3DArray", header=header(1), detections=items)
    assert read(message).positions[:, 0].tolist() == [1, 2]
    assert read(message, min_confidence=0.5).positions[:, 0].tolist() == [2]
    assert read(message, person_classes=("dog",)).positions[:, 0].tolist() == [3]


def test_foxy_and_noetic_layouts_of_vision_msgs():
    stamp = make("std_msgs/Header", **header(1))
    box = make("vision_msgs/BoundingBox3D", center={"position": xyz([1, 2])}, size={"z": 1.7})
    for class_id, more, expected in (("person", {"tracking_id": "7"}, ["7"]), (0, {}, None)):
        item = Any(
            results=[Any(id=class_id, score=0.9, pose=Any(covariance=[0] * 36))], bbox=box, **more
        )
        seen = read(Any(header=stamp, detections=[item]), "vision_msgs/msg/Detection3DArray")
        assert (seen.ids, seen.positions.tolist()) == (expected, [[1, 2]])


def test_depthai_y_is_flipped_and_lost_tracks_and_missing_depth_are_left_out():
    def tracklet(status, z):
        result = {"hypothesis": {"class_id": "0"}, "pose": {"pose": {"position": xyz([1, 0.5, z])}}}
        return {"results": [result], "tracking_status": status, "tracking_id": str(status)}

    items = [tracklet(0, 3), tracklet(1, 0), tracklet(2, 3), tracklet(3, 3)]
    message = make("depthai_ros_msgs/TrackDetection2DArray", header=header(1), detections=items)
    assert read(message).positions.tolist() == [[1, -0.5]]
    assert read(message, depthai_y_up=False).positions.tolist() == [[1, 0.5]]


def test_autoware_velocity_is_turned_into_the_frame():
    pose = {"pose": {"orientation": {"z": 0.5**0.5, "w": 0.5**0.5}}}
    kinematics = {
        "pose_with_covariance": pose,
        "twist_with_covariance": {"twist": {"linear": {"x": 1}}},
    }
    message = make(
        "autoware_perception_msgs/TrackedObjects",
        header=header(1),
        objects=[{"kinematics": kinematics}],
    )
    assert read(message).reported["velocity"][0] == pytest.approx(1j)


def test_one_person_drawn_as_several_markers_is_one_person():
    def marker(namespace, number, shape, x, action=0):
        pose = {"position": xyz([x, 0])}
        return {
            "header": header(1),
            "ns": namespace,
            "id": number,
            "type": shape,
            "action": action,
            "pose": pose,
        }

    markers = [
        marker("", 0, 0, 0, 3),
        marker("body", 0, 3, 1),
        marker("head", 0, 2, 1),
        marker("name", 0, 9, 1),
        marker("body", 1, 3, 2),
        marker("body", 2, 3, 3, 2),
        marker("legs", 5, 3, 4),
    ]
    message = make("visualization_msgs/MarkerArray", markers=markers)
    assert read(message).ids == [0, 1, 5]
    assert read(message, marker_namespace="body").positions[:, 0].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("gap", "name", "ids"),
    [
        (0.5, lambda body, k: {"ns": f"body_{body}", "id": k}, ["body_1", "body_2"]),
        (0.5, lambda body, k: {"ns": "joints", "id": 100 * body + k}, [1, 2]),
        (3.0, lambda body, k: {"id": 40 * body + k - 40}, None),
    ],
)
def test_skeletons_are_told_apart_by_their_names_or_else_by_a_gap(gap, name, ids):
    markers = [
        {"header": header(1), "type": 2, "pose": {"position": xyz(at)}} | name(body, k)
        for body in (1, 2)
        for k, at in enumerate(JOINTS - JOINTS.mean(axis=0) + [2, gap * body, 1])
    ]
    seen = read(make("visualization_msgs/MarkerArray", markers=markers))
    assert seen.ids == ids
    np.testing.assert_allclose(seen.positions, [[2, gap], [2, 2 * gap]])


def test_people_with_stamps_of_their_own_come_in_order_of_time():
    stamps = {"new": 1.0, "old": 0.7, "nearly new": 0.99}
    people = [{"header": header(t), "name": name, "pos": xyz([t, 1])} for name, t in stamps.items()]
    message = make("people_msgs/PositionMeasurementArray", header=header(1, ""), people=people)
    intake = Intake("odom", InputConfig(), 0)
    intake.add_people("/in", message.__msgtype__, message, 10**9)
    frames = [(one.observation.stamp, one.observation.ids) for one in intake.ready(None)]
    assert frames == [(0.7, ["old"]), (1.0, ["new", "nearly new"])]


def test_clouds_of_detections():
    columns = {"intensity": 3, "x": np.array([1, 2]), "y": 5, "z": 0, "id": np.array([0, 8])}
    seen = read(
        TYPES.deserialize_cdr(encode_cloud(10**9, "odom", columns), "sensor_msgs/msg/PointCloud2")
    )
    assert (seen.ids, seen.positions.tolist()) == ([0, 8], [[1, 5], [2, 5]])
    assert read(
        make("sensor_msgs/PointCloud", header=header(1), points=[xyz([3, 4])])
    ).positions.tolist() == [[3, 4]]


def test_a_topic_for_each_person_keeps_close_companions_apart(run, tmp_path):
    events = []
    for k in range(20):
        pose = {"position": xyz([k / 10, 0])}
        events.append(
            (
                1 + k / 10,
                "/ada",
                make("geometry_msgs/PoseStamped", header=header(1 + k / 10), pose=pose),
            )
        )
        pose = {"pose": {"position": xyz([k / 10, 0.4])}}
        events.append(
            (
                1.03 + k / 10,
                "/bo",
                make("nav_msgs/Odometry", header=header(1.03 + k / 10), pose=pose),
            )
        )
    rows = rows_of(
        run(
            "replay", write_bag(tmp_path / "a.mcap", events), "--topic", "/ada", "--topic", "/bo"
        ).out
    )
    assert {row["id"] for row in rows if row["t"] == "2.93"} == {"/ada", "/bo"}


def test_a_users_own_type_by_parameters_or_by_code(run, refused, tmp_path, monkeypatch):
    message = make("home_msgs/Walkers", header=header(1), all=[{"badge": 0, "at": [1, 2]}])
    bag = write_bag(tmp_path / "a.mcap", [(1, "/walkers", message)])
    assert "custom_type; it has /walkers (home_msgs/msg/Walkers)" in refused("tracks", bag)
    fields = ["-pcustom_type:=home_msgs/Walkers", "-pcustom_items:=all", "-pcustom_id:=badge"]
    assert "no attribute 'position'" in refused("tracks", bag, *fields)
    assert run("tracks", bag, *fields, "-pcustom_position:=at").out.endswith(
        "1.0,0,1.0000,2.0000\n"
    )
    monkeypatch.setattr("sfm_predictor.messages.incoming.trackers.REGISTRY", {})
    register_tracker("home_msgs/Walkers", items="all", id="badge", position="at")
    assert run("tracks", bag).out.endswith("1.0,0,1.0000,2.0000\n")


def test_depthai_3_gives_the_class_as_the_id_and_has_a_package_of_its_own():
    def seen(*ids):
        box = {"size": {"z": 0.01}}
        results = [
            {"hypothesis": {"class_id": "person"}, "pose": {"pose": {"position": xyz([1, 0, 3])}}}
        ]
        items = [{"id": one, "bbox": box, "results": results} for one in ids]
        return read(make("vision_msgs/Detection3DArray", header=header(1), detections=items)).ids

    assert (seen("15"), seen("0"), seen("0", "1")) == (None, None, ["0", "1"])
    results = [{"hypothesis": {"class_id": "0"}, "pose": {"pose": {"position": xyz([1, 0, 3])}}}]
    tracked = [{"tracking_id": "0", "results": results}]
    message = make(
        "depthai_ros_msgs_v3/TrackDetection2DArray", header=header(1), detections=tracked
    )
    assert read(message).ids == ["0"]


def test_the_ros_1_zed_wrapper_gives_the_track_as_instance_id():
    objects = [
        Any(
            label="Person",
            label_id=0,
            instance_id=track,
            tracking_state=1,
            confidence=90,
            position=[track, 0, 0],
            position_covariance=[0] * 6,
            dimensions_3d=[0] * 3,
        )
        for track in (4, 7)
    ]
    message = Any(header=make("std_msgs/Header", **header(1)), objects=objects)
    assert read(message, "zed_interfaces/msg/ObjectsStamped").ids == [4, 7]


@pytest.mark.parametrize(("beside", "people"), [("9", [1]), ("0", [2]), ("56", [])])
def test_class_15_is_a_person_unless_the_classes_are_cocos(beside, people):
    items = [detection("15", 0.9, [1, 0]), detection(beside, 0.9, [2, 0])]
    message = make("vision_msgs/Detection3DArray", header=header(1), detections=items)
    assert read(message).positions[:, 0].tolist() == people


def test_a_newer_hunavsim_is_read_without_definitions(run, tmp_path):
    store = get_typestore(Stores.ROS2_JAZZY)
    for name, text in expand(read_yaml(NEWER_LAYOUTS)).items():
        store.register(get_types_from_msg(text, name))
    agents = [{"id": 3, "type": 1, "name": "ada", "position": {"position": xyz([2, 5])}}]
    message = make("hunav_msgs/Agents", store, header=header(1), agents=agents)
    raw = Any(
        data=bytes(store.serialize_cdr(message, message.__msgtype__)),
        __msgtype__=message.__msgtype__,
    )
    bag = write_bag(tmp_path / "a.mcap", [(1, "/human_states", raw)], definitions=False)
    assert tracks_of(run("tracks", bag).out)["3"].tolist() == [[1, 2, 5]]


def two_walkers(t):
    return {0: [1 + t, 2], 5: [6, 3 - t]}


def from_leg_tracker_ros2(t):
    """It publishes its list again for each person that it adds."""
    people = [
        {"id": name, "pose": {"position": xyz(at)}, "covariance": 0.003, "var_obs": 0.25}
        for name, at in two_walkers(t).items()
    ]
    kind = "leg_tracker_ros2/PersonArray"
    return [("/people_tracked", make(kind, header=header(t), people=people[:n])) for n in (1, 2)]


def from_upo(t):
    found = [{"score": 0.9, "position": xyz(at)} for at in two_walkers(t).values()]
    kind = "upo_laser_people_msgs/PersonDetectionList"
    return [("/detected_people", make(kind, header=header(t), detections=found))]


def from_the_extractor(t):
    circles = [{"center": xyz(at)} for at in two_walkers(t).values()]
    message = make("obstacle_detector/Obstacles", header=header(t), segments=[{}], circles=circles)
    return [("/raw_obstacles", message)]


def from_obstacle_detector(t):
    circles = [
        {"uid": name, "center": xyz(at), "velocity": xyz(v), "radius": 0.6, "true_radius": 0.35}
        for (name, at), v in zip(two_walkers(t).items(), ([1, 0], [0, -1]), strict=True)
    ]
    message = make("obstacle_detector/Obstacles", header=header(t), circles=circles)
    picture = "/tracked_obstacles_visualization", make("visualization_msgs/MarkerArray")
    return [*from_the_extractor(t), ("/tracked_obstacles", message), picture]


def from_leg_detector(t):
    def measured(found):
        people = [
            {"header": header(t), "name": name, "object_id": track, "pos": xyz(at)}
            for name, track, at in found
        ]
        return make("people_msgs/PositionMeasurementArray", header=header(t, ""), people=people)

    walkers = two_walkers(t).items()
    legs = [
        ("leg_detector", f"legtrack{n + k}", np.add(at, (k - 0.5) * 0.8 * np.sin(6 * t)))
        for n, at in walkers
        for k in (0, 1)
    ]
    pairs = [(str(n), f"legtrack{n}|legtrack{n + 1}", at) for n, at in walkers]
    return [
        ("/leg_tracker_measurements", measured(legs)),
        ("/people_tracker_measurements", measured(pairs)),
    ]


BOTH = "--topic", "/leg_tracker_measurements", "--topic", "/people_tracker_measurements"


@pytest.mark.parametrize(
    ("tracker", "flags", "ids"),
    [
        (from_leg_tracker_ros2, (), {"0", "5"}),
        (from_upo, (), {"0", "1"}),
        (from_the_extractor, (), {"0", "1"}),
        (from_obstacle_detector, (), {"0", "5"}),
        (from_leg_detector, (), {"0", "5"}),
        (from_leg_detector, BOTH, {"0", "5"}),
    ],
)
def test_laser_trackers_are_read_unaided(run, tmp_path, tracker, flags, ids):
    events = [(t, *one) for t in np.arange(10, 41) / 10 for one in tracker(t)]
    rows = rows_of(run("replay", write_bag(tmp_path / "a.mcap", events, False), *flags).out)
    last = {row["id"]: row for row in rows if (float(row["t"]), row["ahead"]) == (4, "1")}
    assert {row["id"] for row in rows} == ids
    ends = sorted([float(row["y"]), float(row["x"])] for row in last.values())
    np.testing.assert_allclose(ends, [[-2, 6], [2, 6]], atol=0.25)


def test_what_laser_trackers_report_is_read_only_where_it_is_real():
    (_, raw), (_, tracked), _ = from_obstacle_detector(1)
    assert np.isnan(read(raw).reported["velocity"]).all()
    seen = read(tracked, min_confidence=0.5)
    assert seen.reported[["radius", "velocity"]].tolist() == [(0.35, 1), (0.35, -1j)]
    assert read(from_leg_tracker_ros2(1)[0][1]).reported["variance"] == pytest.approx([0.003])


def test_legs_are_a_fault_only_if_nothing_else_is_read():
    intake, warned = Intake("odom", InputConfig(), 0), []
    for topic, message in from_leg_detector(1) + from_leg_detector(1.1):
        intake.add_people(topic, message.__msgtype__, message, 10**9)
        warned.append("has only leg" in str(intake.faults.standing))
    assert (warned[0], warned[-1]) == (True, False)


def test_ros_1_messages_in_an_mcap_file(run, tmp_path):
    store, kind = get_typestore(Stores.ROS1_NOETIC), "geometry_msgs/msg/PoseArray"
    message = make(kind, store, header=header(1), poses=[{"position": xyz([2, 5])}])
    with (tmp_path / "a.mcap").open("wb") as file:
        writer = Writer(file)
        writer.start(profile="ros1")
        text = store.generate_msgdef(kind)[0].encode()
        schema = writer.register_schema("geometry_msgs/PoseArray", "ros1msg", text)
        channel = writer.register_channel("/legs", "ros1", schema)
        writer.add_message(channel, 10**9, bytes(store.serialize_ros1(message, kind)), 0)
        writer.finish()
    assert tracks_of(run("tracks", tmp_path / "a.mcap").out)["0"].tolist() == [[1, 2, 5]]
