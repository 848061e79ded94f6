"""Rewrites the tables of speed in docs/speed.md. Run it on an idle machine."""

import tempfile

from benchmarks.speed import core, node, path_risk, profile
from sfm_predictor.ros.process import ros_running
from sfm_predictor.ros.round_trip import keep_dds_local

keep_dds_local()
with tempfile.TemporaryDirectory() as scratch:
    core.publish(scratch)
    profile.publish()
    path_risk.publish()
    with ros_running():
        node.publish(scratch)
