"""What was written for, or by, release 0.2.0 (commit 13d3621) still works.

Never change or regenerate the files in second/. Scenes and scenarios are as in first/.
"""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.evaluation.metrics import evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.fitting.simulated import simulated
from support.recordings import last_part, recorded_from
from support.releases import (
    assert_keeps_every_value,
    assert_runs_unchanged,
)
from support.walks import circling, table_of, walked

SECOND = Path(__file__).with_name("second")


def test_a_program_runs_unchanged(tmp_path):
    assert_runs_unchanged(SECOND / "program.py", tmp_path)


@pytest.mark.parametrize("name", ["params.yaml", "constants.yaml", "calibrated.yaml"])
def test_a_parameter_file_keeps_every_value(name):
    assert_keeps_every_value(SECOND / name)


def test_its_constants_spelt_out_give_the_default_forecast():
    def modes(config):
        people = [[0, 0], [1, 0.7], [5, 0.1]], [[1.2, 0], [1, 0.2], [-1, 0]]
        return walked(*people, config=config).predict().modes

    assert modes(Config.load(SECOND / "constants.yaml")) == pytest.approx(modes(Config()))


def test_calibrated_values_are_as_accurate_on_their_recording(tmp_path):
    """Their file says what that release scored."""
    recorded = recorded_from(table_of(tmp_path / "walks.csv", circling, people=40))
    scores = evaluate(recorded, Config.load(SECOND / "calibrated.yaml"), last_part(recorded))
    assert scores.summary()["ade"] < 1.03 * 0.133


def test_calibrating_them_again_keeps_the_network_that_they_need(run, tmp_path):
    table, again = table_of(tmp_path / "walks.csv", circling, people=40), tmp_path / "again.yaml"
    run("calibrate", table, "--config", SECOND / "calibrated.yaml", "-o", again)
    recorded = recorded_from(table)
    assert evaluate(recorded, Config.load(again), last_part(recorded)).summary()["ade"] < 0.137


def test_weights_are_as_accurate_on_a_simulation_that_they_were_fitted_on():
    config = dataclasses.replace(Config.load(SECOND / "without_zara.yaml"), step=0.4, modes=20)
    figures = evaluate(simulated("lobby", 1), config, Protocol(every=2)).summary()
    assert figures["ade"] < 1.03 * 0.4134
    assert figures["min_ade"] < 1.03 * 0.1847


def test_a_site_memory_of_two_floors_opens_whole(tmp_path):
    original, copy = SECOND / "site.npz", tmp_path / "site.npz"
    copy.write_bytes(original.read_bytes())
    assert Predictor(Config(site_memory=copy)).save_site_memory()
    with np.load(original) as before, np.load(copy) as after:
        assert (before["version"], before["floors"]) == (2, 2)
        assert all(np.array_equal(before[name], after[name]) for name in set(before) - {"version"})
