"""Plays a recording to the node in another process, and collects what comes back over DDS."""

import contextlib
import functools
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import deserialize_message

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.processes import ending_with_this_thread
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.topics import STANDARD
from sfm_predictor.messages.received import forecast_from_messages
from sfm_predictor.recordings.recording import BagRecording
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.ros.player import Player
from sfm_predictor.ros.process import ros_running

START_TIMEOUT = 600
SPARE_DOMAINS = range(60, 100)


@functools.cache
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
    """For this process and its children: this machine only, on a domain that robots seldom use."""
    os.environ["ROS_DOMAIN_ID"], _ = _own_domain()
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.pop("ROS_STATIC_PEERS", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"


def round_trip(
    recording: BagRecording, node_arguments: Sequence[str], rate: float
) -> list[Forecast]:
    keep_dds_local()
    kinds = {name: message_class(STANDARD[name].type_name) for name in ("paths", "forecast")}
    received: dict[str, dict[bytes, bytes]] = {name: {} for name in kinds}

    def keeper(name: str) -> Any:
        # Keyed by the stamp, which opens the message. Unpacking would slow the playing.
        return lambda data: received[name].setdefault(data[4:12], data)

    command = [sys.executable, "-m", "sfm_predictor", "node", "--ros-args", *node_arguments]
    ending = ending_with_this_thread(signal.SIGINT)
    with (
        ros_running(),
        subprocess.Popen(command, start_new_session=True, preexec_fn=ending) as process,
    ):
        try:
            node = rclpy.create_node("sfm_predictor_demo")
            for name, kind in kinds.items():
                node.create_subscription(kind, f"/sfm_predictor/{name}", keeper(name), 50, raw=True)
            player = Player(node, recording)
            if not any(
                process.poll() is None and player.wait_for_subscriber(1)
                for _ in range(START_TIMEOUT)
            ):
                raise InputError("the node did not start: see its messages above")
            executor = SingleThreadedExecutor()
            executor.add_node(node)
            player.play(rate, lambda seconds: executor.spin_once(timeout_sec=seconds))
        finally:
            process.send_signal(signal.SIGINT)
    return [
        forecast_from_messages(
            *(deserialize_message(received[name][stamp], kinds[name]) for name in kinds)
        )
        for stamp in received["paths"]
        if stamp in received["forecast"]
    ]
