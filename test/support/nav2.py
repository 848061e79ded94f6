"""Nav2's own servers, each in a process of its own, round a robot that stands still."""

import subprocess
from pathlib import Path

import numpy as np
from ament_index_python.packages import get_package_prefix
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rclpy.action import ActionClient

from sfm_predictor.ros.interfaces import latched
from support.messages import header, make, tf


def place_robot(client, x=0.0, y=0.0):
    edges = tf(0, "map", "odom").transforms + tf(0, "odom", "base_link", x, y).transforms
    client.send("/tf_static", make("tf2_msgs/TFMessage", transforms=edges), latched())


def refreshes_a_whole_mask():
    headers = Path(get_package_prefix("nav2_costmap_2d"), "include")
    return "updateBounds" in next(headers.rglob("keepout_filter.hpp")).read_text()


def start_server(client, package, name, parameters):
    program = Path(get_package_prefix(package), "lib", package, name)
    process = client.spawn(program, "--ros-args", "--params-file", parameters)
    for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
        request = ChangeState.Request(transition=Transition(id=step))
        assert client.call("change_state", ChangeState, request, name).success, process.log
    return process


def send_goal(client, kind, name, goal):
    action = ActionClient(client.node, kind, name)
    client.until(action.server_is_ready)
    accepted = action.send_goal_async(goal)
    client.until(accepted.done)
    return accepted.result()


def scan_of_a_post(client, ahead):
    ranges = np.full(11, ahead)
    return make(
        "sensor_msgs/LaserScan",
        header=header(client.node.get_clock().now().nanoseconds / 1e9, "base_link"),
        angle_min=-0.1,
        angle_max=0.1,
        angle_increment=0.02,
        range_max=9.0,
        ranges=ranges,
    )


def child_of(process):
    return int(subprocess.check_output(["pgrep", "-P", str(process.popen.pid)]))
