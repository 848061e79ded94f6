import dataclasses
import subprocess

import numpy as np
import pytest

from benchmarks.speed.path_risk import arcs, ask, build
from support.risks import assert_agrees
from support.walks import walked

STRICT = "-Wall", "-Wextra", "-Werror"


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return build("test/answer.cpp", tmp_path_factory.mktemp("cpp"), *STRICT)


def test_the_critics_arithmetic(tmp_path):
    done = subprocess.run([build("test/test_hazard.cpp", tmp_path, *STRICT)], capture_output=True)
    assert (done.stdout, done.returncode) == (b"", 0)


@pytest.mark.parametrize(("count", "origin"), [(1, 0.0), (17, 0.0), (203, 5e6), (1100, 0.0)])
def test_it_answers_as_python_does(program, count, origin):
    rng = np.random.default_rng(count)
    forecast = walked(origin + rng.uniform(-4, 4, (12, 2)), rng.uniform(-1, 1, (12, 2))).predict()
    forecast = dataclasses.replace(forecast, radii=rng.uniform(0.2, 0.6, 12))
    plans = arcs(np.full(2, origin), count, np.arange(-0.3, 6, 0.13))
    plans = [plan[rng.integers(9) : rng.integers(10, 50)] for plan in plans]
    risk = forecast.path_risk(plans, 0.6)
    chances, rows, times = ask(program, forecast, plans, 0.6)[0].T
    assert risk.probabilities.max() > 0.01
    assert_agrees(risk, chances, [(*forecast.ids, None)[int(row)] for row in rows], times)


@pytest.mark.parametrize("plan", [[], [[-1, 0, 0]], [[9, 0, 0]], [[2, 0, 0], [1, 0, 0]]])
def test_it_refuses_what_python_does(program, plan):
    forecast = walked([[0, 0]], [[1, 0]]).predict()
    with pytest.raises(ValueError, match="path 0"):
        forecast.path_risk([plan])
    with pytest.raises(ValueError, match="A path"):
        ask(program, forecast, [np.array(plan)], 0.5)
