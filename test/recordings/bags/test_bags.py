import shutil
import tracemalloc

import numpy as np
import pytest
import zstandard
from mcap.writer import CompressionType
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from sfm_predictor.recordings.bags.bag import Bag
from support.messages import TYPES, make, pose_array, serialise, write_bag
from support.walks import rows_of, tracks_of

POSES, COUNT = "geometry_msgs/msg/PoseArray", 600


def walk(count=COUNT):
    rng = np.random.default_rng(0)
    return (
        (
            1 + k / 10,
            "/legs",
            pose_array(1 + k / 10, rng.normal([[k / 10, 3 * n] for n in range(8)], 0.01)),
        )
        for k in range(count)
    )


def write_sqlite(folder):
    with rosbag2.Writer(folder / "bag", version=8) as writer:
        connection = writer.add_connection("/legs", POSES, typestore=TYPES)
        for arrival, _, message in walk():
            writer.write(connection, round(arrival * 1e9), serialise(message))
    return next((folder / "bag").glob("*.db3"))


def write_ros1(folder):
    types = get_typestore(Stores.ROS1_NOETIC)
    with rosbag1.Writer(folder / "a.bag") as writer:
        connection = writer.add_connection("/legs", POSES, typestore=types)
        for arrival, _, message in walk():
            writer.write(
                connection, round(arrival * 1e9), TYPES.cdr_to_ros1(serialise(message), POSES)
            )
    return folder / "a.bag"


def write_packed(folder):
    plain = write_bag(folder / "plain", walk(), compression=CompressionType.NONE)
    (folder / "a.mcap.zstd").write_bytes(zstandard.compress(plain.read_bytes()))
    return folder / "a.mcap.zstd"


WRITERS = {
    "zstd chunks": lambda folder: write_bag(folder / "a.mcap", walk()),
    "lz4 chunks": lambda folder: write_bag(
        folder / "a.mcap", walk(), compression=CompressionType.LZ4
    ),
    "no chunks": lambda folder: write_bag(folder / "a.mcap", walk(), use_chunking=False),
    "no definitions": lambda folder: write_bag(folder / "a.mcap", walk(), definitions=False),
    "packed": write_packed,
    "sqlite": write_sqlite,
    "ros1": write_ros1,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_reads_alike_and_gives_what_is_there_when_cut_short(run, tmp_path, kind):
    expected = run("tracks", write_bag(tmp_path / "reference", walk())).out
    file = WRITERS[kind](tmp_path)
    assert run("tracks", file).out == run("tracks", file.parent).out == expected
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 7 // 10])
    printed = run("tracks", file.parent)
    assert printed.err.count("cut short") == 1
    assert expected.startswith(printed.out)
    assert len(printed.out) > 0.3 * len(expected)


def test_splits_are_read_in_order_with_no_metadata_and_an_empty_last_file(run, tmp_path):
    events = list(walk(24))
    for part in range(12):
        write_bag(tmp_path / f"a_{part}.mcap", events[2 * part : 2 * part + 2])
    (tmp_path / "a_12.mcap").touch()
    assert [float(row["t"]) for row in rows_of(run("tracks", tmp_path).out)[::8]] == pytest.approx(
        [one[0] for one in events]
    )


def test_memory_does_not_grow_with_the_bag(run, tmp_path):
    def peak(count):
        bag = write_bag(tmp_path / "a.mcap", walk(count), chunk_size=20_000)
        tracemalloc.start()
        run("tracks", bag, "-o", tmp_path / "a.csv")
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(10)
    assert peak(2000) - peak(200) < 300_000  # the longer bag holds 900 kB of messages


def test_the_topic_is_chosen_or_the_candidates_are_listed(refused, run, tmp_path):
    legs, odometry = next(walk()), (1, "/odom", make("nav_msgs/Odometry"))
    assert len(rows_of(run("tracks", write_bag(tmp_path / "a.mcap", [legs, odometry])).out)) == 8
    error = refused("tracks", write_bag(tmp_path / "a.mcap", [legs, (1, "/faces", legs[2])]))
    assert f"--topic from /faces ({POSES}), /legs" in error
    assert "/odom (nav_msgs/msg/Odometry)" in refused(
        "tracks", write_bag(tmp_path / "a.mcap", [odometry])
    )


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("dashing/cdr_test", 7),
        ("foxy/cdr_test", 7),
        ("humble/talker", 20),
        ("rolling/mcap/talker", 20),
        ("rolling/sqlite3/talker", 20),
        ("rolling/mcap/wbag", 6074),
        ("rolling/sqlite3/wbag", 6074),
        ("rolling/mcap/bag_with_topics_and_service_events", 10),
        ("rolling/empty_bag", 0),
        ("zstd/compressed_bag", 0),
        ("zstd/file_compression", 775),
        ("zstd/message_compression", 1127),
        ("zstd/cm_moving_obstacle", 693),
    ],
)
def test_bags_that_rosbag2_wrote(data, refused, name, count):
    bag = Bag(data / "bags/formats" / name)
    messages = list(bag.messages(bag.topics))
    assert len(messages) == sum(topic.messages for topic in bag.topics.values()) == count
    texts = [raw for raw in messages if bag.topics[raw.topic].type_name == "std_msgs/msg/String"]
    assert all(bag.parse(raw).data for raw in texts)
    assert "no topic can hold people" in refused("tracks", data / "bags/formats" / name)


@pytest.mark.parametrize(
    ("name", "topic", "people"),
    [
        ("lidar_one_person", "/sim_markers", 3),
        ("lidar_several_people", "/moved_positions", 9),
        ("lidar_point_cloud", "/person_locations", 3),
        ("mocap_diagonal.bag", "/pose/hat/hat", 1),
        ("mocap_uneven_stamps.bag", "/pose/hat/hat", 1),
        ("ros4hri_two_people", "/humans/persons/tracked", 2),
        ("ros4hri_two_people", "/humans/faces/tracked", 2),
    ],
)
def test_real_bags_replay_at_human_speeds(run, data, tmp_path, name, topic, people):
    bag = data / "bags/people" / name
    if bag.is_dir():
        bag = shutil.copytree(
            bag,
            tmp_path / "bag",
            ignore=shutil.ignore_patterns("*.yaml"),
            copy_function=shutil.copyfile,
        )
    assert len(tracks_of(run("tracks", bag, "--topic", topic).out)) == pytest.approx(
        people, abs=people // 3
    )
    rows = rows_of(run("replay", bag, "--topic", topic).out)
    paths = np.array([[float(row["x"]), float(row["y"])] for row in rows]).reshape(-1, 24, 2)
    assert len(paths) > 90
    assert np.percentile(np.linalg.norm(paths[:, -1] - paths[:, 0], axis=1) / 4.6, 98) < 2.2
