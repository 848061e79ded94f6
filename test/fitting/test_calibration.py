import re

from sfm_predictor import Config
from sfm_predictor.settings.config import Settings
from support.walks import circling, table_of


def test_calibration_learns_a_habit_and_keeps_the_users_other_parameters(run, tmp_path):
    table = table_of(tmp_path / "walks.csv", circling, people=40)
    (tmp_path / "mine.yaml").write_text("frame: map\nconstants: {passing_distance: 0.6}")
    printed = run(
        "calibrate", table, "--config", tmp_path / "mine.yaml", "-o", tmp_path / "site.yaml"
    ).out
    before, after = map(float, re.search(r"from (\S+) to (\S+) m", printed).groups())
    assert after < 0.8 * before
    settings = Settings.load(tmp_path / "site.yaml")
    assert (settings.node.frame, settings.config.constants) == ("map", {"passing_distance": 0.6})
    assert Config.load(tmp_path / "site.yaml").fitted["version"] == 4
    assert (tmp_path / "site.yaml").stat().st_size < 8000
