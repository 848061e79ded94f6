"""What was written for, or by, release 0.4.1 (commit f4ff773) still works.

Never change or regenerate the files in fifth/. They have site memory version 3, `fitted.version` 3
and weights of version 1.
"""

from pathlib import Path

import pytest

from sfm_predictor import Config
from sfm_predictor.evaluation.metrics import evaluate
from support.recordings import last_part, recorded_from
from support.releases import (
    assert_keeps_every_value,
    assert_memory_opens_whole,
    assert_runs_unchanged,
)
from support.walks import circling, table_of

FIFTH = Path(__file__).with_name("fifth")


def test_a_program_runs_unchanged(tmp_path):
    assert_runs_unchanged(FIFTH / "program.py", tmp_path)


@pytest.mark.parametrize("name", ["params.yaml", "calibrated.yaml"])
def test_a_parameter_file_keeps_every_value(name):
    assert_keeps_every_value(FIFTH / name)


@pytest.mark.parametrize(("name", "ade"), [("calibrated.yaml", 0.1331), ("trained.yaml", 0.1298)])
def test_what_was_fitted_is_as_accurate_on_its_recording(tmp_path, name, ade):
    recorded = recorded_from(table_of(tmp_path / "walks.csv", circling, people=40))
    scores = evaluate(recorded, Config.load(FIFTH / name), last_part(recorded))
    assert scores.summary()["ade"] < 1.03 * ade


def test_a_site_memory_opens_whole(tmp_path):
    assert_memory_opens_whole(FIFTH / "site.npz", tmp_path, records=160)
