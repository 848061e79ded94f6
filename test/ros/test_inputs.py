"""Trackers, transforms and maps over DDS."""

import numpy as np
import pytest

from sfm_predictor.ros.interfaces import latched
from support.faults import FAULTS, START, check_forecast
from support.live import PATHS, PATIENCE, answered, position, seconds, status_of
from support.messages import grid, header, make, pose_array, tf, write_bag, xyz


@pytest.mark.parametrize(
    "fault", ["late transforms", "out of order", "a loop", "a pause", "NaN and infinity"]
)
def test_a_moving_robot_with_a_fault(client, needs, tmp_path, fault):
    needs("people_msgs", "tf2_msgs")
    client.start(input_topics="[/people]", use_sim_time="true", max_rate=100)
    paths = client.listen("paths", PATHS, 200)
    player = client.run("play", write_bag(tmp_path / "a.mcap", FAULTS[fault]()), "--wait", PATIENCE)
    client.until(lambda: player.popen.poll() is not None)
    client.until(lambda: paths and seconds(paths[-1].header.stamp) > START + 3.7)
    check_last_forecast(paths)


@pytest.mark.parametrize("fault", ["none", "zero stamps", "another clock"])
def test_people_are_timed_by_the_transforms_that_came_before_them(client, needs, fault):
    """Here arrival counts, so the clock stands still and each frame waits for the last's answer."""
    needs("people_msgs", "tf2_msgs")
    client.advertise("/tf_static", "tf2_msgs/TFMessage", latched())
    client.advertise("/tf", "tf2_msgs/TFMessage")
    client.advertise("/people", "people_msgs/People")
    client.start(input_topics="[/people]", use_sim_time="true", max_rate=1000)
    paths = client.listen("paths", PATHS)
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    client.until(
        lambda: diagnostics and diagnostics[-1].header.stamp.sec == START,
        lambda: client.send("/clock", make("rosgraph_msgs/Clock", clock={"sec": int(START)})),
    )
    client.until_heard()
    for arrival, topic, message in FAULTS[fault]():
        client.send(topic, message)
        if topic == "/people":
            client.until(lambda arrival=arrival: answered(paths, round(arrival, 1)))
    check_last_forecast(paths)


def check_last_forecast(paths):
    last = paths[-1]
    check_forecast(START + 3.9, [position(last, n, 2) for n in range(len(last.joint_names))])


def test_three_trackers_of_three_types_see_one_person(client, needs):
    needs("spencer_tracking_msgs", "vision_msgs", "hri_msgs", "tf2_msgs")
    # Sent once, before the node starts.
    client.send("/humans/bodies/tracked", make("hri_msgs/IdsList", ids=["abc"]), latched())
    node, began = client.start(max_rate=1000), client.now
    paths = client.listen("paths", PATHS)

    def step():
        now = client.now
        track = {"track_id": 2**40, "pose": {"pose": {"position": xyz([now - began, 0])}}}
        client.send(
            "/tracks",
            make("spencer_tracking_msgs/TrackedPersons", header=header(now), tracks=[track]),
        )
        boxes = [
            {
                "bbox": {"center": {"position": xyz([now - began - 0.2, y])}},
                "results": [{"hypothesis": {"class_id": name}}],
            }
            for name, y in (("person", 0.1), ("chair", 3), ("person", 6))
        ]
        client.send(
            "/boxes",
            make("vision_msgs/Detection3DArray", header=header(now - 0.2), detections=boxes),
        )
        client.send("/tf", tf(now - 0.1, "odom", "body_abc", now - began - 0.1, -0.1))

    client.until(lambda: node.log.count("reading people") == 3, step)
    client.until_heard()
    client.in_step(paths, step, 30)
    ends = sorted(
        (position(paths[-1], n, 2) for n in range(len(paths[-1].joint_names))), key=lambda at: at[1]
    )
    walked = seconds(paths[-1].header.stamp) - began + 2
    assert np.array(ends) == pytest.approx(np.array([[walked, 0], [walked, 6]]), abs=0.35)


def test_an_unknown_type_says_how_to_read_it(client, needs):
    needs("home_msgs")
    client.advertise("/walkers", "home_msgs/Walkers")
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    named = client.start("-r", "__node:=named", input_topics="[/walkers]")
    client.until(lambda: "/walkers: its type is unknown" in status_of(diagnostics)[0])
    flags = status_of(diagnostics)[0].partition(", add ")[2]
    named.stop()
    client.start(wait=f"to read /walkers, add {flags}").stop()
    client.start(*flags.split())
    paths = client.listen("paths", PATHS)

    def stand():
        walkers = [{"badge": 7, "at": [1, 2]}]
        client.send("/walkers", make("home_msgs/Walkers", header=header(client.now), all=walkers))

    client.in_step(paths, stand, 3)
    assert paths[-1].joint_names == ["7"]
    assert position(paths[-1], 0, 0.2) == pytest.approx([1, 2], abs=0.1)


