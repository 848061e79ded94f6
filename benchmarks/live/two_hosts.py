"""A tracker and the node in two network namespaces, with the link cut and restored. Needs root."""

import contextlib
import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.live.rig import POSES, Rig, node_command
from sfm_predictor.ros.process import ros_running

# Shared memory would carry the messages past the cut.
_OVER_THE_WIRE = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "ROS_LOCALHOST_ONLY": "0",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
}


_ROUTE = "route add 224.0.0.0/4 dev wire"  # for discovery


def _ip(command: str) -> None:
    subprocess.run(["ip", *command.split()], check=True, capture_output=True)


@contextlib.contextmanager
def _hosts() -> Iterator[list[str]]:
    hosts = [f"sfm-{role}-{os.getpid()}" for role in ("tracker", "node")]
    with contextlib.ExitStack() as stack:
        for host in hosts:
            _ip(f"netns add {host}")
            stack.callback(_ip, f"netns delete {host}")
        _ip(f"link add wire netns {hosts[0]} type veth peer name wire netns {hosts[1]}")
        for number, host in enumerate(hosts, 1):
            for command in (
                f"address add 192.0.2.{number}/24 dev wire",
                "link set lo up",
                "link set wire up",
                _ROUTE,
            ):
                _ip(f"-n {host} {command}")
        time.sleep(1.5)  # DDS skips an interface that has no carrier yet
        yield hosts


def cut_and_restore(outage: float) -> tuple[int, float]:
    """The answers that arrived during the outage, and the seconds until they came again."""
    with _hosts() as (tracker, node), contextlib.ExitStack() as stack:

        def start(host: str, command: list[str]) -> int:
            process = stack.enter_context(
                subprocess.Popen(
                    ["ip", "netns", "exec", host, *command],
                    env=os.environ | _OVER_THE_WIRE,
                    stdout=subprocess.PIPE,
                    cwd=Path(__file__).parents[2],
                )
            )
            stack.callback(process.send_signal, signal.SIGTERM)
            assert process.stdout is not None
            return process.stdout.fileno()

        start(node, node_command())
        answers = start(tracker, [sys.executable, "-m", __spec__.name])

        def heard(within: float) -> int:
            return len(os.read(answers, 4096)) if select.select([answers], [], [], within)[0] else 0

        if not heard(60):
            raise TimeoutError("the node never answered")
        _ip(f"-n {tracker} link set wire down")
        time.sleep(0.5)
        heard(0)
        during = heard(outage)
        _ip(f"-n {tracker} link set wire up")
        _ip(f"-n {tracker} {_ROUTE}")
        restored = time.monotonic()
        if not heard(60):
            raise TimeoutError("the node did not answer once the link was back")
        return during, time.monotonic() - restored


if __name__ == "__main__":  # the tracker's host: one character for each answer
    with ros_running():
        rig = Rig(None, POSES)
        for _ in range(4000):
            print("." * len(rig.walk(5, 0.1)), end="", flush=True)
