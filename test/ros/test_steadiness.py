"""Short versions of `make soak`."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from benchmarks.live.rig import running, soak
from benchmarks.live.two_hosts import cut_and_restore


def test_memory_stays_flat_while_ids_come_and_go(client):
    ids, samples = soak(hours=0.7)
    assert ids > 30_000
    assert np.isfinite(samples[:, 1]).mean() > 0.99
    assert samples[-1, 0] - samples[len(samples) // 2, 0] < 10


def test_ten_times_the_usual_rate_builds_no_backlog(client):
    with running() as rig:
        rig.await_first_answer()
        rig.walk(20, seconds=3, rate=100)
        answers = len(rig.delays)
        rig.spin(1.5)
    # Forecasts were skipped, and none were left to trickle out afterwards.
    assert 10 < answers < 150
    assert len(rig.delays) - answers <= 3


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
