"""What users type without reading the manual."""

import sys

import numpy as np
import pytest

from sfm_predictor import Predictor
from sfm_predictor.base import progress
from support.corridor import START, corridor_bag
from support.walks import circling, rows_of, table_of


@pytest.fixture
def table(tmp_path):
    return table_of(tmp_path / "in.csv", circling, steps=10)


def test_the_input_may_follow_the_outputs(run, table, tmp_path):
    run("replay", "-o", tmp_path / "a.csv", table)
    assert (tmp_path / "a.csv").read_text() == run("replay", table).out
    other = table_of(tmp_path / "other.csv", circling, steps=5)
    assert "all recordings" in run("evaluate", "-o", tmp_path / "b.json", table, other).out


def test_a_file_that_could_be_the_input_is_never_taken_for_an_output(refused, table, tmp_path):
    (tmp_path / "old.csv").write_text("t,id,x,y\n0,1,0,0")
    before = table.read_text()
    arguments = "-o", tmp_path / "a.png", table, "-o", tmp_path / "b.png", tmp_path / "old.csv"
    assert "could be the input" in refused("replay", *arguments)
    assert "name what to read" in refused("replay", "-o", table)
    assert table.read_text() == before


def test_columns_may_begin_with_one_to_skip(run, tmp_path):
    (tmp_path / "a.csv").write_text("9,0.5,1,2\n9,1.0,1.5,2\n")
    printed = run("tracks", tmp_path / "a.csv", "--columns", "-,t,x,y")
    assert printed.out.endswith("1.0,0,1.5000,2.0000\n")


def test_the_model_flag_is_the_parameter(run, table):
    chosen = run("replay", table, "--model", "helbing").out
    assert chosen == run("replay", table, "-p", "model:=helbing").out != run("replay", table).out


@pytest.mark.parametrize(
    ("flags", "times"),
    [
        (["--start", 1, "--end", 1.2], [1, 1.1, 1.2]),
        (["--at", 0.55, "--at", 2], [0.6, 2]),
        (["--at", START + 1.5], [1.5]),
    ],
)
@pytest.mark.parametrize("command", ["tracks", "replay"])
def test_a_part_is_as_in_the_whole(run, tmp_path, command, flags, times):
    bag = corridor_bag(tmp_path / "a.mcap", seconds=2)
    whole = rows_of(run(command, bag).out)
    expected = [row for row in whole if round(float(row["t"]) - START, 3) in times]
    assert rows_of(run(command, bag, *flags).out) == expected != []


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--at", 99], "--at is after the end: give up to 3.6 s"),
        (["--start", 99], "--start is after the end"),
        (["--start", 2, "--end", 1], "--end is before --start"),
        (["--start", 0.1, "--end", 0.2], "no frame falls between"),
        (["--at", "nan"], "--at is nan"),
    ],
)
def test_a_time_that_is_not_there_is_refused(refused, table, flags, complaint):
    assert complaint in refused("replay", table, *flags)


def test_the_table_of_modes_is_the_forecast(run, tmp_path):
    predictor, lines = Predictor(), ["t,id,x,y"]
    for t in np.arange(8) / 2:
        places = {"ada": [t - 6e6, 0.25], "bo": [9 - t - 6e6, 0]}
        predictor.observe(t, places, list(places.values()))
        lines += [f"{t},{name},{x},{y}" for name, (x, y) in places.items()]
    (tmp_path / "a.csv").write_text("\n".join(lines))
    rows = rows_of(run("replay", tmp_path / "a.csv", "--all-modes", "--at", 3.5).out)
    forecast = predictor.predict()

    def read(*names):
        return np.array([[float(row[name]) for name in names] for row in rows]).reshape(
            2, 6, 24, -1
        )

    assert read("x", "y") == pytest.approx(forecast.modes, abs=6e-4)
    spreads = forecast.covariances.reshape(2, 6, 24, 4)
    assert read("cov_xx", "cov_xy", "cov_xy", "cov_yy") == pytest.approx(spreads, abs=1e-6)
    assert read("weight")[:, :, 0, 0] == pytest.approx(forecast.weights, abs=1e-6)
    assert [row["name"] for row in rows[::24]] == [*sum(forecast.mode_names, ())]


def test_best_paths_do_not_depend_on_what_else_is_written(run, tmp_path):
    bag = corridor_bag(tmp_path / "a.mcap")
    run("replay", bag, "-o", tmp_path / "a.csv", tmp_path / "b.mcap", "--record", "paths")
    assert (tmp_path / "a.csv").read_text() == run("replay", bag).out


@pytest.mark.parametrize("terminal", [False, True])
def test_a_long_run_shows_progress(monkeypatch, capsys, terminal):
    monkeypatch.setitem(progress.ON_A_TERMINAL if terminal else progress.IN_A_LOG, "delay", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert "".join(progress.progress("abc", "a.csv", "frames")) == "abc"
    assert ("| 0/3" if terminal else "a.csv: 3/3 frames\n") in capsys.readouterr().err
