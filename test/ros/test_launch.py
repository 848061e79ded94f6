"""Runs where launch_ros is installed and the package is built in a sourced workspace."""

import signal
import subprocess
import sys

import pytest

from support.live import PATHS

pytest.importorskip("launch_ros", reason="launch_ros is not installed")
packages = pytest.importorskip("ament_index_python.packages")

RUNNER = """
import sys
from launch import LaunchDescription, LaunchService
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource as Source
service = LaunchService(noninteractive=True)
arguments = [pair.split(":=") for pair in sys.argv[2:]]
include = IncludeLaunchDescription(Source(sys.argv[1]), launch_arguments=arguments)
service.include_launch_description(LaunchDescription([include]))
sys.exit(service.run())
"""


@pytest.mark.parametrize("namespace", ["", "robot1"])
def test_replay_launches_the_node_and_the_player(client, tmp_path, namespace):
    if "sfm_predictor" not in packages.get_packages_with_prefixes():
        pytest.skip("the package is not in a sourced workspace")
    table = tmp_path / "walk.csv"
    table.write_text("t,id,x,y\n" + "".join(f"{k / 10},7,{k / 10},0\n" for k in range(40)))
    paths = client.listen(f"/{namespace}/sfm_predictor/paths".replace("//", "/"), PATHS)
    file = f"{packages.get_package_share_directory('sfm_predictor')}/launch/replay.launch.py"
    command = [sys.executable, "-c", RUNNER, file, f"bag:={table}", f"namespace:={namespace}"]
    with subprocess.Popen(command) as launch:
        try:
            client.until(lambda: launch.poll() is not None)
        finally:
            launch.send_signal(signal.SIGINT)
    assert launch.returncode == 0
    assert sum(one.joint_names == ["7"] for one in paths) > 10
