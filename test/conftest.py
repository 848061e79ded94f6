import logging
from pathlib import Path

import pytest

from sfm_predictor.cli.main import main

SHARED_DATA = Path(__file__).parents[2] / "shared/data"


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

    def command(*arguments):
        status = main([str(one) for one in arguments])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return printed

    return command


@pytest.fixture
def refused(capsys):
    """Runs a command that must fail with one line of error, and gives that line."""

    def command(*arguments):
        assert main([str(one) for one in arguments]) != 0
        printed = capsys.readouterr().err
        errors = [line for line in printed.splitlines() if line.startswith("error: ")]
        assert errors == printed.splitlines()[-1:]
        assert "Traceback" not in printed
        return errors[0]

    return command
