import importlib.util
import os
import platform
import shutil
import sys

import pytest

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


def _missing(what):
    if os.environ.get("CI") and platform.machine() == "x86_64":
        pytest.fail(f"{what}, and CI must run the ROS tests")
    pytest.skip(what)


@pytest.fixture(scope="session")
def _ros():
    if importlib.util.find_spec("rclpy") is None:
        _missing("rclpy is not installed")
    from sfm_predictor.ros.process import ros_running
    from sfm_predictor.ros.round_trip import keep_dds_local

    keep_dds_local()
    # On loopback, Cyclone DDS allows ten processes, and Nav2 without composition has more.
    limit = "<Discovery><MaxAutoParticipantIndex>40</MaxAutoParticipantIndex></Discovery>"
    os.environ.setdefault("CYCLONEDDS_URI", limit)
    with ros_running():
        yield


@pytest.fixture
def client(_ros, tmp_path):
    from support.live import Client

    client = Client(tmp_path)
    yield client
    client.close()


@pytest.fixture
def launch(client):
    """Starts one of the installed launch files."""
    pytest.importorskip("launch_ros", reason="launch_ros is not installed")
    from ament_index_python import packages

    if "sfm_predictor" not in packages.get_packages_with_prefixes():
        pytest.skip("the package is not in a sourced workspace")
    folder = f"{packages.get_package_share_directory('sfm_predictor')}/launch"
    return lambda name, *arguments: client.spawn(
        sys.executable, "-c", RUNNER, f"{folder}/{name}.launch.py", *arguments
    )


@pytest.fixture
def needs():
    """Call it with the message packages that a test needs."""
    from support.message_packages import provide

    def require(*packages):
        for package in packages:
            if not provide(package):
                if os.environ.get("AMENT_PREFIX_PATH"):
                    pytest.skip(f"{package} is not in this ROS install")
                _missing(f"{package} cannot be built")

    return require


@pytest.fixture
def finish_compiling(client, tmp_path, monkeypatch):
    """A node that starts now goes on compiling until this is called."""
    from sfm_predictor.base import kernel_cache

    client.start().stop()
    if kernel_cache.IN_THE_INSTALL.exists():
        pytest.skip("'sfm-predictor compile' has been run in this install")
    cache, missing = tmp_path / "cache", shutil.ignore_patterns("fade-*")
    shutil.copytree(kernel_cache.writable_folder(), cache, ignore=missing, copy_function=os.symlink)
    # Reading a pipe holds up the kernel for as long as the test needs.
    pipes = list(cache.rglob("_risk-*"))
    for pipe in pipes:
        pipe.unlink()
        os.mkfifo(pipe)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache))

    def finish():
        for pipe in pipes:
            opened = os.open(pipe, os.O_RDWR)
            pipe.unlink()
            os.close(opened)

    return finish
