"""Crowds, signals, full disks, and other processes' files."""

import resource
import signal
import sqlite3
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.base.locking import locked
from sfm_predictor.drawing.lettering import shortened
from sfm_predictor.evaluation.metrics import _collide
from support.walks import rows_of, table_of

COMMAND = [sys.executable, "-m", "sfm_predictor"]


@pytest.fixture
def walk(tmp_path):
    return table_of(tmp_path / "walk.csv", lambda t, n: (1.2 * t, 0), people=3)


def test_collisions_among_thousands_take_little_memory():
    paths = np.arange(3000.0)[:, None, None] * [1, 0] + np.zeros((24, 2))
    paths[7, 5] = paths[8, 5] + 0.1
    tracemalloc.start()
    assert np.flatnonzero(_collide(paths)).tolist() == [7, 8]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * paths.nbytes


def test_only_a_dead_processs_leftover_of_the_same_file_is_removed(tmp_path):
    """Its number says nothing, since each container has a process 1."""
    file, other, leftover = (
        tmp_path / name for name in ("lobby.npz", ".lobby.1.partial.csv", ".lobby.1.partial.npz")
    )
    other.touch()
    with locked(file):
        leftover.touch()
        Predictor(Config(site_memory=file))
        assert leftover.exists()
    Predictor(Config(site_memory=file))
    assert list(tmp_path.iterdir()) == [other]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_command_that_is_ended_leaves_no_unfinished_file(tmp_path, number):
    (scenario := tmp_path / "long.yaml").write_text("duration: 80000\npeople: [{at: [0, 0]}]")
    with subprocess.Popen(
        [*COMMAND, "simulate", scenario, "-o", tmp_path / "out.csv"],
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as process:
        while not any(tmp_path.glob(".out.*")) and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
    assert (process.returncode, list(tmp_path.iterdir())) == (128 + number, [scenario])


@pytest.mark.parametrize("flags", ["-o out.csv", "-p site_memory:=out.npz"])
def test_a_file_that_there_is_no_room_for_is_a_failure_that_names_it(run, walk, flags):
    run("replay", walk)  # so that nothing is left to compile, and to cache
    done = subprocess.run(
        [*COMMAND, "replay", walk, *flags.split()],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        cwd=walk.parent,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, list(walk.parent.iterdir())) == (2, [walk])
    assert flags[-7:] in done.stderr.splitlines()[-1]


def test_a_file_keeps_its_permissions(run, walk, tmp_path):
    (out := tmp_path / "out.csv").touch(0o600)
    run("tracks", walk, "-o", out)
    assert (out.stat().st_mode & 0o777, out.stat().st_size > 0) == (0o600, True)


def test_jupedsims_database_is_a_table(run, tmp_path):
    with sqlite3.connect(path := tmp_path / "run.sqlite") as database:
        database.execute("CREATE TABLE metadata(key, value)")
        database.execute("INSERT INTO metadata VALUES ('fps', '25.0')")
        database.execute("CREATE TABLE trajectory_data(frame, id, pos_x, pos_y, ori_x, ori_y)")
        rows = [(k, 0.05 * k) for k in range(26)]
        database.executemany("INSERT INTO trajectory_data VALUES (?, 7, ?, 2, 1, 0)", rows)
    database.close()
    assert [*map(float, rows_of(run("tracks", path).out)[-1].values())] == [1, 7, 1.25, 2]


def test_simulate_takes_constants_as_parameters(run, refused, tmp_path):
    (scenario := tmp_path / "a.yaml").write_text(
        "duration: 5\ndestinations: {far: [99, 0]}\npeople: [{at: [0, 0], to: far}]"
    )
    slow = "-p", "constants.speed_min:=0.5", "-p", "constants.speed_max:=0.5"
    assert float(rows_of(run("simulate", scenario, *slow).out)[-1]["x"]) == pytest.approx(2.3, 0.1)
    assert "horizon is for forecasts" in refused("simulate", scenario, "-p", "horizon:=3")


def test_a_long_name_is_drawn_by_its_ends():
    assert shortened("abc" + "-" * 500 + "xyz", 8) == "abc-…xyz"
