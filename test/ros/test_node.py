import time
from pathlib import Path

import numpy as np
import pytest
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rcl_interfaces.srv import GetParameters
from rclpy.qos import qos_profile_sensor_data

from sfm_predictor.messages.faults import WARNING_PERIOD
from sfm_predictor.ros.interfaces import latched
from sfm_predictor.settings.weights import load_weights
from support.live import CLOUD, PATHS, PATIENCE, answered, position, seconds, status_of
from support.messages import make, people, pose_array, tf
from support.walks import assert_continues_trails, tracks_of

DIAGNOSTICS = ("/diagnostics", "diagnostic_msgs/DiagnosticArray")
SAMPLE_FILE = Path(__file__).parents[2] / "config/params.yaml"


def walker(client, qos=10):
    began = client.now

    def step():
        now = client.now
        client.send("/detections", pose_array(now, [[now - began, 2], [-1, -1]]), qos)

    return began, step


@pytest.mark.parametrize("qos", [10, qos_profile_sensor_data], ids=["reliable", "best effort"])
def test_every_output_answers_then_empties_and_ctrl_c_exits_cleanly(client, tmp_path, qos):
    (tmp_path / "scene.yaml").write_text(
        "frame: odom\ndestinations: {door: [40, 2], back: [-9, 2]}"
    )
    node = client.start(
        "--params-file",
        SAMPLE_FILE,
        input_topics="[/detections]",
        horizon=5,
        input_timeout=1.5,
        scene=tmp_path / "scene.yaml",
    )
    paths, cloud = client.listen("paths", PATHS), client.listen("forecast", CLOUD)
    goals, nearest = (
        client.listen("destinations", CLOUD),
        client.listen("nearest_path", "nav_msgs/Path"),
    )
    markers = client.listen("markers", "visualization_msgs/MarkerArray")
    diagnostics = client.listen(*DIAGNOSTICS)
    began, step = walker(client, qos)
    client.until(
        lambda: markers and nearest and status_of(diagnostics)[1].get("people") == "2", step
    )
    client.until(lambda: any(one.width for one in cloud) and any(one.width for one in goals), step)
    client.in_step(paths, step, 25)

    answer = answered(paths, client.now)
    assert position(answer, 0, 2) == pytest.approx([client.now - began + 2, 2], abs=0.3)
    assert seconds(answer.points[-1].time_from_start) == 5
    assert [{one.width for one in topic} - {0} for topic in (cloud, goals)] == [{2 * 6 * 25}, {4}]
    last = [one for one in nearest if one.poses][-1]
    assert last.poses[0].pose.position.y == pytest.approx(-1, abs=0.1)

    client.until(
        lambda: not paths[-1].joint_names and not cloud[-1].width and len(markers[-1].markers) == 1
    )
    assert node.stop() == 0
    assert "Traceback" not in node.log


def test_people_are_found_unasked_and_transformed_at_their_own_stamp(client, needs):
    needs("people_msgs", "tf2_msgs")
    client.start()
    paths = client.listen("paths", PATHS)
    client.send("/tf_static", tf(0, "base_link", "laser", x=0.5), latched())
    began = client.now

    def drive_past_a_standing_person():
        now = client.now
        client.send("/tf", tf(now, "odom", "base_link", x=now - began, yaw=0.5 * (now - began)))
        then = now - began - 0.3
        x, y, yaw = 4 - then, 3, 0.5 * then
        seen = [x * np.cos(yaw) + y * np.sin(yaw) - 0.5, y * np.cos(yaw) - x * np.sin(yaw)]
        client.send("/people", people(now - 0.3, {"ada": seen}, "/laser"))

    client.until(lambda: len(paths) > 20, drive_past_a_standing_person)
    assert paths[-1].joint_names == ["ada"]
    assert position(paths[-1], 0, 4) == pytest.approx([4, 3], abs=0.1)


def test_bad_messages_are_counted_and_warned_of_once(client):
    node, began = client.start(input_topics="[/detections]"), time.monotonic()
    paths, diagnostics = client.listen("paths", PATHS), client.listen(*DIAGNOSTICS)

    def send():
        client.send("/detections", pose_array(client.now, [[np.nan, 0], [1, 1]]))
        client.send("/detections", pose_array(client.now, [[1, 1]], "nowhere"))

    def dropped(reason):
        return int(status_of(diagnostics)[1].get(f"dropped: {reason}", 0))

    client.until(lambda: min(dropped("no transform"), dropped("not a number")) > 5 and paths, send)
    assert len(paths[-1].joint_names) == 1
    warnings = node.log.count("no transform from 'nowhere' to 'odom'")
    assert 1 <= warnings <= 1 + (time.monotonic() - began) / WARNING_PERIOD


def test_only_topics_that_are_published_are_suggested(client):
    client.listen("/awaited", "geometry_msgs/PoseArray")
    client.advertise("/offered", "geometry_msgs/PoseArray")
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")
    client.start(input_topics="[/absent]")
    # The last test's node may linger in the graph for a while.
    client.until(lambda: status_of(diagnostics)[0].endswith("these may hold people: /offered"))
    assert "/absent" in status_of(diagnostics)[0]


