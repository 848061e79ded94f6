"""Site memories that are merged, shared and edited."""

import itertools
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.scene import site_format
from sfm_predictor.scene.memory import DEPTH
from sfm_predictor.scene.site import SHOWN, SPOT, VISITS
from support.walks import follow

CORNER = np.array([[0, 0], [8, 0], [8, 8]])
RELEASES = Path(__file__).parents[1] / "releases"


def watch(path, starts, corners=CORNER, **more):
    predictor = Predictor(Config(site_memory=path, **more))
    for start in starts:
        predictor.observe(start - 0.3, [], [])
        left = follow(predictor, str(start), corners, start)
        for tick in range(1, 12):
            predictor.observe(left + 0.2 * tick, [], [])
    assert predictor.save_site_memory()
    return predictor


def held(path, floor=0):
    """How many walks, and how many records."""
    walkers = site_format.read(path).sites[floor].listing()["walker"]
    return len(set(walkers)), len(walkers)


def visits(path):
    return site_format.read(path).site.places[:, VISITS].sum()


def expects_the_turn(predictor, stamp=9000):
    follow(predictor, "new", [[0, 0], [6, 0]], stamp)
    return predictor.predict().path[0, -1, 1] > 1.5


def test_merging_is_the_same_in_any_order_and_as_good_as_seeing_it_all(run, tmp_path):
    starts, files = 20 * np.arange(6), [tmp_path / f"{n}.npz" for n in range(3)]
    for n, file in enumerate(files):
        watch(file, starts[2 * n : 2 * n + 2])
    watch(whole := tmp_path / "whole.npz", starts)
    results = []
    for n, order in enumerate(itertools.permutations(files)):
        run("memory", "merge", *order, "-o", out := tmp_path / f"merged{n}.npz")
        results.append(site_format.edition_of(out))
    assert results == results[:1] * 6
    assert held(out) == held(whole)
    assert visits(out) == pytest.approx(visits(whole), abs=0.1)
    merged = Predictor(Config(site_memory=out))
    assert expects_the_turn(merged)
    assert len(merged.predict().destinations) == 2


def test_a_walk_that_two_robots_saw_counts_once_and_a_companion_apart(run, tmp_path):
    starts, names = 20 * np.arange(3), ("one", "other", "companion", "out")
    one, other, companion, out = (tmp_path / f"{name}.npz" for name in names)
    watch(one, starts)
    # It is placed 20 cm off, its clock is 0.13 s off, and it sees them go further.
    watch(other, starts + 0.13, np.array([[0, 0], [8, 0], [8, 12]]) + 0.14)
    watch(companion, starts, np.array([[0, -0.7], [8, -0.7], [8, -8]]))
    run("memory", "merge", one, other, "-o", out)
    assert held(out) == (3, pytest.approx(held(other)[1], abs=3))
    run("memory", "merge", companion, "-o", out)
    assert held(out)[0] == 6


def test_a_bag_that_is_replayed_twice_counts_once(tmp_path):
    watch(file := tmp_path / "site.npz", [0, 20, 40])
    before = held(file), visits(file)
    watch(file, [0, 20, 40])
    assert (held(file), visits(file)) == before
    watch(file, [0, 20, 40], CORNER + 20)  # another day of a simulator, whose clock begins again
    assert held(file)[0] == 6


def test_a_full_spot_keeps_the_latest_walks_of_both(run, tmp_path):
    files = [tmp_path / f"{n}.npz" for n in range(2)]
    for n, file in enumerate(files):
        watch(file, 1000 * n + 8 * np.arange(30), [[0.1, 0.5], [6, 0.5]])
    run("memory", "merge", *files, "-o", out := tmp_path / "out.npz")
    records = site_format.read(out).site.records
    stamps = records.table["stamp"].reshape(-1, DEPTH)[records.added.argmax()]
    assert np.mean(stamps > 1000) == pytest.approx(0.5, abs=0.1)
    assert (stamps % 1000).min() > 100


