"""Runs where launch_ros is installed and the package is built in a sourced workspace."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from benchmarks.driving import stack
from sfm_predictor.ros.interfaces import latched
from support.live import PATHS
from support.messages import grid


@pytest.mark.parametrize(("namespace", "name"), [("", "walk.csv"), ("robot1", "walk.dat")])
def test_replay_launches_the_node_and_the_player(client, launch, tmp_path, namespace, name):
    table = tmp_path / name
    table.write_text("t,id,x,y\n" + "".join(f"{k / 10},7,{k / 10},0\n" for k in range(40)))
    paths = client.listen(f"/{namespace}/sfm_predictor/paths".replace("//", "/"), PATHS)
    launched = launch("replay", f"bag:={table}", f"namespace:={namespace}")
    client.until(lambda: launched.popen.poll() is not None)
    assert launched.popen.returncode == 0
    assert sum(one.joint_names == ["7"] for one in paths) > 10


def test_a_mistake_ends_the_launch_and_is_not_restarted(client, launch):
    launched = launch("predictor", "scene:=nowhere.yaml")
    client.until(lambda: launched.popen.poll() is not None)
    assert launched.log.count("nowhere.yaml does not exist") == 1


def test_the_predictor_starts_where_rviz_is_not_installed(client, launch):
    if shutil.which("rviz2"):
        pytest.skip("RViz is installed")
    launched = launch("predictor", "rviz:=true")
    client.until(lambda: "ready" in launched.log or launched.popen.poll() is not None)
    assert (launched.popen.poll(), "rviz2 is not installed" in launched.log) == (None, True)


def test_beside_nav2_rviz_shows_the_map_before_the_robot_is_localised(client, launch):
    if not (shutil.which("rviz2") and os.environ.get("DISPLAY")):
        pytest.skip("RViz is not installed, or has no display")
    client.send("/map", grid(np.zeros((20, 30))), latched())
    launched = launch("nav2", "rviz:=true")
    client.until(lambda: "create a map of size 30 x 20" in launched.log)


BRING_UP = """
from launch import LaunchDescription
from launch.actions import LogInfo
from launch.substitutions import LaunchConfiguration

def generate_launch_description():
    return LaunchDescription([LogInfo(msg=["pushes: ", LaunchConfiguration("use_namespace")])])
"""


@pytest.fixture
def bring_up(tmp_path, monkeypatch):
    """Puts a launch file in the place of Nav2's."""

    def write(text):
        files = {"ament_index/resource_index/packages/nav2_bringup": ""}
        files["nav2_bringup/launch/navigation_launch.py"] = ""
        for name, content in (files | {"nav2_bringup/launch/bringup_launch.py": text}).items():
            (tmp_path / "share" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "share" / name).write_text(content)
        monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path), prepend=os.pathsep)

    return write


def test_nothing_is_left_running_if_nav2_cannot_be_launched(launch, bring_up, tmp_path):
    bring_up("raise RuntimeError('no map was given')")
    (own := tmp_path / "own.yaml").write_text("/**: {ros__parameters: {modes: 3}}")
    launched = launch("nav2", f"nav2_params:={stack.HERE / 'stock.yaml'}", f"params_file:={own}")
    assert launched.popen.wait() == 1
    assert "no map was given" in launched.log
    assert subprocess.run(["pkill", "-f", str(own)]).returncode == 1  # which is for no match


@pytest.mark.parametrize(("arguments", "pushed"), [((), False), (("namespace:=robot1",), True)])
def test_nav2_is_told_to_use_a_namespace(client, launch, bring_up, arguments, pushed):
    """Only Humble's and Jazzy's bring-up read it, so one that reports it takes their place."""
    bring_up(BRING_UP)
    launched = launch("nav2", f"nav2_params:={stack.HERE / 'stock.yaml'}", *arguments)
    # Launch hangs if it is interrupted while it starts the node.
    client.until(lambda: "ready" in launched.log or launched.popen.poll() is not None)
    assert f"pushes: {pushed}" in launched.log