def test_absent_and_unsuitable_topics_are_named(client):
    node = client.start(input_topics="[/absent,/chatter]")
    client.until(
        lambda: "holds no people" in node.log and "no publisher on /absent" in node.log,
        lambda: client.send("/chatter", make("std_msgs/String")),
    )
    assert "/chatter: std_msgs/msg/String holds no people" in node.log


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["-p", "horizn:=3"], "did you mean 'horizon'"),
        (["-p", "modes:=21"], "from 1 to 20"),
        (["-p", "scene:=absent.yaml"], "absent.yaml does not exist"),
        (["-p", "input_topics:=['two words']"], "valid topic names"),
        (["--params-file", "absent.yaml"], "absent.yaml does not exist"),
        (["-p", "horizon"], "--ros-args"),
    ],
)
def test_a_bad_start_names_its_cause(client, arguments, complaint):
    node = client.run("node", "--ros-args", *arguments)
    assert node.popen.wait(PATIENCE) != 0
    assert complaint in node.log.splitlines()[-1]
    assert "Traceback" not in node.log


def test_the_whole_lifecycle_works_twice(client):
    node = client.start(wait="", input_topics="[/detections]", autostart="false")
    paths = client.listen("paths", PATHS)
    _, step = walker(client)

    def change(name):
        request = ChangeState.Request(transition=Transition(label=name))
        assert client.call("change_state", ChangeState, request).success

    for _ in range(2):
        change("configure")
        paths.clear()
        for _ in range(5):
            client.tick(step)
        inactive = client.now
        change("activate")
        client.in_step(paths, step, 3)
        assert all(seconds(one.header.stamp) > inactive for one in paths if one.joint_names)
        change("deactivate")
        client.until(lambda: not paths[-1].joint_names, step)
        change("cleanup")
    change("shutdown")
    assert node.stop() == 0


def test_max_rate_skips_forecasts_and_the_last_frame_is_still_answered(client):
    client.start(input_topics="[/detections]", max_rate=2)
    paths = client.listen("paths", PATHS)
    _, step = walker(client)
    client.in_step(paths, step, 1)
    paths.clear()
    began, last = time.monotonic(), client.now + 1.95
    client.until(lambda: client.now > last, step)
    client.until(lambda: answered(paths, client.now))
    assert len(paths) <= 2 * (time.monotonic() - began) + 3


def test_a_real_laser_trackers_bag_played_live(client, data, run):
    bag = data / "bags/people/lidar_several_people"
    client.start(input_topics="[/sim_markers]", frame="laser", use_sim_time="true", max_rate=100)
    paths, diagnostics = client.listen("paths", PATHS, 400), client.listen(*DIAGNOSTICS)

    def by_stamp():
        """Later rounds make up for forecasts that a busy machine skips, and none counts twice."""
        return {seconds(one.header.stamp): one for one in reversed(paths)}

    client.run("play", bag, "--topic", "/sim_markers", "--rate", 3, "--wait", PATIENCE, "--loop")
    client.until(lambda: len(by_stamp()) > 290 and diagnostics)
    tracks = tracks_of(run("tracks", bag, "--topic", "/sim_markers").out)
    forecasts = [
        (stamp, person, position(one, n, 2))
        for stamp, one in by_stamp().items()
        for n, person in enumerate(one.joint_names)
    ]
    assert_continues_trails(tracks, forecasts)
    assert seconds(diagnostics[-1].header.stamp) == pytest.approx(tracks["4"][-1, 0], abs=31)


def test_a_table_plays_to_the_node_with_no_flags(client, tmp_path):
    table = tmp_path / "walk.csv"
    table.write_text("t,id,x,y\n" + "".join(f"{k / 10},ada,{k / 10},0\n" for k in range(20)))
    client.advertise("/decoration", "visualization_msgs/MarkerArray")
    paths, node = client.listen("paths", PATHS), client.start()
    player = client.run("play", table, "--wait", PATIENCE)
    client.until(lambda: answered(paths, 1.9))
    assert answered(paths, 1.9).joint_names == ["ada"]
    assert position(answered(paths, 1.9), 0, 1) == pytest.approx([2.9, 0], abs=0.2)
    assert player.popen.wait(PATIENCE) == 0
    assert "reading people from /decoration" not in node.log


def test_the_model_flag_comes_before_a_parameter_file(client, tmp_path):
    (tmp_path / "a.yaml").write_text("sfm_predictor: {ros__parameters: {model: an}}")
    flags = "--model", "constant_velocity", "--ros-args", "--params-file", tmp_path / "a.yaml"
    client.run("node", *flags, "-p", "autostart:=false")
    answer = client.call("get_parameters", GetParameters, GetParameters.Request(names=["model"]))
    assert answer.values[0].string_value == "constant_velocity"


def test_weights_are_found_beside_the_parameter_file(client, tmp_path):
    load_weights().save(tmp_path / "site.weights.npz")
    text = "/**: {ros__parameters: {fitted: {estimators: site.weights.npz}}}"
    (tmp_path / "site.yaml").write_text(text)
    assert client.start("--params-file", tmp_path / "site.yaml").popen.poll() is None
