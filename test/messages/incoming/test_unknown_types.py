"""What the error says to add reads the right people."""

import shlex
from types import SimpleNamespace

import pytest
from mcap.writer import Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from sfm_predictor.recordings.bags.definitions import expand
from support.messages import header, make, pose_array, serialise, tf, turn, write_bag, xyz
from support.walks import rows_of

AT, FAR = xyz([1, 2]), xyz([9, 9])
# For each: a person's fields, their values, and what is read beside the position.
PERSONS = {
    "a pose": (
        "Point goal, uint64 detection_id, uint64 track_id, TwistWithCovariance twist, "
        "PoseWithCovariance pose_with_covariance, float32 radius",
        {
            "goal": FAR,
            "track_id": 7,
            "pose_with_covariance": {"pose": {"position": AT, "orientation": turn(0.5)}},
            "radius": 0.4,
        },
        {"id": "7", "yaw": "0.5000", "radius": "0.4000"},
    ),
    "bare numbers": (
        "int32 id, float32 vx, float32 vy, float32 x, float32 y, float32 theta",
        {"id": 7, "vx": 9, "x": 1, "y": 2, "theta": 0.5},
        {"id": "7", "yaw": "0.5000"},
    ),
    "prefixed numbers": (
        "string name, float64 vel_x, float64 vel_y, float64 pos_x, float64 pos_y, float64 pos_z",
        {"name": "ada", "vel_x": 9, "pos_x": 1, "pos_y": 2},
        {"id": "ada"},
    ),
    "a box": (
        "int32 class_id, string class_name, string id, vision_msgs/BoundingBox2D bbox, "
        "Vector3 size, Point centroid, Point[] history",
        {"class_id": 3, "class_name": "cyclist", "id": "a", "size": FAR, "centroid": AT},
        {"id": "a", "class": "cyclist"},
    ),
    "arrays": (
        "unique_identifier_msgs/UUID object_id, float32[3] velocity, float32[3] location",
        {"object_id": {"uuid": [1] * 16}, "location": [1, 2, 0]},
        {"id": "01" * 16},
    ),
}


def bag_of(path, person, values):
    layouts = {
        "my_msgs": {
            "Crowd": "Header header, Pose camera_pose, Point[] outline, Member[] members",
            "Member": person,
        },
        "vision_msgs": {"BoundingBox2D": "Point center"},
    }
    store = get_typestore(Stores.ROS2_JAZZY)
    for name, text in expand(layouts).items():
        store.register(get_types_from_msg(text, name))
    message = make("my_msgs/Crowd", store, header=header(1), outline=[FAR], members=[values])
    kind = message.__msgtype__
    with path.open("wb") as file:
        writer = Writer(file)
        writer.start(profile="ros2")
        text = store.generate_msgdef(kind, ros_version=2)[0].encode()
        channel = writer.register_channel(
            "/in", "cdr", writer.register_schema(kind, "ros2msg", text)
        )
        writer.add_message(channel, 10**9, bytes(store.serialize_cdr(message, kind)), 0)
        writer.finish()
    return path


def flags_in(text):
    return shlex.split(text.partition(", add ")[2])


@pytest.mark.parametrize("topic", [(), ("--topic", "/in")])
@pytest.mark.parametrize("name", PERSONS)
def test_the_errors_flags_read_the_people(run, refused, tmp_path, name, topic):
    person, values, expected = PERSONS[name]
    bag = bag_of(tmp_path / "a.mcap", person, values)
    flags = flags_in(refused("tracks", bag, *topic))
    assert ("custom_velocity" in str(flags)) == (name != "a box")
    (row,) = rows_of(run("tracks", bag, *topic, *flags).out)
    assert row == {"t": "1.0", "x": "1.0000", "y": "2.0000"} | expected


def test_a_message_that_is_one_person_is_offered_beside_the_topic_that_is_read(run, tmp_path):
    guest = make("home_msgs/Guest", header=header(1), pose={"position": AT})
    events = [(1, "/person", guest), (1, "/particles", pose_array(1, [[9, 9]]))]
    bag = write_bag(tmp_path / "a.mcap", events)
    (row,) = rows_of(run("tracks", bag, *flags_in(run("tracks", bag).err)).out)
    assert (row["x"], row["y"]) == ("1.0000", "2.0000")


def test_a_robots_own_topics_and_undefined_types_are_not_offered(refused, tmp_path):
    plan, guest = make("nav_msgs/Path"), make("home_msgs/Guest")
    events = [(1, "/tf", tf(1, "odom", "base_link")), (1, "/plan", plan), (1, "/dock", guest)]
    assert "-p " not in refused("tracks", write_bag(tmp_path / "a.mcap", events))
    raw = SimpleNamespace(data=serialise(guest), __msgtype__=guest.__msgtype__)
    bare = write_bag(tmp_path / "b.mcap", [(1, "/person", raw)], definitions=False)
    assert "no topic can hold people" in refused("tracks", bare)
    assert "source a workspace that has home_msgs" in refused("tracks", bare, "--topic", "/person")
