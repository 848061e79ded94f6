import json
import re

import numpy as np
import pytest

from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.cli.main import main
from sfm_predictor.evaluation.rivals import tuned_filter
from sfm_predictor.evaluation.trackers import describe
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.tracking.observation import Observation
from support.corridor import DELAY, corridor_bag
from support.messages import pose_array, write_bag
from support.walks import table_of


@pytest.fixture
def evaluated(run, tmp_path):
    def evaluate(*arguments):
        printed = run("evaluate", *arguments, "-o", tmp_path / "out.json")
        return printed.out, json.loads((tmp_path / "out.json").read_text())

    return evaluate


def recorded_of(times, places, ids=lambda t: [1, 2]):
    frames = [(Observation.of(t, ids(t), places(t)), Pose2D()) for t in times]
    return Recorded.of("", None, frames)


@pytest.mark.parametrize("step", [0.2, 0.4])
def test_a_track_too_short_for_the_horizon_counts_as_far_as_it_goes(evaluated, tmp_path, step):
    # At 0.1 m/s², a line through the last two points is short by 0.05 t (t + 0.4).
    table = table_of(tmp_path / "a.csv", lambda t, _: (0.05 * t * t, 0), steps=10)
    text, figures = evaluated(table, "--model", "constant_velocity", "-p", f"step:={step}")
    assert "a.csv: 6 forecasts" in text
    for name in ("constant_velocity", "constant velocity"):
        model = figures["models"][name]
        assert model["error_at_2"] == model["young_error"] == pytest.approx(0.24, abs=2e-3)
        assert model["error_at_3"] == pytest.approx(0.51 + 0.002, abs=2e-3)
        assert not {"error_at_4.8", "ade"} & set(model)


def test_models_and_files_share_one_table_for_each_recording_and_overall(evaluated, tmp_path):
    walks = {"a": lambda t, _: (t, 0), "b": lambda t, _: (3 * np.sin(t / 3), 3 * np.cos(t / 3))}
    tables = [table_of(tmp_path / f"{name}.csv", walk, steps=25) for name, walk in walks.items()]
    (tmp_path / "mine.yaml").write_text("model: constant_velocity\nmodes: 3")
    text, figures = evaluated(*tables, "--config", "defaults", "--config", tmp_path / "mine.yaml")
    for words in (
        "a.csv: 21",
        "b.csv: 21",
        "all recordings: 42",
        "4.8 s, with 6 or 3 modes",
        "FDE",
    ):
        assert words in text
    assert text.count("\n  mine.yaml ") == text.count("\n  tuned Kalman filter ") == 6
    each = [one["models"]["mine.yaml"]["error_at_2"] for one in figures["recordings"].values()]
    assert each[0] < 0.01 < 0.5 < each[1]
    assert figures["models"]["mine.yaml"]["error_at_2"] == pytest.approx(np.mean(each))
    assert figures["ade"] == pytest.approx(figures["models"]["defaults"]["ade"])


def test_a_bag_is_judged_with_its_map_and_its_tracker_described(evaluated, tmp_path):
    text, figures = evaluated(corridor_bag(tmp_path / "a.mcap"))
    assert f"/people: rate 10.0 Hz, delay {DELAY:.3f} s, noise 0.000 m" in text
    assert "tracks: 2, of median length 8.0 s" in text
    assert figures["in_wall"] == 0


def test_only_the_span_is_judged(evaluated, tmp_path):
    table = table_of(tmp_path / "a.csv", lambda t, _: (t, 0))
    assert "a.csv: 6 forecasts" in evaluated(table, "--start", 4, "--end", 6)[0]


def test_noise_is_measured_at_uneven_stamps():
    rng = np.random.default_rng(0)
    times = rng.uniform(0.05, 0.15, 600).cumsum()
    recorded = recorded_of(times, lambda t: rng.normal([[t, 0], [t, 9]], 0.05))
    (tracker,) = describe(recorded, {"": [3600.0]})
    assert (tracker.noise, tracker.rate) == pytest.approx((0.05, 10), rel=0.07)
    assert tracker.delay is None


def test_each_repair_is_counted():
    def ids(t):
        return [1, 2] if t < 2.95 else [2, 1] if t < 3.95 else [2, 7]

    recorded = recorded_of(np.arange(50) / 10, lambda t: [[t, 3 * (t == 2)], [t, -1]], ids)
    assert recorded.repairs == {
        "wild readings": 1,
        "swapped ids": 2,
        "ids that changed mid-walk": 1,
    }


def test_the_filter_is_tuned_to_the_best_that_its_own_model_allows():
    rng, dt, count = np.random.default_rng(0), 0.1, 6000
    push = 0.4**2 * np.array([[dt**3 / 3, dt**2 / 2], [dt**2 / 2, dt]])
    kicks = rng.multivariate_normal([0, 0], push, (count, 2))
    velocities = kicks[..., 1].cumsum(axis=0) - kicks[..., 1]
    path, times = (dt * velocities + kicks[..., 0]).cumsum(axis=0), dt * np.arange(count)
    readings = rng.normal(path, 0.064)
    seen = Recorded("", None, [], {0: np.column_stack([times, readings])})
    rows, truth = np.arange(50, count - 10), readings[60:, None]
    lines, variances = tuned_filter(
        seen, 0 * rows, times[rows], np.ones(1), truth, np.zeros(1, int)
    )
    # Riccati's equation gives the least variance, 1 s ahead.
    move, spread = np.array([[1, dt], [0, 1]]), np.eye(2)
    for step in range(110):
        spread = move @ spread @ move.T + push
        spread -= (step < 100) * np.outer(spread[0], spread[0]) / (spread[0, 0] + 0.064**2)
    least = spread[0, 0] + 0.064**2
    assert [np.mean((lines - truth) ** 2), variances.mean()] == pytest.approx([least] * 2, rel=0.1)


def test_each_recording_takes_those_of_the_topics_that_it_has(evaluated, tmp_path, capsys):
    def bag(name, crowds):
        events = [
            (t, topic, pose_array(t, [(t, 3 * row) for row in range(count)]))
            for t in 1 + np.arange(30) / 10
            for topic, count in crowds.items()
        ]
        return write_bag(tmp_path / name, events)

    inputs = [
        bag("a.mcap", {"/legs": 1, "/other": 4}),
        bag("b.mcap", {"/bodies": 2, "/other": 4}),
        table_of(tmp_path / "c.csv", lambda t, _: (t, 0), steps=10),
    ]
    text, _ = evaluated(*inputs, "--topic", "/legs", "--topic", "bodies")
    assert re.findall(r"tracks: (\d+)", text) == ["1", "2", "1"]
    assert main(["evaluate", *map(str, inputs), "--topic", "/other", "--topic", "/lgs"]) == 2
    assert "none of the recordings has a topic /lgs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("ratios", "verdict"),
    [
        ([0.82, 0.78, 0.91], "18 % below the filter's (95 % interval: 22 % below to 9 % below)."),
        ([1.09, 0.8, 1.38], "(95 % interval: 20 % below to 38 % above, so record more to be sure)"),
        ([1.29], "29 % above the filter's (too few tracks to be sure)."),
    ],
)
def test_the_verdict_says_how_sure_it_is(evaluated, tmp_path, monkeypatch, ratios, verdict):
    monkeypatch.setattr("sfm_predictor.evaluation.report.error_ratio", lambda *_: ratios)
    table = table_of(tmp_path / "a.csv", lambda t, _: (0.05 * t * t, 0), steps=10)
    assert verdict in evaluated(table)[0]
