"""What was written for, or by, release 0.4.1 (commit f4ff773) still works.

Never change or regenerate the files in fifth/. They have site memory version 3, `fitted.version` 3
and weights of version 1.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.evaluation.metrics import evaluate
from support.recordings import last_part, recorded_from
from support.releases import assert_keeps_every_value
from support.walks import circling, table_of

FIFTH = Path(__file__).with_name("fifth")


def test_a_program_runs_unchanged(tmp_path):
    command = [sys.executable, FIFTH / "program.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.endswith("done\n"), done.stderr


@pytest.mark.parametrize("name", ["params.yaml", "calibrated.yaml"])
def test_a_parameter_file_keeps_every_value(name):
    assert_keeps_every_value(FIFTH / name)


@pytest.mark.parametrize(("name", "ade"), [("calibrated.yaml", 0.1331), ("trained.yaml", 0.1298)])
def test_what_was_fitted_is_as_accurate_on_its_recording(tmp_path, name, ade):
    recorded = recorded_from(table_of(tmp_path / "walks.csv", circling, people=40))
    scores = evaluate(recorded, Config.load(FIFTH / name), last_part(recorded))
    assert scores.summary()["ade"] < 1.03 * ade


def test_a_site_memory_opens_whole(tmp_path):
    original, copy = FIFTH / "site.npz", tmp_path / "site.npz"
    copy.write_bytes(original.read_bytes())
    predictor = Predictor(Config(site_memory=copy, floor="ground"))
    assert len(predictor.predict().destinations) == 2
    assert predictor.save_site_memory()
    with np.load(original) as before, np.load(copy) as after:
        assert (before["version"], len(before["states"])) == (3, 160)
        assert all(np.array_equal(before[name], after[name]) for name in set(before) - {"version"})
