"""Commands that forecast nothing start at once on a new computer."""

import os
import subprocess
import sys

import pytest

from support.corridor import corridor_bag


@pytest.mark.parametrize(
    "command",
    [
        "--help",
        "tracks a.mcap -o b.csv b.png",
        "memory show a.npz -o b.png",
        "memory merge a.npz -o b.npz",
        "nav2 a.yaml",
    ],
)
def test_it_leaves_an_empty_cache_empty(run, tmp_path, command):
    run("replay", corridor_bag(tmp_path / "a.mcap"), "-p", f"site_memory:={tmp_path}/a.npz")
    (tmp_path / "a.yaml").write_text("global_costmap: {ros__parameters: {width: 3}}")
    environment = {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    words = [sys.executable, "-m", "sfm_predictor", *command.split()]
    subprocess.run(words, cwd=tmp_path, env=os.environ | environment, check=True)
    assert not list(tmp_path.rglob("*.kernel"))
