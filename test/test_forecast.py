"""The API for planners in Python."""

import dataclasses
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ncx2

from sfm_predictor import Config, InputError, Predictor
from support.walks import walked


def standing(points, sigma):
    forecast = walked(
        points, np.zeros_like(points), config=Config(modes=1, model="constant_velocity")
    ).predict()
    still = np.zeros_like(forecast.modes) + np.array(points)[:, None, None]
    return dataclasses.replace(
        forecast,
        modes=still,
        covariances=np.zeros_like(forecast.covariances) + sigma**2 * np.eye(2),
    )


@pytest.mark.parametrize("sigma", [0.01, 0.3, 1])
def test_risk_is_the_mass_of_a_gaussian_in_a_disc_even_far_from_the_origin(sigma):
    distances = np.array([0, 0.4, 0.6, 1, 5])
    paths = np.zeros((5, 24, 2)) + np.outer(distances, [1, 0])[:, None] + 5e6
    exact = ncx2.cdf((0.5 / sigma) ** 2, 2, (distances / sigma) ** 2 + 1e-9)
    assert standing([[5e6, 5e6]], sigma).risk(paths, radius=0.5) == pytest.approx(exact, abs=0.04)


def test_risk_combines_people_and_sees_between_the_steps():
    one, two = (
        standing(points, 1).risk(np.zeros((1, 24, 2)), 1) for points in ([[0, 0]], [[0, 0], [0, 0]])
    )
    assert two == pytest.approx(1 - (1 - one) ** 2)
    leap = np.where(np.arange(24) < 5, -3.0, 3.0)[None, :, None] * [1, 0]
    assert standing([[0, 0]], 0.01).risk(leap) == [1]


def test_risk_depends_on_timing():
    forecast = walked([[-3, 0]], [[1.2, 0]]).predict()
    crossing = np.stack([np.outer(forecast.times - when, [0, 1.5]) for when in (2.5, 0.2)])
    meets, early = forecast.risk(crossing)
    assert meets > 0.6 > 0.05 > early
    with pytest.raises(InputError, match=r"\(B, 24, 2\)"):
        forecast.risk(crossing[0])
    assert forecast.risk(crossing[:, :3])[0] == 0


def test_people_make_way_for_the_robots_plan_by_as_much_as_is_set():
    plan = [[0, 6, 0.1], [5, 1, 0.1]]

    def gap(reaction, plan):
        forecast = walked(
            [[0, 0]], [[1.2, 0]], config=Config(robot_reaction=reaction, step=0.05)
        ).predict(plan)
        return np.hypot(
            forecast.path[0, :, 0] - (6 - forecast.times), forecast.path[0, :, 1] - 0.1
        ).min()

    assert gap(1, None) == gap(0, plan) < 0.2 < gap(1, plan) < gap(4, plan)
    with pytest.raises(InputError, match="robot_plan"):
        gap(1, [[0, 1]])


def test_the_example_planner_passes_its_walker(capsys):
    result = runpy.run_path(
        Path(__file__).parents[1] / "examples/sampling_planner.py", run_name="__main__"
    )
    assert np.linalg.norm(result["robot"] - result["target"]) < 0.5
    sideways = [
        abs(float(line.split("]")[0].split()[-1])) for line in capsys.readouterr().out.splitlines()
    ]
    assert max(sideways) > 0.6


def test_a_timed_path_is_told_whom_it_meets_and_when():
    forecast = walked([[-3, 0], [9, 9]], [[1.2, 0], [0, 0]]).predict()
    plans = [[[0, 0, -2.5], [5, 0, 2.5]], [[0, 0, -2.5], [1, 0, -1.5]], [[3, 9, 9]]]
    chances, people, times = forecast.path_risk(plans)
    assert people == (0, None, 1)
    assert times == pytest.approx([2.1, np.inf, 0.2], abs=0.2)
    untimed = np.outer(forecast.times - 2.5, [0, 1])[None]
    assert chances == pytest.approx([*forecast.risk(untimed), 0, 1], abs=0.02)
    assert chances[0] == forecast.risk(untimed)[0] > 0.5


def test_no_paths_and_nobody_are_no_risk():
    assert walked([[0, 0]], [[1, 0]]).predict().path_risk([]).people == ()
    assert Predictor().predict().path_risk([[[0, 0, 0]]]) == ([0], (None,), [np.inf])


@pytest.mark.parametrize("plans", [7, [[0, 1, 2]], [[[0, 1]]], [[[0, np.nan, 0]]], ["abc"]])
def test_paths_of_another_shape_are_refused(plans):
    with pytest.raises(InputError, match=r"\(M, 3\) rows"):
        walked([[0, 0]], [[1, 0]]).predict().path_risk(plans)
