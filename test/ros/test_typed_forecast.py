"""The node, with sfm_predictor_msgs built from msgs/."""

import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path as PathMessage
from rclpy.serialization import deserialize_message, serialize_message

from benchmarks.speed.path_risk import arcs, ask, build
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages import forecast_from_messages
from sfm_predictor.messages.outgoing.topics import TYPED
from sfm_predictor.ros.interfaces import latched, message_class
from support.live import PATHS, seconds
from support.messages import people, tf
from support.reports import report_of
from support.risks import assert_agrees
from support.walks import walked

MAP = Pose2D(3, -2, 1.0)


@pytest.fixture
def service(needs):
    needs("sfm_predictor_msgs", "people_msgs", "tf2_msgs")
    return importlib.import_module("sfm_predictor_msgs.srv").PathRisk


def path_of(plan, stamp, frame=""):
    path = PathMessage()
    path.header.frame_id = frame
    for ahead, x, y in np.asarray(plan, float).tolist():
        pose = PoseStamped()
        pose.header.stamp.sec, pose.header.stamp.nanosec = divmod(
            round((stamp + ahead) * 1e9), 10**9
        )
        pose.pose.position.x, pose.pose.position.y = x, y
        path.poses.append(pose)
    return path


def walk_past(client):
    """Gives the forecast of the last frame."""
    paths, typed = client.listen("paths", PATHS), client.listen("people", TYPED.type_name)
    began = client.now

    def step():
        t = client.now - began
        client.send("/people", people(client.now, {"ada": [t, 0], "bo": [t + 5, 1]}))

    client.until(lambda: typed, step)
    client.in_step(paths, step, 20)
    client.until(lambda: abs(seconds(typed[-1].header.stamp) - client.now) < 1e-3)
    return forecast_from_messages(typed[-1])


def test_python_the_service_and_cpp_give_one_answer(client, service, tmp_path):
    client.start(input_topics="[/people]")
    client.send("/tf_static", tf(0, "map", "odom", *MAP), latched())
    client.until_heard()
    forecast = walk_past(client)
    plans = arcs(forecast.positions[0] + [2, -1.5], 40, np.arange(0, 4, 0.3))
    paths = [path_of(plan, forecast.stamp) for plan in plans[:20]] + [
        path_of(np.column_stack([plan[:, 0], MAP.apply(plan[:, 1:])]), forecast.stamp, "map")
        for plan in plans[20:]
    ]
    answer = client.call("path_risk", service, service.Request(paths=paths))
    assert (answer.success, answer.message, answer.header.frame_id) == (True, "", "odom")
    assert seconds(answer.header.stamp) == pytest.approx(forecast.stamp)

    python = forecast.path_risk(plans)
    chances, rows, times = ask(build("test/answer.cpp", tmp_path), forecast, plans, 0.5)[0].T
    assert {"ada", None} <= set(python.people)
    assert_agrees(
        python, answer.probabilities, [one or None for one in answer.people], answer.times
    )
    assert_agrees(python, chances, [(*forecast.ids, None)[int(row)] for row in rows], times)


def test_the_service_says_what_it_cannot_answer(client, service):
    client.start(input_topics="[/people]")

    def refusal(*paths, **more):
        answer = client.call("path_risk", service, service.Request(paths=paths, **more))
        assert (answer.success, len(answer.probabilities)) == (False, 0)
        return answer.message

    plan = [[0, 0, 0], [1, 1, 0]]
    assert "no tracker is sending" in refusal(path_of(plan, client.now))
    now = walk_past(client).stamp
    assert "path 1 has no point within" in refusal(path_of(plan, now), path_of(plan, now - 60))
    assert "one stamp throughout" in refusal(path_of([[0, 0, 0], [0, 1, 0]], now))
    assert "to 'mars' of path 0" in refusal(path_of(plan, now, "mars"))
    assert "radius" in refusal(path_of(plan, now), radius=-1.0)
    assert "10,002 poses, and the limit is 10,000" in refusal(*[path_of(plan, now)] * 5001)


def test_forecasts_go_on_while_a_request_waits(client, service, finish_compiling):
    client.start(wait="straight lines", input_topics="[/people]")
    forecast, paths = walk_past(client), client.listen("paths", PATHS)
    plans = arcs(forecast.positions[0], 300, np.arange(0, 4.8, 0.2))
    request = service.Request(paths=[path_of(plan, forecast.stamp) for plan in plans])
    answer = client.ask("path_risk", service, request)
    client.in_step(paths, lambda: client.send("/people", people(client.now, {"cy": [0, 9]})), 10)
    assert not answer.done()
    finish_compiling()
    client.until(answer.done)
    assert (answer.result().message, len(answer.result().probabilities)) == ("", 300)


def test_the_bytes_are_those_of_the_generated_type(service):
    forecast = walked([[0, 0], [5, -0.3]], [[1.2, 0], [-1.2, 0]]).predict()
    kind = message_class(TYPED.type_name)
    message = deserialize_message(TYPED.encode(report_of(forecast)), kind)
    assert deserialize_message(serialize_message(message), kind) == message
    assert np.array_equal(forecast_from_messages(message).covariances, forecast.covariances)


def test_the_cpp_library_reads_the_generated_type(service, tmp_path):
    prefixes = {Path(sys.prefix)} | {
        Path(importlib.import_module(name).__file__).resolve().parents[4]
        for name in ("sfm_predictor_msgs", "std_msgs")
    }
    folders = [f"-I{one}" for prefix in prefixes for one in (prefix / "include").glob("*")]
    assert subprocess.run([build("test/test_message.cpp", tmp_path, *folders)]).returncode == 0