@pytest.mark.parametrize("release", ["first", "second"])
def test_an_earlier_releases_file_merges_whole_and_with_itself_is_itself(run, tmp_path, release):
    old = RELEASES / release / "site.npz"
    run("memory", "merge", old, old, "-o", out := tmp_path / "out.npz")
    with np.load(old) as before, np.load(out) as after:
        assert after["version"] == 3
        for name in (one for one in before if one.endswith(("futures", "endings", "known"))):
            assert np.array_equal(np.sort(before[name], axis=None), np.sort(after[name], axis=None))
        assert np.array_equal(before["places"], after["places"])


def test_robots_that_share_a_file_learn_from_each_other_as_they_run(tmp_path):
    file = tmp_path / "site.npz"
    elsewhere = watch(file, [0], CORNER + 20)
    watch(file, 20 * np.arange(1, 7))
    assert elsewhere.save_site_memory()
    assert expects_the_turn(elsewhere)
    assert held(file)[0] == 7


WRITER = """
import sys
from sfm_predictor import Config, Predictor
predictor, lane = Predictor(Config(site_memory=sys.argv[1])), float(sys.argv[2])
print("started", flush=True)
sys.stdin.readline()
for tick in range(200):  # a walk takes 50, so that most saves fall within one
    predictor.observe(0.4 * tick, [tick // 50], [[0.5 * (tick % 50), lane]])
    assert tick % 7 or predictor.save_site_memory()
predictor.observe(90, [], [])
assert predictor.save_site_memory()
"""


def test_processes_that_save_at_once_lose_nothing_and_count_nothing_twice(tmp_path):
    def write(file, lanes):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        command = [sys.executable, "-c", WRITER, file]
        writers = [subprocess.Popen([*command, str(lane)], **pipes) for lane in lanes]
        for writer in writers:
            writer.stdout.readline()
            writer.stdout.close()
        for writer in writers:
            writer.stdin.close()
        assert not any(writer.wait() for writer in writers)
        listing = site_format.read(file).site.listing()
        return np.array([*held(file), listing["known"].sum(), listing["ended"].sum()])

    alone = write(tmp_path / "alone.npz", [0])
    assert (write(tmp_path / "shared.npz", [0, 5, 10]) == 3 * alone).all()
    assert sorted(one.name for one in tmp_path.iterdir()) == ["alone.npz", "shared.npz"]


def test_a_file_that_is_damaged_meanwhile_is_not_overwritten(tmp_path, caplog):
    predictor = watch(file := tmp_path / "site.npz", [0])
    file.write_bytes(b"something else")
    assert not predictor.save_site_memory()
    assert (file.read_bytes(), "damaged" in caplog.text) == (b"something else", True)


def test_a_forgotten_area_leads_nobody_there_and_a_running_robot_does_not_undo_it(run, tmp_path):
    running = watch(file := tmp_path / "site.npz", 20 * np.arange(6))
    assert "forgot" in run("memory", "forget", file, "--area", 9, 20, 7, 0.5).out
    follow(running, "late", CORNER + 20, 500)
    assert running.save_site_memory()
    restarted = Predictor(Config(site_memory=file))
    assert not expects_the_turn(restarted)
    assert restarted.predict().destinations == pytest.approx(np.zeros((1, 2)), abs=0.5)
    assert held(file)[0] == 7


ROBOT = """
import sys
from sfm_predictor import Config, Predictor
predictor = Predictor(Config(site_memory=sys.argv[1]))
for line in iter(sys.stdin.readline, ""):  # the ticks to watch, of walks that take 50, and a lane
    first, last, lane = map(int, line.split())
    for tick in range(first, last):
        predictor.observe(0.4 * tick, [tick // 50], [[0.5 * (tick % 50), lane]])
    assert predictor.save_site_memory()
    print(len(predictor.predict().destinations), flush=True)
"""


