"""Sends scans to a node over DDS, and collects its forecasts, for the demo."""

import contextlib
import os
import socket
import time
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor

from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.outgoing.topics import STANDARD
from sfm_predictor.messages.received import forecast_from_messages
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.ros.node import PredictorNode
from sfm_predictor.ros.process import ros_running
from sfm_predictor.ros.warm_up import rehearse
from sfm_predictor.settings.config import Config

# Seconds to wait for the answer to a scan.
PATIENCE = 1.0
ANSWER = ("paths", "forecast")
SPARE_DOMAINS = range(60, 100)


@cache
def _own_domain() -> tuple[str, socket.socket]:
    """A domain that no other demo or test is on, and the socket that holds it until we exit."""
    claim = socket.socket()
    for domain in SPARE_DOMAINS:
        # DDS uses this port for UDP alone, so for TCP it is free to serve as a lock.
        with contextlib.suppress(OSError):
            claim.bind(("127.0.0.1", 7400 + 250 * domain))
            break
    return str(domain), claim


def keep_dds_local() -> None:
    """Keep this process and its children to this machine, on a domain that robots seldom use."""
    os.environ["ROS_DOMAIN_ID"], _ = _own_domain()
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"


def round_trip(scans: Iterable[bytes], frame: str, model: str) -> list[Forecast]:
    """The node's forecasts. Each scan follows the answer to the last, so that none is skipped."""
    keep_dds_local()
    rehearse(Config(model=model), None)
    heard: dict[str, Any] = {}  # the answer to the last scan, by topic
    forecasts = []
    with ros_running(f"--ros-args -p frame:={frame} -p model:={model} -p max_rate:=1000".split()):
        node, client = PredictorNode(), rclpy.create_node("sfm_predictor_demo")
        laser = client.create_publisher(message_class(SCAN), "/scan", 10)
        for name in ANSWER:
            kind = message_class(STANDARD[name].type_name)
            hear = partial(heard.__setitem__, name)
            client.create_subscription(kind, f"/sfm_predictor/{name}", hear, 10)
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        executor.add_node(client)
        node.trigger_configure()
        node.trigger_activate()
        for scan in scans:
            laser.publish(scan)
            deadline = time.monotonic() + PATIENCE
            while time.monotonic() < deadline:
                executor.spin_once(timeout_sec=PATIENCE)
                if len(heard) == 2 and heard["paths"].header == heard["forecast"].header:
                    forecasts.append(forecast_from_messages(*map(heard.pop, ANSWER)))
                    break
        node.unwind()
    return forecasts
