"""What the guard adds to a command's way to the wheels."""

import subprocess
import sys
import time
from typing import Any

import numpy as np
import rclpy

from sfm_predictor import Predictor
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import FOR_THE_GUARD
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.ros.process import ros_running
from sfm_predictor.settings.config import Settings

PEOPLE, WITHIN, COMMANDS, PERIOD = 20, 5.0, 1000, 0.05


def guard_delays() -> list[float]:
    """Seconds from sending each command to hearing it again, with people all round the robot."""
    rng, predictor = np.random.default_rng(0), Predictor()
    heard, delays = list[Any](), list[float]()
    with ros_running(), subprocess.Popen([sys.executable, "-m", "sfm_predictor", "guard"]) as guard:
        node, twist = rclpy.create_node("delay"), message_class("geometry_msgs/TwistStamped")
        cloud = message_class(FOR_THE_GUARD.type_name)
        commands = node.create_publisher(twist, "cmd_vel_smoothed", 1)
        forecasts = node.create_publisher(cloud, "sfm_predictor/local_forecast", 1)
        node.create_subscription(twist, "cmd_vel_smoothed_guarded", heard.append, 1)
        (command := twist()).twist.linear.x = 1.2
        while len(delays) < COMMANDS:
            if len(delays) % 40 == 0:
                ways = np.exp(2j * np.pi * rng.random((2, PEOPLE)))
                places, velocities = ways * [WITHIN * np.sqrt(rng.random(PEOPLE)), np.ones(PEOPLE)]
            if len(delays) % 2 == 0:
                places, now = places + 2 * PERIOD * velocities, time.time_ns()
                predictor.observe(now / 1e9, range(PEOPLE), places.view(float).reshape(-1, 2))
                report = Report.of(predictor.predict(), "odom", Settings(), now)
                forecasts.publish(FOR_THE_GUARD.encode(report._replace(robot=Pose2D())))
            time.sleep(rng.uniform(0, 2 * PERIOD))
            began = time.perf_counter()
            commands.publish(command)
            rclpy.spin_once(node, timeout_sec=1)
            if heard or delays:  # which there are not until the two have found each other
                delays.append(time.perf_counter() - began)
            heard.clear()
        guard.terminate()
    return delays
