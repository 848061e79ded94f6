"""Tables whose clock restarts, and those that only look so."""

import random

import pytest

from support.walks import rows_of


def walk(ids, frames, lane=0.0, start=0.0, jitter=0.0, period=0.1):
    """Rows of t, id, x and y in order of time, of people who walk 3 m apart."""
    shake = random.Random(f"{ids}{lane}").uniform
    return [
        (round(start + k * period + shake(0, jitter), 4), one, round(k * period, 2), lane + 3 * n)
        for k in range(frames)
        for n, one in enumerate(ids)
    ]


def by_id(rows):
    return sorted(rows, key=lambda row: row[1])


def by_time(rows):
    return sorted(rows, key=lambda row: row[0])


@pytest.fixture
def table(tmp_path):
    def write(rows, header="t,id,x,y"):
        lines = [header, *(",".join(map(str, row)) for row in rows), ""]
        (tmp_path / "a.csv").write_text("\n".join(lines))
        return tmp_path / "a.csv"

    return write


def places(rows):
    return [(t, x, y) for t, _, x, y, *_ in rows]


def read(run, path):
    return [tuple(float(row[name]) for name in "txy") for row in rows_of(run("tracks", path).out)]


RUNS = {
    "new ids": [walk([2 * n, 2 * n + 1], 50, n) for n in range(3)],
    "a pair, then one": [walk([1, 2], 50), walk([3], 50, 1)],
    "jitter": [walk([1], 50, n, jitter=0.02) for n in range(3)],
    "300 and 50 rows": [walk([1], 300), walk([1], 50, 1)],
    "50 and 300 rows": [walk([1], 50), walk([1], 300, 1)],
    "the same walk": [walk([1], 300), walk([1], 50)],
    "a late start": [walk([1], 300), walk([1], 50, 1, start=12.05)],
    "a newcomer first": [walk([1], 50), by_time(walk([2], 50, 1) + walk([1], 20, 5, start=2))],
    "other rates": [walk([1], 200, period=0.04), walk([1], 20, 1, period=0.4)],
    "slow": [walk([1], 9, n, start=n / 2, period=2) for n in range(2)],
    "short and fast": [walk([1], 300, period=0.01), walk([1], 50, 1, period=0.01)],
    "each by id": [by_id(walk([1, 2, 3], 50, n)) for n in range(3)],
    "no ids": [walk([""], 50, n, jitter=0.02) for n in range(3)],
}


@pytest.mark.parametrize("runs", RUNS.values(), ids=RUNS)
def test_runs_are_kept_apart_also_in_what_tracks_writes(run, table, tmp_path, runs):
    path = table([row for one in runs for row in one])
    expected = [row for one in runs for row in places(by_time(one))]
    assert read(run, path) == expected
    run("tracks", path, "-o", tmp_path / "b.csv")
    assert read(run, tmp_path / "b.csv") == expected


def test_one_walker_is_forecast_as_one(run, table):
    rows = rows_of(run("replay", table([row for one in RUNS["jitter"] for row in one])).out)
    ys = [float(row["y"]) for row in rows if row["ahead"] == "0.2"]
    assert ys == pytest.approx([0] * 50 + [1] * 50 + [2] * 50, abs=0.1)


PAIR = walk([1, 2], 300)
ONE_RUN = {
    "by id": by_id(PAIR),
    "by id, backwards": by_id(PAIR)[::-1],
    "newest first": PAIR[::-1],
    "shuffled": random.Random(0).sample(PAIR, len(PAIR)),
    "by time as text": sorted(PAIR, key=lambda row: str(row[0])),
    "by y": sorted(PAIR, key=lambda row: row[3]),
    "halves swapped": PAIR[300:] + PAIR[:300],
    "a late batch": PAIR[:100] + PAIR[160:] + PAIR[100:160],
    "stray rows": [row for n, row in enumerate(PAIR) if n % 70] + PAIR[::70],
    "a little out of order": sorted(
        PAIR, key=lambda row: row[0] + random.Random(str(row)).random() * 1.3
    ),
    "by id in each part": by_id(PAIR[:300]) + by_id(PAIR[300:]),
    "parts that overlap": PAIR[:400] + PAIR[200:],
}


@pytest.mark.parametrize("rows", ONE_RUN.values(), ids=ONE_RUN)
def test_one_run_in_any_order_is_one_run(run, table, rows):
    found = read(run, table(rows))
    assert found == by_time(found)
    assert sorted(found) == sorted(places(PAIR))


def test_a_table_sorted_by_x_is_one_run(run, table):
    rows = [(k / 10, 1, (k % 7 + k // 100 * 10) / 100, 0.0) for k in range(300)]
    assert read(run, table(sorted(rows, key=lambda row: row[2]))) == places(rows)


def test_a_table_sorted_by_class_is_one_run(run, table):
    rows = [(*row, "cyclist") for row in walk([3, 4], 300, 1)] + [(*row, "person") for row in PAIR]
    assert read(run, table(rows, "t,id,x,y,class")) == places(by_time(rows))


AMBIGUOUS = {
    "walk through each other": [walk([n], 50, n / 10) for n in range(3)],
    "would walk through": [
        walk([1], 50),
        [(t, 2, round(5 - x, 2), y) for t, _, x, y in walk([1], 50)],
    ],
    "share few stamps": [walk([n], 50, 2 * n, jitter=0.02) for n in range(3)],
    "for more people of this one": [PAIR, walk([3, 4], 50, 1, start=10)],
    "one id's runs follow each other": [walk([n // 2], 50, n) for n in range(4)],
}


@pytest.mark.parametrize(("cause", "runs"), AMBIGUOUS.items(), ids=AMBIGUOUS)
def test_what_may_be_runs_is_refused_until_a_column_says(run, refused, table, cause, runs):
    complaint = refused("tracks", table([row for one in runs for row in one]))
    assert f"line {len(runs[0]) + 2}: " in complaint
    assert cause in complaint
    assert "a column named run" in complaint
    numbered = [(*row, n) for n, one in enumerate(runs) for row in one]
    path = table(numbered, "t,id,x,y,run")
    assert read(run, path) == places(numbered)
    assert rows_of(run("tracks", path).out)[-1]["run"] == str(len(runs))


def test_people_of_one_run_are_read_once_they_are_sorted_by_time(run, table):
    rows = by_time(PAIR + walk([3, 4], 50, 1, start=10))
    assert read(run, table(rows)) == places(rows)


def test_a_robots_runs_are_not_laid_over_each_other(refused, table):
    path = table(PAIR)
    poses = [f"{t},{x},{y}" for one in RUNS["jitter"] for t, x, y in places(one)]
    path.with_name("a.robot.csv").write_text("\n".join(["t,x,y", *poses]))
    assert "a.robot.csv holds several runs" in refused("tracks", path)
