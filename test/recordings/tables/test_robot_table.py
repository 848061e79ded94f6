"""The robot's poses, in a table beside that of the people."""

import numpy as np
import pytest

from support.walks import rows_of


@pytest.fixture
def people(tmp_path):
    """Six times, someone walks along the x axis."""
    rows = [f"{20 * n + k / 10:.1f},{n},{0.12 * k:.2f},0" for n in range(6) for k in range(80)]
    (tmp_path / "hall.csv").write_text("\n".join(["t,id,x,y", *rows]))
    return tmp_path / "hall.csv"


def park_robot(people, times, header="t,x,y,yaw"):
    rows = [f"{t},6,0.55,1.5"[: None if "yaw" in header else -4] for t in times]
    people.with_name("hall.robot.csv").write_text("\n".join([header, *rows]))


def furthest_aside(run, people, since=0):
    rows = rows_of(run("replay", people, "-p", "constants.memory:=0").out)
    return max(abs(float(row["y"])) for row in rows if float(row["t"]) >= since)


@pytest.mark.parametrize("header", ["t,x,y,yaw", "t,x,y"])
def test_people_make_way_for_it_while_it_is_known(run, people, header):
    assert furthest_aside(run, people) < 0.03
    park_robot(people, np.arange(0, 50, 0.75), header)
    assert furthest_aside(run, people) > 0.06
    assert furthest_aside(run, people, since=60) < 0.03


def test_evaluate_reports_on_those_who_came_near_it(run, people):
    assert "of the robot" not in run("evaluate", people).out
    park_robot(people, range(120))
    report = run("evaluate", people, people.with_name("hall.robot.csv")).out
    assert "came within 1.5 m of the robot" in report
    assert "hall.robot.csv" not in report


@pytest.mark.parametrize(
    ("times", "cause"), [([1000, 1001], "use one clock"), ([], "hall.robot.csv")]
)
def test_one_that_is_of_no_use_is_named(refused, people, times, cause):
    park_robot(people, times)
    assert cause in refused("replay", people)
