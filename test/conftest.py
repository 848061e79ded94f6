import importlib.util
import logging
import re
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
sys.path[:0] = [str(HERE.parent), str(HERE)]  # Humble's pytest 6 has no `pythonpath`

from sfm_predictor.base.jit import COMPILED  # noqa: E402
from sfm_predictor.cli.main import main  # noqa: E402

SHARED_DATA = HERE.parent.parent / "shared/data"
# What rosdep cannot supply, and so what `colcon test` may lack.
FROM_PIP = ("rosbags", "mcap", "zstandard", "lz4")
QUICK_WITHOUT_NUMBA = ("test/settings/", "test/tracking/test_tracker", "test/test_forecast.py")


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector):
    """A file that imports what is not installed is skipped, and says why."""
    report = (yield).get_result()
    lacking = report.failed and re.search(r"No module named '(\w+)'", str(report.longrepr))
    if lacking and lacking[1] in (*FROM_PIP, "rclpy"):
        report.outcome = "skipped"
        report.longrepr = (collector.nodeid, 0, f"Skipped: {lacking[1]} is not installed")


def pytest_collection_modifyitems(items):
    for item in items:
        if not COMPILED and not item.nodeid.startswith(QUICK_WITHOUT_NUMBA):
            item.add_marker(pytest.mark.skip(reason="too slow without numba"))


def _needs_the_readers():
    if not all(map(importlib.util.find_spec, FROM_PIP)):
        pytest.skip("the commands need rosbags and mcap")


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which is not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the public recordings are not beside the checkout")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def _default_logging():
    yield
    log = logging.getLogger("sfm_predictor")
    log.handlers, log.propagate = [], True


@pytest.fixture
def run(capsys):
    """Runs a command that must succeed, and gives its output and its warnings."""
    _needs_the_readers()

    def command(*arguments):
        status = main([str(one) for one in arguments])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed

    return command


@pytest.fixture
def refused(capsys):
    """Runs a command that must fail with one line of error, and gives that line."""
    _needs_the_readers()

    def command(*arguments):
        assert main([str(one) for one in arguments]) != 0
        printed = capsys.readouterr().err
        errors = [line for line in printed.splitlines() if line.startswith("error: ")]
        assert errors == printed.splitlines()[-1:]
        assert "Traceback" not in printed
        return errors[0]

    return command
