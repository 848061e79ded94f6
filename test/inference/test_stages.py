"""Each stage by itself, and what is worked out once a frame."""

import copy

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.inference import stages
from sfm_predictor.inference.intentions.stage import Response, estimate_intentions
from sfm_predictor.inference.modes import propose_modes
from sfm_predictor.inference.plan.stage import make_plans
from sfm_predictor.inference.rollout.stage import roll_out
from sfm_predictor.inference.uncertainty import find_uncertainty
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.robot import Robot
from support.walks import box, walked

PLAN = [[0, 2, 0.1], [5, 2, 0.1]]


def watching(**settings):
    people = [[0, 0], [5, 0.2], [0, 0.7]], [[1.2, 0], [-1.2, 0], [1.1, 0.1]]
    return walked(*people, **settings)


def staged(**settings):
    pipeline = watching(**settings)._pipeline
    return pipeline.model, stages.run_stages(
        pipeline.model, pipeline.context(pipeline.tracker.visible())
    )


def test_no_stage_changes_what_it_is_given():
    model, done = staged(scene=Scene(walls=box(3, -1, 0.4, 0.4), destinations={"a": [9, 0]}))
    before = copy.deepcopy(done)
    make_plans(model, done.context)
    robot = Robot(np.zeros(1), np.array([[2 + 0.1j]]), 0.3, 0.5)
    estimate_intentions(model, *done[:2], robot)
    propose_modes(model, *done[:3])
    roll_out(model, done.context, done.intentions, done.modes, robot)
    find_uncertainty(done.context, done.modes, model.clock.times)
    for record, earlier in zip(done, before, strict=True):
        for part, was in zip(record, earlier, strict=True):
            assert not isinstance(part, np.ndarray) or str(part.tolist()) == str(was.tolist())


def test_the_rollout_walks_whatever_modes_it_is_given():
    model, done = staged(config=Config(modes=1, constants={"anticipation": 0, "subgoals": 0}))
    modes = done.modes._replace(plans=np.tile(0.5j * KNOTS[:5], (3, 1, 1)))
    paths = roll_out(model, done.context, done.intentions, modes, None).paths
    assert paths[:, 0] == pytest.approx(
        done.context.people["position"][:, None] + 0.5j * model.clock.times
    )


def test_steering_is_taken_up_in_the_relaxation_time_and_fades_slowly():
    steady = Response.of(0.2, 5, 7, relaxation=0.5).matrix[5:].sum(axis=0)
    taken_up = 1 - np.exp(-0.2 * np.arange(1, 7) / 0.5)
    assert np.diff(steady) / 0.2 == pytest.approx(taken_up, rel=0.02)


def test_a_frames_forecasts_share_their_plans_and_do_not_depend_on_their_order(monkeypatch):
    one, other, made = watching(), watching(), []
    monkeypatch.setattr(stages, "make_plans", lambda *given: made.append(1) or make_plans(*given))
    told, untold = one.predict(PLAN), one.predict()
    assert len(made) <= 1
    assert np.abs(told.path - untold.path).max() > 0.1
    assert np.array_equal(other.predict().modes, untold.modes)
    assert np.array_equal(other.predict(PLAN).modes, told.modes)


def test_a_forecast_is_made_again_when_the_scene_changes_or_moves():
    pipeline = watching()._pipeline
    in_the_open = pipeline.predict().path[0, -1, 0]
    pipeline.scene = Scene(walls=[[2, -20, 2, 20]])
    assert pipeline.predict().path[0, -1, 0] < 2 < in_the_open
    pipeline.to_scene = Pose2D(-1, 0, 0)
    assert 2 < pipeline.predict().path[0, -1, 0] < 3


def test_a_turned_scene_leaves_the_forecast_as_it_is():
    config = Config(constants={"memory": 0})
    plain, turned = watching(config=config)._pipeline, watching(config=config)._pipeline
    turned.to_scene = Pose2D(30, -4, 1.0)
    assert turned.predict().modes == pytest.approx(plain.predict().modes, abs=1e-3)
    assert turned.predict().covariances == pytest.approx(plain.predict().covariances, abs=1e-3)
