"""The node with less than a robot usually gives it."""

import pytest

from sfm_predictor.base import kernel_cache
from support.live import PATHS, answered, position, status_of
from support.messages import pose_array

DIAGNOSTICS = "diagnostic_msgs/DiagnosticArray"


def walking(client):
    return lambda: client.send("/legs", pose_array(client.now, [[client.now - 1000, 2]]))


def test_while_it_compiles_it_says_so_and_forecasts_straight_lines(client, finish_compiling):
    node = client.start(wait="straight lines", input_topics="[/legs]")
    paths, status = client.listen("paths", PATHS), client.listen("/diagnostics", DIAGNOSTICS)
    client.in_step(paths, walking(client), 10)
    straight = answered(paths, client.now)
    assert position(straight, 0, 2) == pytest.approx([client.now - 998, 2], abs=1e-3)
    client.until(lambda: "compiling the model" in status_of(status)[0])
    assert (status[-1].status[0].level, "ready" in node.log) == (b"\x01", False)

    finish_compiling()
    client.until(lambda: status_of(status)[0] == "forecasting", walking(client))
    client.in_step(paths, walking(client), 1)
    assert answered(paths, client.now).joint_names == straight.joint_names
    assert (node.log.count("compiling the model"), node.log.count("ready")) == (1, 1)


def test_with_no_home_it_forecasts_and_says_that_it_keeps_no_log(client, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(kernel_cache.writable_folder()))
    monkeypatch.setenv("HOME", "/dev/null/home")
    for name in ("ROS_HOME", "ROS_LOG_DIR"):
        monkeypatch.delenv(name, raising=False)
    node = client.start(input_topics="[/legs]")
    client.in_step(client.listen("paths", PATHS), walking(client), 1)
    assert "set ROS_LOG_DIR" in node.log


def test_it_gives_its_own_error_beside_a_kalman_filters(client):
    client.start(input_topics="[/legs]")
    status = client.listen("/diagnostics", DIAGNOSTICS)
    client.in_step(client.listen("paths", PATHS), walking(client), 70)
    client.until(lambda: int(status_of(status)[1].get("forecasts scored", 0)) >= 3)
    values = status_of(status)[1]
    assert 0 < float(values["error (m)"]) < 0.8
    assert float(values["Kalman filter's error (m)"]) < 0.01
    assert float(values["inside the 90 % region (%)"]) > 50