@pytest.mark.parametrize("how", ["--floor unnamed_1", "--area -9 -9 99 99", "delete"])
def test_what_is_forgotten_is_gone_from_running_robots_and_stays_gone(run, tmp_path, how):
    def tell(robot, first=0, last=0, lane=0):
        """It watches and saves, and says how many destinations it then knows."""
        print(first, last, lane, file=robot.stdin, flush=True)
        return int(robot.stdout.readline())

    file, pipes = tmp_path / "site.npz", {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", ROBOT, file]
    with (
        subprocess.Popen(command, text=True, **pipes) as one,
        subprocess.Popen(command, text=True, **pipes) as other,
    ):
        assert tell(one, 0, 325) == tell(other) == 2  # the last walk is half over
        if how == "delete":
            file.unlink()
        else:
            run("memory", "forget", file, *how.split())
        assert (tell(other), held(file), visits(file)) == (0, (0, 0), 0)
        assert (tell(one, 325, 340), held(file), visits(file)) == (0, (0, 0), 0)
        for _ in range(2):
            assert (tell(other, 500, 550, 10), tell(one), held(file)) == (0, 0, (1, 49))


def test_walks_that_were_yet_to_be_saved_outlast_the_files_deletion_alone(tmp_path):
    running = watch(file := tmp_path / "site.npz", 20 * np.arange(6))
    follow(running, "late", CORNER + 20, 500)
    file.unlink()
    assert running.save_site_memory()
    site = site_format.read(file).site
    assert (held(file)[0], visits(file), site.outcomes.sum()) == (1, 0, 0)
    assert (site.origin.min() > 18, site.clock) == (True, pytest.approx(13, abs=1))
    assert not expects_the_turn(running)


@pytest.mark.parametrize("area", [(-1, -1, 1, 1), (3, -1, 5, 1), (7, 6, 9, 9)])
def test_no_position_in_a_forgotten_area_is_left_and_all_others_are(run, tmp_path, area):
    def inside(points):
        return ((area[:2] <= points) & (points <= area[2:])).all(axis=-1)

    def positions():
        with np.load(file) as saved:
            states, origin, places = saved["states"], saved["origin"], saved["places"]
            own = states[:, :2] + origin
            futures = (own[:, None] + saved["futures"]).reshape(-1, 2)
            from_origin = [[[0, 0]], saved["endings"], places[:, SPOT], places[:, SHOWN]]
        return own, np.vstack([futures, own - 5 * states[:, 6:], np.vstack(from_origin) + origin])

    watch(file := tmp_path / "site.npz", 20 * np.arange(30))  # which fills some cells
    (tmp_path / ".site.1.partial.npz").write_bytes(file.read_bytes())
    before, _ = positions()
    run("memory", "forget", file, "--area", *area)
    own, others = positions()
    assert np.sort(own, axis=0) == pytest.approx(np.sort(before[~inside(before)], axis=0), abs=1e-4)
    assert len(own) < len(before)
    assert not inside(others).any()
    assert list(tmp_path.iterdir()) == [file]


def test_merging_many_files_takes_no_more_memory_than_a_few(run, tmp_path):
    def peak(count):
        tracemalloc.start()
        run("memory", "merge", *[file] * count, "-o", tmp_path / f"{count}.npz")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    watch(file := tmp_path / "site.npz", [0])
    assert peak(40) < 1.1 * peak(4)


def test_floors_are_listed_drawn_named_and_forgotten(run, refused, tmp_path, caplog):
    watch(file := tmp_path / "site.npz", 20 * np.arange(6))
    assert not expects_the_turn(Predictor(Config(site_memory=file, floor=2)))
    assert "memory name" in caplog.text
    run("memory", "name", file, "2")
    assert expects_the_turn(Predictor(Config(site_memory=file, floor=2)))
    watch(file, [200], floor="lobby")
    table = run("memory", "show", file, "-o", tmp_path / "flows.png").out.splitlines()
    assert [(line.split()[0], line.split()[4]) for line in table[1:3]] == [
        ("lobby", "1"),
        ("2", "6"),
    ]
    assert (tmp_path / "flows.png").stat().st_size > 10_000
    assert "--floor" in refused("memory", "forget", file, "--area", 0, 0, 1, 1)
    assert "lobby" in refused("memory", "forget", file, "--floor", "loby")
    assert "another floor" in refused("memory", "name", file, "--floor", "lobby", "2")
    run("memory", "forget", file, "--floor", "2")
    assert [site.name for site in site_format.read(file).sites] == ["lobby"]


def test_merging_refuses_what_is_no_memory_and_changes_nothing(refused, tmp_path):
    watch(file := tmp_path / "site.npz", [0])
    (notes := tmp_path / "notes.npz").write_text("notes")
    assert "no site memory" in refused("memory", "merge", file, "-o", notes)
    assert "does not exist" in refused("memory", "merge", tmp_path / "none.npz", "-o", file)
    assert notes.read_text() == "notes"
