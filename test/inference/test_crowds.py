"""The shortcuts that make a crowd quick give what the long way gives."""

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.inference import stages
from sfm_predictor.inference.neighbours import REACH, SAME_BODY, find_nearest
from sfm_predictor.inference.records import NEIGHBOURS, Intentions
from sfm_predictor.inference.rollout import roll_out
from sfm_predictor.papers.crowd import NOBODY
from sfm_predictor.scene.robot import Robot
from sfm_predictor.scene.walls import NO_WALLS
from support.walks import box, walked


def crowd(count, size=(20, 12), **settings):
    rng = np.random.default_rng(0)
    return walked(rng.uniform(0, size, (count, 2)), rng.normal(0, 0.8, (count, 2)), **settings)


def staged(predictor):
    pipeline = predictor._pipeline
    context = pipeline.context(pipeline.tracker.visible())
    return pipeline.model, stages.run_stages(pipeline.model, context)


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
def test_pushes_do_not_depend_on_the_axis_that_is_swept(yaw):
    plain, turned = (crowd(80, config=Config(constants={"memory": 0})) for _ in range(2))
    turned._pipeline.to_scene = Pose2D(0, 0, yaw)
    unpushed = crowd(80, config=Config(constants={"memory": 0, "anticipation": 0})).predict()
    assert (np.abs(plain.predict().path - unpushed.path).max(axis=(1, 2)) > 0.05).sum() > 30
    assert turned.predict().path == pytest.approx(plain.predict().path, abs=1e-3)


def test_two_who_meet_are_pushed_apart_with_a_queue_between_them_in_the_sweep():
    pair, velocities = [[0, 0], [4, 0.1]], [[1, 0], [-1, 0]]
    queue = [[0.1 * k, 3 + k % 2] for k in range(1, 39)] + [[-50, 0], [50, 0]]
    paths = []
    for others in ([], queue):
        model, done = staged(walked(pair + others, velocities + [[0, 0]] * len(others)))
        calm = Intentions.blank(2 + len(others), model.clock.steps)
        modes = done.modes._replace(sides=0 * done.modes.sides)
        paths.append(roll_out(model, done.context, done.plans, calm, modes, None).paths[:2, 0])
    assert np.abs(paths[0][0] - paths[0][1]).min() > 0.3
    assert paths[1] == pytest.approx(paths[0], abs=1e-4)


@pytest.mark.parametrize("modes", [1, 3, 6, 20])
def test_a_second_forecast_revises_only_those_near_the_robot_and_misses_nothing(modes, monkeypatch):
    scene = Scene(walls=box(6, 5, 0.5, 0.5))
    model, done = staged(crowd(60, config=Config(modes=modes), scene=scene))
    robots = [Robot(np.array([0, 5.0]), np.array([x + 5j, x + 8j]), 0.8, 0.5) for x in (5, 15)]
    afresh = [stages.run_stages(model, done.context, robot) for robot in (*robots, None)]
    counts, propose = [], stages.propose_modes
    monkeypatch.setattr(
        stages, "propose_modes", lambda *all_: counts.append(len(all_[1].people)) or propose(*all_)
    )
    for whole in afresh:
        done = stages.run_stages(model, done.context, whole.rollout.robot, done)
        revised, wanted = (
            (*one.modes, one.rollout.paths, *one.uncertainty) for one in (done, whole)
        )
        for part, its in zip(revised, wanted, strict=True):
            np.testing.assert_allclose(part, its, atol=1e-3, rtol=1e-4)
    assert len(counts) == 3
    assert 0 < min(counts) <= max(counts) < 40


def test_best_paths_alone_can_follow_a_full_forecast_of_the_frame():
    predictor = crowd(20, (6, 6))
    predictor.predict()
    predictor._pipeline.best_paths_only = True
    assert predictor.predict([[0, 3, 3]]).weights.sum(axis=1) == pytest.approx(1)
