"""Starts the node, sends it frames and times the answers."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from rclpy.executors import SingleThreadedExecutor
from tqdm import trange

from sfm_predictor import Config
from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.outgoing.standard import encode_cloud
from sfm_predictor.messages.outgoing.topics import CLOUD, STANDARD
from sfm_predictor.messages.wire.cdr import Cdr, poses
from sfm_predictor.messages.wire.names import TF_TYPE
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.ros.warm_up import COMPILING, rehearse

POSES = "geometry_msgs/msg/PoseArray"
# Seconds to wait for a node that may be compiling on a busy machine.
PATIENCE = 300


def encode_pose_array(stamp: int, frame: str, positions: Floats) -> bytes:
    return Cdr().header(stamp, frame).rows(poses(positions)).bytes()


class Rig:
    def __init__(
        self,
        process: "subprocess.Popen[bytes] | None",
        type_name: str,
        listen: tuple[str, ...] = (),
    ) -> None:
        self.process = process
        self.node = rclpy.create_node("rig")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._publisher = self.node.create_publisher(message_class(type_name), "/legs", 200)
        self._sent: dict[bytes, float] = {}
        self.delays: list[float] = []
        for name in ("paths", *listen):
            callback = self._on_paths if name == "paths" else lambda _: None
            self.node.create_subscription(
                message_class(STANDARD[name].type_name),
                f"/sfm_predictor/{name}",
                callback,
                10,
                raw=True,
            )

    def send(self, data: bytes, timed: bool = True) -> None:
        if timed:
            self._sent[data[4:12]] = time.perf_counter()  # the stamp opens the message
        self._publisher.publish(data)

    def send_transforms(self, rate: float) -> None:
        """A robot at rest, from now on."""
        publisher = self.node.create_publisher(message_class(TF_TYPE), "/tf", 100)

        def send() -> None:
            out = Cdr().put("I", 1).header(time.time_ns(), "odom").string("base_link")
            publisher.publish(out.raw(poses(np.zeros(2)), 8).bytes())

        self.node.create_timer(1 / rate, send)

    def spin(self, seconds: float, until_answered: bool = False) -> None:
        end, answers = time.perf_counter() + seconds, len(self.delays)
        while (left := end - time.perf_counter()) > 0 and not (
            until_answered and len(self.delays) > answers
        ):
            self._executor.spin_once(timeout_sec=left)

    def walk(self, people: int, seconds: float, rate: float = 10) -> list[float]:
        """Bare detections 3 m apart, in real time. Gives the delay of each one answered."""
        homes, first = 3.0 * np.column_stack(np.divmod(np.arange(people), 10)), len(self.delays)
        for _ in range(round(seconds * rate)):
            stamp = time.time_ns()
            self.send(
                encode_pose_array(stamp, "odom", homes + np.array([1.2 * (stamp / 1e9 % 3600), 0]))
            )
            self.spin(1 / rate)
        return self.delays[first:]

    def await_first_answer(self) -> None:
        for _ in range(10 * PATIENCE):
            if self.walk(1, 0.1):
                return
        raise TimeoutError("the node never answered")

    def await_the_model(self) -> None:
        """To within a second, as `/diagnostics` comes."""
        said: list[bytes] = []
        kind = message_class("diagnostic_msgs/msg/DiagnosticArray")
        self.node.create_subscription(kind, "/diagnostics", said.append, 10, raw=True)
        for _ in range(10 * PATIENCE):
            self.walk(20, 0.1)
            if said and COMPILING.encode() not in said[-1]:
                return
        raise TimeoutError("the node never finished compiling")

    def megabytes(self) -> float:
        return int(self._proc("statm").split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6

    def cpu_seconds(self) -> float:
        return sum(map(int, self._proc("stat").rpartition(")")[2].split()[11:13])) / os.sysconf(
            "SC_CLK_TCK"
        )

    def _proc(self, name: str) -> str:
        assert self.process is not None
        return Path(f"/proc/{self.process.pid}/{name}").read_text()

    def _on_paths(self, data: bytes) -> None:
        if (sent := self._sent.pop(data[4:12], None)) is not None:
            self.delays.append(time.perf_counter() - sent)


def node_command(**parameters: Any) -> list[str]:
    pairs = [
        part
        for name, value in ({"input_topics": "[/legs]"} | parameters).items()
        for part in ("-p", f"{name}:={value}")
    ]
    return [
        sys.executable,
        "-m",
        "sfm_predictor",
        "node",
        "--ros-args",
        "--log-level",
        "warn",
        *pairs,
    ]


@contextlib.contextmanager
def running(
    type_name: str = POSES,
    listen: tuple[str, ...] = (),
    environment: Mapping[str, str] | None = None,
    command: list[str] | None = None,
    **parameters: Any,
) -> Iterator[Rig]:
    if environment is None:  # or it might be straight lines that are timed
        rehearse(Config(), None)
    with subprocess.Popen(
        command or node_command(**parameters), env={**os.environ, **(environment or {})}
    ) as process:
        rig = Rig(process, type_name, listen)
        try:
            yield rig
        finally:
            process.send_signal(signal.SIGINT)
            rig.node.destroy_node()


def soak(hours: float) -> tuple[int, Floats]:
    """Simulated time, as fast as the node takes it. Gives the ids used, and MB and delay."""
    arrivals, life, batch, rows = 12, 4, 10, []
    with running(CLOUD, max_rate=1000) as rig:

        def frame(second: int) -> bytes:
            ids = np.arange(second * arrivals, (second + life) * arrivals)
            walked, turn = 1.2 * (second - ids // arrivals), 2.4 * ids
            x, y = ids * 7.31 % 60 + walked * np.cos(turn), ids * 3.17 % 40 + walked * np.sin(turn)
            return encode_cloud(
                (1000 + second) * 10**9, "odom", {"x": x, "y": y, "z": 0, "id": ids}
            )

        second = 0
        while not rig.delays and second < 10 * PATIENCE:
            rig.send(frame(second := second + 1))
            rig.spin(0.1)
        for _ in trange(round(hours * 3600 / batch), desc="soak", unit=" bursts", disable=None):
            for left in reversed(range(batch)):
                rig.send(frame(second := second + 1), timed=not left)
            answers = len(rig.delays)
            rig.spin(PATIENCE / 10, until_answered=True)
            rows.append([rig.megabytes(), rig.delays[-1] if len(rig.delays) > answers else np.inf])
    return second * arrivals, np.array(rows)
