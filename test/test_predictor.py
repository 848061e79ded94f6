import subprocess
import sys

import numpy as np
import pytest

from sfm_predictor import Config, InputError, Predictor, Scene
from sfm_predictor.settings.presets import PRESETS
from support.walks import crossings, walked


@pytest.mark.parametrize("model", PRESETS)
@pytest.mark.parametrize("modes", [1, 6, 20])
def test_shapes_and_probabilities(model, modes):
    scene = Scene(destinations={"east": [20, 0], "west": [-20, 0]})
    config = Config(model=model, modes=modes)
    forecast = walked([[0, 0], [0, 8]], [[1.2, 0], [0, 0]], config=config, scene=scene).predict()
    assert forecast.modes.shape == (2, modes, 24, 2)
    assert forecast.covariances.shape == (2, modes, 24, 2, 2)
    assert (np.linalg.eigvalsh(forecast.covariances) > 0).all()
    assert forecast.weights.sum(axis=1) == pytest.approx([1, 1])
    assert forecast.path[:, 9] == pytest.approx(np.array([[2.4, 0], [0, 8]]), abs=0.2)
    assert forecast.likely_destinations()[0] == "east"
    assert forecast.intentions == ("free_walk", "standing")
    assert not forecast.path.flags.writeable


@pytest.mark.parametrize("model", PRESETS)
def test_nobody_then_a_first_sighting(model):
    predictor = Predictor(Config(model=model))
    assert predictor.predict().path.shape == (0, 24, 2)
    predictor.observe(0, [], [])
    assert predictor.predict().ids == ()
    predictor.observe(1, ["a", 2**70, 0], [[0, 0], [0, 0], [5, 5]])
    forecast = predictor.predict()
    assert forecast.ids == ("a", 2**70, 0)
    assert np.isfinite(forecast.modes).all()


def test_predicting_changes_nothing():
    asked, unasked = Predictor(), Predictor()
    for tick in range(60):
        for predictor in (asked, unasked):
            predictor.observe(tick / 5, [1, 2], [[tick / 5, np.sin(tick / 9)], [9 - tick / 5, 0.2]])
        asked.predict()
    assert np.array_equal(asked.predict().modes, unasked.predict().modes)


def test_people_on_a_collision_course_pass_each_other():
    path = walked([[-3, 0], [3, 0]], [[1.3, 0], [-1.3, 0]], config=Config(step=0.05)).predict().path
    assert np.linalg.norm(path[0] - path[1], axis=1).min() > 0.2
    assert path[0, -1, 0] > 2


@pytest.mark.parametrize("model", sorted(set(PRESETS) - {"constant_velocity"}))
def test_no_mode_crosses_a_wall(model):
    walls = [[2, -5, 2.5, 5], [2.5, 5, -3, 1]]
    config = Config(model=model, modes=20, step=0.1)
    forecast = walked(
        [[0, 0], [1, 2]], [[1.5, 0], [1.5, 2]], 0.5, config=config, scene=Scene(walls=walls)
    ).predict()
    assert sum(crossings(mode, walls) for mode in forecast.modes.reshape(40, -1, 2)) == 0


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ((0, [1], [[0, 0, 0]]), "shape"),
        ((0, [1, 2], [[0, 0]]), "2 ids for 1"),
        ((np.nan, None, []), "stamp"),
    ],
)
def test_a_malformed_frame_is_refused(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        Predictor().observe(*arguments)


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


def test_importing_loads_no_heavy_library():
    loaded = python("import sys, sfm_predictor; print(*sys.modules)").stdout.split()
    assert not {"rclpy", "rosbags", "matplotlib"} & set(loaded)


def test_without_numba_the_result_is_the_same_and_the_cure_is_given_once():
    code = """
from sfm_predictor import Config, Predictor, Scene
Predictor()
scene = Scene(walls=[[2, -1.03, 2, 1.37]], destinations={"a": [3.02, 0.13]})  # no two routes tie
predictor = Predictor(Config(modes=2), scene)
for k in range(5):
    predictor.observe(0.4 * k, None, [[0.4 * k - 2, 0.1], [1 - 0.1 * k, 0.3]])
print(*predictor.predict().path.ravel())
"""
    compiled, plain = python(code), python("import sys; sys.modules['numba'] = None" + code)
    assert plain.stderr.count("pip install") == 1
    assert np.array(plain.stdout.split(), float) == pytest.approx(
        np.array(compiled.stdout.split(), float), abs=1e-3
    )


def test_threads_do_not_change_the_forecast():
    rng = np.random.default_rng(0)
    starts, velocities = rng.uniform(0, 30, (200, 2)), rng.normal(0, 1, (200, 2))
    one, three = (walked(starts, velocities, config=Config(threads=n)).predict() for n in (1, 3))
    np.testing.assert_allclose(one.modes, three.modes, atol=1e-4)  # single precision
