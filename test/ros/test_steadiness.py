"""Short versions of `make soak`."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from benchmarks.live.rig import soak
from benchmarks.live.two_hosts import cut_and_restore
from support.live import PATHS, answered
from support.messages import pose_array, serialise


def test_memory_stays_flat_while_ids_come_and_go(client):
    ids, samples = soak(hours=0.7)
    assert ids > 30_000
    assert np.isfinite(samples[:, 1]).mean() > 0.99
    assert samples[-1, 0] - samples[len(samples) // 2, 0] < 10


def test_a_burst_of_frames_builds_no_backlog(client):
    client.start(input_topics="[/legs]", max_rate=1000)
    paths = client.listen("paths", PATHS, 200)
    crowd = 3.0 * np.mgrid[:4, :5].reshape(2, -1).T
    client.in_step(paths, lambda: client.send("/legs", pose_array(client.now, crowd), 200), 1)
    paths.clear()
    stamps = client.now + np.arange(1, 151) / 100
    publisher = client.advertise("/legs", "geometry_msgs/PoseArray")
    for data in [serialise(pose_array(stamp, crowd)) for stamp in stamps]:
        publisher.publish(data)
    client.until(lambda: answered(paths, stamps[-1]))
    assert len(paths) < len(stamps) / 3


def test_the_node_recovers_when_the_link_to_the_trackers_host_is_restored(client):
    may = (
        shutil.which("ip")
        and os.geteuid() == 0
        and not subprocess.run(["unshare", "-n", "true"]).returncode
    )
    if not may:
        pytest.skip("making network namespaces needs root and iproute2")
    during, _ = cut_and_restore(outage=2)
    assert during == 0
