import importlib.util
import os
import platform

import pytest


def _missing(what):
    if os.environ.get("CI") and platform.machine() == "x86_64":
        pytest.fail(f"{what}, and CI must run the ROS tests")
    pytest.skip(what)


class _WithoutRos(pytest.Module):
    def collect(self):
        _missing("rclpy is not installed")


def pytest_pycollect_makemodule(module_path, parent):
    if importlib.util.find_spec("rclpy") is None:
        return _WithoutRos.from_parent(parent, path=module_path)
    return None


@pytest.fixture(scope="session")
def _ros():
    from sfm_predictor.ros.process import ros_running
    from sfm_predictor.ros.round_trip import keep_dds_local

    keep_dds_local()
    with ros_running():
        yield


@pytest.fixture
def client(_ros, tmp_path):
    from support.live import Client

    client = Client(tmp_path)
    yield client
    client.close()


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
