"""What was written for, or by, the first release (commit 9106248) still works.

Never change or regenerate the files in first/.
"""

from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.evaluation.metrics import evaluate
from support.recordings import last_part, recorded_from
from support.releases import assert_keeps_every_value, assert_runs_unchanged
from support.walks import circling, follow, rows_of, table_of, walked

FIRST = Path(__file__).with_name("first")


def test_a_program_runs_unchanged(tmp_path):
    assert_runs_unchanged(FIRST / "program.py", tmp_path)


@pytest.mark.parametrize("name", ["params.yaml", "calibrated.yaml"])
def test_a_parameter_file_keeps_every_value(name):
    assert_keeps_every_value(FIRST / name)


def test_calibrated_values_still_hold_their_habit():
    """They were fitted to simulated people who walk in circles."""

    def error(config):
        predictor, turn = Predictor(config), 0.25
        for t in 0.4 * np.arange(10):
            predictor.observe(t, [1], [[np.sin(turn * t) / turn, (1 - np.cos(turn * t)) / turn]])
        t += config.horizon
        truth = np.array([np.sin(turn * t), 1 - np.cos(turn * t)]) / turn
        return np.linalg.norm(predictor.predict().path[0, -1] - truth)

    assert error(Config.load(FIRST / "calibrated.yaml")) < 0.8 * error(Config())


def test_calibrated_values_are_as_accurate_on_their_recording(tmp_path):
    """Their file says what the first release scored, on the last 30 % of it."""
    recorded = recorded_from(table_of(tmp_path / "walks.csv", circling, people=40))
    scores = evaluate(recorded, Config.load(FIRST / "calibrated.yaml"), last_part(recorded))
    assert scores.summary()["ade"] < 1.03 * 0.132


def test_a_scene_keeps_its_frame_map_walls_and_destinations():
    scene = Scene.load(FIRST / "scene.yaml")
    assert (scene.frame, scene.destination_names) == ("hall", ("lift", "door"))
    assert scene.destinations.tolist() == [[13, 0], [6, -4]]
    assert scene.walls.tolist() == [[0, 2, 13, 2]]
    assert scene.map.occupied.tolist() == [[1, 0, 0], [1, 1, 0]]
    assert walked([[6, -1]], [[0, -1]], scene=scene).predict().likely_destinations() == ["door"]


def test_a_scenario_runs_with_all_its_people(run):
    last = {row["id"]: row for row in rows_of(run("simulate", FIRST / "scenario.yaml").out)}
    assert len(last) == 13
    assert (last["1"]["destination"], last["13"]["destination"]) == ("lift", "door")
    assert float(last["1"]["x"]) > 12


def test_a_site_memory_opens_whole(tmp_path):
    """Eight simulated people turned a corner at (8, 0)."""
    original, copy = FIRST / "site.npz", tmp_path / "site.npz"
    copy.write_bytes(original.read_bytes())
    predictor = Predictor(Config(site_memory=copy))
    assert predictor.save_site_memory()
    with np.load(original) as before, np.load(copy) as after:
        assert (before["version"], after["version"]) == (1, 3)
        assert all(np.array_equal(before[name], after[name]) for name in set(before) - {"version"})
    follow(predictor, 99, [[0, 0], [6, 0]])
    assert predictor.predict().path[0, -1, 1] > 2
