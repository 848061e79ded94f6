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

from benchmarks.live.rig import PATIENCE, POSES, Rig, node_command
from sfm_predictor.ros.process import ros_running

# Shared memory would carry the messages past the cut.
_OVER_THE_WIRE = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "ROS_LOCALHOST_ONLY": "0",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
}


_ROUTE = "route add 224.0.0.0/4 dev wire"  # for discovery


def _ip(command: str) -> str:
    return subprocess.check_output(["ip", *command.split()], text=True)


@contextlib.contextmanager
def two_hosts() -> Iterator[list[str]]:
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
        # DDS skips an interface that has no carrier yet.
        deadline = time.monotonic() + PATIENCE
        while not all(" state UP " in _ip(f"-n {host} link show wire") for host in hosts):
            if time.monotonic() > deadline:
                raise TimeoutError("the link between the hosts never came up")
            time.sleep(0.05)
        yield hosts


def cut_and_restore(outage: float) -> tuple[int, float]:
    """How many frames were both sent and answered in the outage, and the seconds to recover."""
    with two_hosts() as (tracker, node), contextlib.ExitStack() as stack:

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

        def heard(since: float, within: float) -> int:
            """Waits for answers to frames that were sent after `since`, and counts them."""
            deadline = time.monotonic() + within
            while select.select([answers], [], [], max(deadline - time.monotonic(), 0))[0]:
                if not (sent := os.read(answers, 2**16).split()):
                    raise RuntimeError("the tracker's process ended")
                if count := sum(float(one) > since for one in sent):
                    return count
            return 0

        if not heard(0, PATIENCE):
            raise TimeoutError("the node never answered")
        _ip(f"-n {tracker} link set wire down")
        cut = time.monotonic()
        during = heard(cut, outage)
        _ip(f"-n {tracker} link set wire up")
        _ip(f"-n {tracker} {_ROUTE}")
        restored = time.monotonic()
        if not heard(cut, PATIENCE):
            raise TimeoutError("the node did not answer once the link was back")
        return during, time.monotonic() - restored


if __name__ == "__main__":  # the tracker's host: for each answer, a time before its frame was sent
    with ros_running():
        rig = Rig(None, POSES)
        for _ in range(30 * PATIENCE):
            began = time.monotonic()
            for delay in rig.walk(5, 0.1):
                os.write(1, f"{began - delay}\n".encode())
