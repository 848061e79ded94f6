import json
import re

import numpy as np
import pytest
from PIL import Image

from sfm_predictor import Config
from sfm_predictor.config import Settings


def table_of(path, walk, people=1, steps=40):
    rows = [
        f"{0.4 * k + 6 * n:.1f},{n},{x:.4f},{y + 30 * n:.4f}"
        for n in range(people)
        for k in range(steps)
        for x, y in [walk(0.4 * k, n)]
    ]
    path.write_text("\n".join(["t,id,x,y", *rows]))
    return path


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


def test_calibration_learns_a_habit_and_keeps_the_users_other_parameters(run, tmp_path):
    def circling(t, n):
        turn = 0.25 * (-1) ** n
        return np.sin(turn * t) / turn, (1 - np.cos(turn * t)) / turn

    table = table_of(tmp_path / "walks.csv", circling, people=40)
    (tmp_path / "mine.yaml").write_text("frame: map\nconstants: {passing_distance: 0.6}")
    printed = run(
        "calibrate", table, "--config", tmp_path / "mine.yaml", "-o", tmp_path / "site.yaml"
    ).out
    before, after = map(float, re.search(r"from (\S+) to (\S+) m", printed).groups())
    assert after < 0.8 * before
    settings = Settings.load(tmp_path / "site.yaml")
    assert (settings.node.frame, settings.config.constants) == ("map", {"passing_distance": 0.6})
    assert Config.load(tmp_path / "site.yaml").fitted["version"] == 1
    assert (tmp_path / "site.yaml").stat().st_size < 8000


@pytest.mark.parametrize("command", ["evaluate", "calibrate"])
def test_too_little_data_is_said_plainly(refused, tmp_path, command):
    table = table_of(tmp_path / "walk.csv", lambda t, _: (t, 0), steps=10)
    suffix = "yaml" if command == "calibrate" else "json"
    assert "record" in refused(command, table, "-o", tmp_path / f"out.{suffix}")
