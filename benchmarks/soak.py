"""Rewrites the table of steadiness in docs/speed.md."""

import os

import numpy as np

from benchmarks import pages
from benchmarks.live.rig import running, soak
from benchmarks.live.two_hosts import cut_and_restore
from sfm_predictor.ros.process import ros_running
from sfm_predictor.ros.round_trip import keep_dds_local

keep_dds_local()
with ros_running():
    ids, samples = soak(hours=24)
    hours = np.array_split(samples, 24)
    with running() as rig:
        rig.await_first_answer()
        delays = 1e3 * np.array(rig.walk(20, seconds=15, rate=100))
rows = [
    [
        f"Memory in hours 2, 12 and 24 of a day with {ids:,} ids",
        ", ".join(f"{hours[k][:, 0].max():.0f}" for k in (1, 11, 23)) + " MB",
    ],
    [
        "Median delay after a burst of ten frames, in those hours",
        ", ".join(f"{1e3 * np.median(hours[k][:, 1]):.0f}" for k in (1, 11, 23)) + " ms",
    ],
    ["Bursts not answered", str(np.isinf(samples[:, 1]).sum())],
    [
        "20 people at 100 Hz for 15 s: median delay in the first and last third",
        ", ".join(f"{np.median(one):.0f}" for one in np.array_split(delays, 3)[::2]) + " ms",
    ],
]
if os.geteuid() == 0:
    rows += [
        [f"Two hosts: first answer after a cut of {cut} s", f"{cut_and_restore(cut)[1]:.1f} s"]
        for cut in (3, 25)
    ]
pages.publish("speed.md", "soak", pages.table(["Measure", "Result"], rows))
