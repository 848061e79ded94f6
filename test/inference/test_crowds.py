"""The shortcuts that make a crowd quick give what the long way gives."""

import numpy as np
import pytest

from sfm_predictor import Config
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.inference.context import REACH, find_nearest
from sfm_predictor.inference.records import NEIGHBOURS
from sfm_predictor.scene.walls import NO_WALLS
from sfm_predictor.settings.bodies import SAME_BODY
from support.walks import walked


def crowd(count, size=(20, 12), **settings):
    rng = np.random.default_rng(0)
    return walked(rng.uniform(0, size, (count, 2)), rng.normal(0, 0.8, (count, 2)), **settings)


@pytest.mark.parametrize(
    ("count", "size"), [(1, 1), (3, 1), (200, 1), (200, (3, 90)), (200, (90, 3)), (50, 1e8)]
)
def test_the_nearest_are_those_of_all_pairs(count, size):
    places = np.random.default_rng(0).uniform(0, size, (count, 2)) @ [1, 1j]
    for place, found in zip(places, find_nearest(places, NO_WALLS), strict=True):
        apart = np.abs(places - place)
        near = [j for j in apart.argsort() if SAME_BODY <= apart[j] < REACH]
        assert found.tolist() == [*near, *[NOBODY] * NEIGHBOURS][:NEIGHBOURS]


@pytest.mark.parametrize("yaw", [0.7, np.pi / 2, np.pi])
def test_pushes_do_not_depend_on_the_frame(yaw):
    plain, turned = (crowd(80, config=Config(constants={"memory": 0})) for _ in range(2))
    turned._pipeline.to_scene = Pose2D(0, 0, yaw)
    unpushed = crowd(80, config=Config(constants={"memory": 0, "anticipation": 0})).predict()
    assert (np.abs(plain.predict().path - unpushed.path).max(axis=(1, 2)) > 0.05).sum() > 30
    assert turned.predict().path == pytest.approx(plain.predict().path, abs=1e-3)


@pytest.mark.parametrize("speed", [1, 6])
def test_those_who_meet_from_afar_are_pushed_apart_whatever_their_intentions(speed):
    config = Config(step=0.05, constants={"subgoals": 0})
    pair = [[0, 0], [4 * (1 + speed), 0.05]], [[speed, 0], [-1, 0]]
    paths = walked(*pair, config=config).predict().path
    assert (paths[0] - paths[1])[-1, 0] > 0
    assert np.linalg.norm(paths[0] - paths[1], axis=1).min() > 0.3


def test_best_paths_alone_can_follow_a_full_forecast_of_the_frame():
    predictor = crowd(20, (6, 6))
    predictor.predict()
    predictor._pipeline.best_paths_only = True
    assert predictor.predict([[0, 3, 3]]).weights.sum(axis=1) == pytest.approx(1)