def test_a_missing_message_package_is_named(client, needs, monkeypatch):
    needs("hri_msgs")
    client.advertise("/humans/bodies/tracked", "hri_msgs/IdsList")
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.setenv("AMENT_PREFIX_PATH", "")
    client.start(wait="install the package hri_msgs")


def test_the_live_map_is_used_in_its_own_frame_and_replaced(client, needs):
    needs("tf2_msgs")
    cells = np.zeros((200, 200))
    cells[:, 150] = 100
    client.send("/map", grid(cells, origin=(-10, -10)), latched())
    client.send("/tf_static", tf(0, "map", "odom", 1), latched())
    client.start(input_topics="[/legs]")
    paths = client.listen("paths", PATHS)

    def furthest():
        return (
            max(
                (position(paths[-1], n, 4.8)[0] for n in range(len(paths[-1].joint_names))),
                default=0,
            )
            if paths
            else 0
        )

    def approach():
        now = client.now
        client.send("/legs", pose_array(now, [[now % 2 + 1, 3 * (now // 2 % 3)]]))

    client.in_step(paths, approach, 20)
    client.until(lambda: 3.3 < furthest() < 4, approach)
    client.send("/map", grid(np.zeros((200, 200)), origin=(-10, -10)))
    client.until(lambda: furthest() > 5.5, approach)


def test_a_prefixed_frame_is_found_and_one_that_moves_is_reported(client, needs):
    needs("tf2_msgs")
    client.start(input_topics="[/legs]")
    client.start("-r", "__node:=riding", input_topics="[/legs]", frame="r1/base_link")
    paths = client.listen("paths", PATHS)
    reports = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")

    def drive():
        driven = client.now - 1000
        client.send("/tf", tf(client.now, "r1/odom", "r1/base_link", driven))
        client.send("/legs", pose_array(client.now, [[-driven, 3]], "r1/base_link"))

    def warned():
        statuses = (one.status[0] for one in reports)
        return {one.hardware_id for one in statuses if "moves with the robot" in one.message}

    client.until(lambda: warned() and paths and paths[-1].joint_names, drive)
    assert (warned(), paths[-1].header.frame_id) == ({"riding"}, "r1/odom")
    assert position(paths[-1], 0, 2) == pytest.approx([0, 3], abs=0.1)


def test_the_node_keeps_its_site_memory(client, tmp_path):
    file = tmp_path / "site.npz"
    for clock in (1, 2):
        node = client.start(input_topics="[/legs]", frame="laser", site_memory=file)
        paths = client.listen("paths", PATHS)
        client.in_step(
            paths,
            lambda: client.send("/legs", pose_array(client.now, [[client.now, 0]], "laser")),
            18,
        )
        assert node.stop() == 0
        with np.load(file) as saved:
            assert (saved["frame"], saved["clock"] > clock) == ("laser", True)


def test_two_nodes_that_share_a_site_memory_lose_nothing(client, tmp_path):
    file, lanes = tmp_path / "site.npz", {"left": 0, "right": 10}
    shared = {"frame": "map", "site_memory": file}
    nodes = [
        client.start("-r", f"__node:={name}", input_topics=f"[/{name}_legs]", **shared)
        for name in lanes
    ]
    for name, y in lanes.items():

        def walk(name=name, y=y):
            client.send(f"/{name}_legs", pose_array(client.now, [[client.now - 1000, y]], "map"))

        client.in_step(client.listen(f"/{name}/paths", PATHS), walk, 20)
    for node in nodes:
        node.popen.terminate()
    assert [node.popen.wait() for node in nodes] == [0, 0]
    with np.load(file) as saved:
        across = (saved["states"][:, 1] + saved["origin"][1]).round()
    assert min(np.sum(across == y) for y in lanes.values()) >= 4


def test_transforms_that_came_between_frames_are_all_read(client, needs):
    needs("tf2_msgs")
    client.start(input_topics="[/legs]")
    paths = client.listen("paths", PATHS)

    def bystander():
        now = client.now
        client.send("/tf", tf(now, "odom", "camera"), qos=1000)
        client.send("/legs", pose_array(now, [[-50, 0]], "camera"))

    client.until(lambda: paths and paths[-1].joint_names, bystander)
    now = client.now + 0.1
    for k in range(400):  # only the first places the laser at 7 m
        client.send("/tf", tf(now + k / 1000, "odom", "laser", 0 if k else 7))
    client.send("/legs", pose_array(now, [[1, 0]], "laser"))
    client.until(lambda: answered(paths, now))
    assert position(paths[-1], -1, 0.2) == pytest.approx([8, 0], abs=0.1)
