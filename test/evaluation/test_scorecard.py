import dataclasses

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.evaluation.scorecard import ROUNDS, Scorecard
from sfm_predictor.pipeline import Pipeline
from sfm_predictor.tracking.observation import Observation
from support.walks import circling


def scores(at, seconds, off_by=lambda t: 0.0, config=None):
    """After each frame. The forecasts are moved sideways by `off_by`."""
    pipeline, card, found = Pipeline(config or Config(), Scene()), Scorecard(), []
    for t in np.arange(0, seconds, 0.5).tolist():
        pipeline.observe(Observation.of(t, [1], [at(t)]))
        forecast, shift = pipeline.predict(), np.array([0, off_by(t)])
        moved = dataclasses.replace(
            forecast, path=forecast.path + shift, modes=forecast.modes + shift
        )
        card.note(moved, pipeline.tracker)
        found.append(card.score())
    return found


def straight(t):
    return [t, 0]


def test_the_error_and_the_region_are_those_of_what_was_published():
    config = Config(model="constant_velocity")
    found = scores(straight, 100, lambda _: 2.0, config)
    assert found[4] is None
    assert found[-1].error == pytest.approx(2, abs=0.03)
    assert found[-1].filters_error < 0.03
    assert found[-1].inside_90 < 0.2
    assert scores(straight, 100, config=config)[-1].inside_90 > 0.8


def test_it_is_the_worse_for_long_only_after_five_minutes_and_only_while_that_lasts():
    found = scores(
        straight, ROUNDS + 130, lambda t: 0.5 * (t < ROUNDS + 10), Config(model="constant_velocity")
    )
    worse = [one is not None and one.worse_for_long for one in found]
    assert (any(worse[: 2 * ROUNDS]), worse[2 * ROUNDS + 20], worse[-1]) == (False, True, False)


def test_on_a_curve_that_it_has_learned_it_is_the_better():
    last = scores(lambda t: circling(t, 0), ROUNDS + 10)[-1]
    assert last.error < 0.8 * last.filters_error
    assert not last.worse_for_long


def test_furniture_is_not_scored():
    rng = np.random.default_rng(0)
    assert scores(lambda _: rng.normal(0, 0.01, 2), 20)[-1] is None


def test_a_horizon_under_a_second_is_scored_too():
    assert scores(straight, 20, config=Config(horizon=0.6))[-1].error < 0.1
