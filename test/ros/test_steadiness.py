"""Short versions of `make soak`."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks.live.rig import node_command, soak
from benchmarks.live.two_hosts import cut_and_restore, two_hosts
from sfm_predictor.base import kernel_cache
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


@pytest.fixture
def _namespaces():
    may = shutil.which("ip") and os.geteuid() == 0
    if not may or subprocess.run(["unshare", "-n", "true"]).returncode:
        pytest.skip("making network namespaces needs root and iproute2")


@pytest.mark.usefixtures("_namespaces")
def test_the_node_recovers_when_the_link_to_the_trackers_host_is_restored(client):
    during, _ = cut_and_restore(outage=2)
    assert during == 0


@pytest.mark.usefixtures("_namespaces")
def test_in_the_images_environment_the_node_answers_another_user(client, monkeypatch):
    """With shared memory, it would not on Jazzy."""
    lines = (Path(__file__).parents[2] / "Dockerfile").read_text().splitlines()
    image = [word for line in lines if line.startswith("ENV FASTDDS") for word in line.split()[1:]]
    assert image
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(kernel_cache.writable_folder()))
    monkeypatch.setenv("HOME", "/dev/null/home")
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")  # the default, in a namespace

    def as_user(host, user, *command):
        # They may read the checkout, wherever it is.
        rights = [f"--{one}-caps=+dac_read_search" for one in ("inh", "ambient")]
        become = "setpriv", f"--reuid={user}", f"--regid={user}", "--clear-groups", *rights
        return client.spawn("ip", "netns", "exec", host, *become, "env", *command)

    with two_hosts() as (host, _):
        as_user(host, 65534, *image, *node_command())
        tracker = as_user(host, 1000, sys.executable, "-m", "benchmarks.live.two_hosts")
        client.until(lambda: re.search(r"^\d+\.\d+$", tracker.log, re.MULTILINE))
