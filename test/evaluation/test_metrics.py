import json

import numpy as np
import pytest
from PIL import Image

from sfm_predictor import Config
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.metrics import evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.tracking.observation import Observation
from support.walks import table_of


def test_errors_match_a_case_worked_by_hand(run, tmp_path):
    # At 0.1 m/s², a line through the last two points is short by 0.05 t (t + 0.4).
    table = table_of(tmp_path / "walk.csv", lambda t, _: (0.05 * t * t, 0))
    (tmp_path / "cv.yaml").write_text("model: constant_velocity\nhorizon: 2\nstep: 0.4")
    printed = run(
        "evaluate",
        table,
        "--config",
        tmp_path / "cv.yaml",
        "-o",
        tmp_path / "a.json",
        tmp_path / "a.png",
    )
    figures = json.loads((tmp_path / "a.json").read_text())
    assert figures["samples"] == 40 - 7 - 5
    assert [figures[name] for name in ("fde", "cv_fde", "ade")] == pytest.approx(
        [0.24, 0.24, 0.112], abs=1e-3
    )
    assert "constant velocity" in printed.out
    assert Image.open(tmp_path / "a.png").width > 500


@pytest.mark.parametrize("command", ["evaluate", "calibrate"])
def test_too_little_data_is_said_plainly(refused, tmp_path, command):
    table = table_of(tmp_path / "walk.csv", lambda t, _: (t, 0), steps=3)
    suffix = "yaml" if command == "calibrate" else "json"
    assert "record" in refused(command, table, "-o", tmp_path / f"out.{suffix}")


@pytest.mark.parametrize(("swerve", "share"), [(0.0, 1.0), (1.0, 0.0)])
def test_a_side_is_judged_by_the_one_that_is_then_taken(swerve, share):
    def at(t):
        return [[t, swerve * min(max(t - 3, 0), 1)], [10 - t, 0.3]]

    frames = [(Observation.of(t, [1, 2], at(t)), Pose2D()) for t in 0.4 * np.arange(20)]
    figures = evaluate(Recorded.of("", None, frames), Config(), Protocol()).summary()
    assert figures["side"] == figures["cv_side"] == share
