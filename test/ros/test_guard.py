"""The guard as a process of its own, over DDS. Plain nodes stand where Nav2's would."""

import os
import re
import signal
import sys
from pathlib import Path

import pytest
import rclpy

from sfm_predictor.ros.interfaces import DIAGNOSTICS, message_class
from support.live import status_of
from support.messages import header, make, pose_array, tf

TWIST, STAMPED = "geometry_msgs/Twist", "geometry_msgs/TwistStamped"
ON_OUR_CLOCK = "-p", "use_sim_time:=true"


class Driver:
    """Sends one command again and again, and shows the node whoever is in `people`."""

    def __init__(self, client, kind=TWIST, topic="/cmd_vel_smoothed"):
        self._client, self._kind, self._topic = client, kind, topic
        self.heard, self.people = client.listen(f"{topic}_guarded", kind), []
        self.command = {"linear": {"x": 0.5}, "angular": {"z": 0.1}}

    def step(self):
        client, now = self._client, self._client.now
        client.send("/clock", make("rosgraph_msgs/Clock", clock=header(now)["stamp"]))
        client.send("/tf", tf(now, "odom", "base_link", 10.0, 0.0))
        client.send("/legs", pose_array(now, [(10 + x, y) for x, y in self.people]))
        stamped = {"header": header(now, "base_link"), "twist": self.command}
        client.send(
            self._topic, make(self._kind, **self.command if self._kind == TWIST else stamped)
        )

    def passed(self):
        if not self.heard:
            return None
        twist = getattr(self.heard[-1], "twist", self.heard[-1])
        return twist.linear.x, twist.angular.z

    def until(self, condition):
        self._client.until(lambda: self.passed() and condition(*self.passed()), self.step)


def guard_status(diagnostics):
    return status_of([one for one in diagnostics if "sfm_guard" in one.status[0].name])


@pytest.fixture
def nav2_node(client):
    """Makes a node that has parameters, and answers while the client waits."""
    nodes = []

    def start(name, namespace="", **parameters):
        nodes.append(rclpy.create_node(name, namespace=namespace))
        for key, value in parameters.items():
            nodes[-1].declare_parameter(key, value)
        client.node.executor.add_node(nodes[-1])
        return nodes[-1]

    yield start
    for node in nodes:
        client.node.executor.remove_node(node)
        node.destroy_node()


@pytest.mark.parametrize("kind", [TWIST, STAMPED])
def test_it_slows_along_the_arc_before_someone_and_lets_go_when_they_leave(client, needs, kind):
    needs("tf2_msgs")
    client.run("guard", "--ros-args", *ON_OUR_CLOCK)
    client.start(*ON_OUR_CLOCK, input_topics="[/legs]")
    driver, diagnostics = Driver(client, kind), client.listen("/diagnostics", DIAGNOSTICS)
    driver.until(lambda *_: guard_status(diagnostics)[0] == "guarding")
    assert driver.passed() == (0.5, 0.1)
    driver.people = [(0.7, 0.0)]
    driver.until(lambda speed, _: 0 < speed < 0.35)
    assert driver.passed()[1] / driver.passed()[0] == pytest.approx(0.2)
    if kind == STAMPED:
        assert driver.heard[-1].header.frame_id == "base_link"
    driver.people = []
    driver.until(lambda *passed: passed == (0.5, 0.1))


def test_without_a_fresh_forecast_it_passes_commands_on_and_says_so(client, needs):
    needs("tf2_msgs")
    guard = client.run("guard", "--ros-args", *ON_OUR_CLOCK)
    node, driver = client.start(*ON_OUR_CLOCK, input_topics="[/legs]"), Driver(client)
    diagnostics, driver.people = client.listen("/diagnostics", DIAGNOSTICS), [(0.5, 0.0)]
    driver.until(lambda speed, _: speed < 0.1 and guard_status(diagnostics)[0] == "guarding")
    node.popen.kill()
    driver.until(lambda speed, _: speed == 0.5 and "unguarded" in guard_status(diagnostics)[0])
    assert "passing commands on unguarded" in guard.log.rpartition("guarding")[2]
    assert guard.stop() == 0


def test_it_takes_the_footprint_and_the_brakes_from_nav2(client, nav2_node):
    client.run("guard")
    diagnostics = client.listen("/diagnostics", DIAGNOSTICS)
    client.until(lambda: guard_status(diagnostics)[1].get("length and width (m)") == "0.60, 0.60")
    assert "no Twist or TwistStamped" in guard_status(diagnostics)[0]
    corners = "[[1.0, 0.3], [1.0, -0.3], [-0.2, -0.3], [-0.2, 0.3]]"
    nav2_node("local_costmap", "local_costmap", footprint=corners, robot_radius=0.1)
    nav2_node("velocity_smoother", max_decel=[-0.4, 0.0, -1.0])
    wanted = {"length and width (m)": "1.20, 0.60", "deceleration (m/s²)": "0.4"}
    client.until(lambda: wanted.items() <= guard_status(diagnostics)[1].items())

    points = [{"x": x, "y": y} for x, y in ((1.0, 0.5), (1.0, -0.5), (-1.0, -0.5), (-1.0, 0.5))]
    loaded, size = make("geometry_msgs/Polygon", points=points), "length and width (m)"
    client.until(
        lambda: guard_status(diagnostics)[1][size] == "2.00, 1.00",
        lambda: client.send("/local_costmap/footprint", loaded),
    )
    diagnostics.clear()
    client.until(lambda: len(diagnostics) >= 3)  # by when it has asked the costmap again
    assert guard_status(diagnostics)[1][size] == "2.00, 1.00"


def test_the_node_starts_a_guard_that_nav2_waits_for_and_starts_it_again(client, needs, nav2_node):
    needs("tf2_msgs")
    monitor = nav2_node("collision_monitor")
    monitor.create_subscription(message_class(TWIST), "cmd_vel_raw_guarded", lambda _: None, 1)
    as_launch_does = "-r", "__node:=sfm_predictor", "-p", "sfm_predictor:use_sim_time:=true"
    node = client.start(*as_launch_does, input_topics="[/legs]")
    driver = Driver(client, topic="/cmd_vel_raw")
    diagnostics = client.listen("/diagnostics", DIAGNOSTICS)
    driver.until(lambda speed, _: speed == 0.5 and guard_status(diagnostics)[0] == "guarding")
    children = Path(f"/proc/{node.popen.pid}/task/{node.popen.pid}/children")
    os.kill(int(children.read_text()), signal.SIGKILL)
    client.until(lambda: "started again" in node.log)
    driver.command = {"linear": {"x": 0.25}}
    driver.until(lambda speed, _: speed == 0.25)
    guard = Path(f"/proc/{int(children.read_text())}/stat")
    assert node.stop() == 0
    client.until(lambda: not guard.exists() or ") Z " in guard.read_text())


def test_it_loads_neither_numba_nor_scipy(client):
    script = "import sys, sfm_predictor.cli.main, sfm_predictor.ros.guard, "
    script += "sfm_predictor.ros.process; print(*sys.modules)"
    process = client.spawn(sys.executable, "-c", script)
    assert process.popen.wait() == 0
    assert not re.search("numba|scipy", process.log)


def test_a_bad_footprint_is_one_line(client):
    guard = client.run("guard", "--ros-args", "-p", "footprint:='[[1, 2]]'")
    assert guard.popen.wait() == 2
    assert "give at least three corners" in guard.log
    assert "Traceback" not in guard.log
