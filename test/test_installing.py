import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sfm_predictor.cli.main import main
from sfm_predictor.papers.simulation.scenario import Scenario

ROOT = Path(__file__).parent.parent


@pytest.mark.slow
def test_the_wheel_works_away_from_the_checkout_and_writes_nothing_into_itself(tmp_path):
    pytest.importorskip("rosbags")
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(".*", "docs", "out", "*.egg-info", "__pycache__", "build"),
    )
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, source],
        check=True,
    )
    installed = set(site.rglob("*"))

    def run(*arguments, **variables):
        environment = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment | variables,
            check=True,
            capture_output=True,
            text=True,
        ).stdout

    assert run("-c", "import sfm_predictor; print(sfm_predictor.__file__)").startswith(str(site))
    command, uncompiled = ("-m", "sfm_predictor"), {"NUMBA_DISABLE_JIT": "1"}
    run(*command, "simulate", "passing", "-o", "passing.mcap", **uncompiled)
    assert "avoid" in run(*command, "replay", "passing.mcap", **uncompiled)
    # This one compiles a little, which has to be kept somewhere else.
    run(*command, "simulate", "passing", XDG_CACHE_HOME=str(tmp_path), NUMBA_CACHE_DIR="")
    assert list((tmp_path / "sfm_predictor").rglob("*.kernel"))
    assert (site / "sfm_predictor/recordings/bags/layouts.yaml").exists()
    assert set(site.rglob("*")) == installed


def block(page, language, index=0):
    return re.findall(
        rf"(?s)```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8")
    )[index]


def test_the_docs_examples_run(tmp_path, capsys):
    exec(block("api.md", "python"))
    assert "['door']" in capsys.readouterr().out
    (tmp_path / "a.yaml").write_text(block("formats.md", "yaml", 1))
    assert len(Scenario.load(tmp_path / "a.yaml").people) == 13


def python_with(tmp_path, broken, *arguments):
    """With stand-ins, ahead of the real packages, for installs that are broken."""
    for name, text in broken.items():
        (tmp_path / f"{name}.py").write_text(text)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("broken", "verdict"),
    [
        ({"coverage": "types = None"}, "True \n"),
        ({"numba": "raise OSError('no LLVM')"}, "False numba fails on import (OSError: no LLVM)"),
    ],
)
def test_numba_survives_an_old_coverage_and_a_broken_one_is_explained(tmp_path, broken, verdict):
    code = "from sfm_predictor.base import jit; print(jit.COMPILED, jit.why_uncompiled())"
    assert python_with(tmp_path, broken, "-c", code).stdout.startswith(verdict)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("import numpy; numpy.maximum_sctyp", "AttributeError: module 'numpy' has no attribute"),
        ("import rosbags._binary", "ModuleNotFoundError: No module named 'rosbags._binary'"),
    ],
)
def test_a_package_that_fails_on_import_is_named_with_the_cause(tmp_path, text, cause):
    pytest.importorskip("rosbags")
    done = python_with(tmp_path, {"rosbags": text}, "-m", "sfm_predictor", "tracks", "a.csv")
    assert done.stderr.startswith(f"error: rosbags fails on import: {cause}")


def test_the_version_is_the_packages(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    name, version = capsys.readouterr().out.split()
    assert name == "sfm-predictor"
    assert f'version="{version}"' in (ROOT / "setup.py").read_text()
    assert f"<version>{version}<" in (ROOT / "package.xml").read_text()


def test_old_setuptools_entry_script_does_not_cost_the_node_its_numba():
    """Humble's numba imports pkg_resources, which enforces what such a script requires."""
    pytest.importorskip("pkg_resources")
    code = "__requires__ = 'absent'; from sfm_predictor.base import jit; import pkg_resources"
    subprocess.run([sys.executable, "-c", f"{code}; assert jit.COMPILED"], check=True)
