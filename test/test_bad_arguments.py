"""Every mistake in a call raises InputError, and names the argument."""

import numpy as np
import pytest

from sfm_predictor import Config, InputError, Predictor
from support.walks import walked

MISTAKES = [
    ("stamp", lambda one: one.observe(None, [1], [[0, 0]])),
    ("stamp", lambda one: one.observe("now", [1], [[0, 0]])),
    ("ids", lambda one: one.observe(200, np.array([[1]]), [[0, 0]])),
    ("ids", lambda one: one.observe(200, 1, [[0, 0]])),
    ("source", lambda one: one.observe(200, [1], [[0, 0]], source=[])),
    ("paths", lambda one: one.predict().risk([[[0, 0]], [[0, 0], [1, 1]]])),
    ("robot_plan", lambda one: one.predict([[0, 1e308, 0]])),
    ("robot_plan", lambda one: one.predict([[0, 0, 0], [1e308, 1, 0]])),
    ("constants", lambda one: Config(constants=5)),
    ("fitted", lambda one: Config(fitted=[1])),
    ("config", lambda one: Predictor({"horizon": 3})),
    ("scene", lambda one: Predictor(None, "hall.yaml")),
    ("~no-such-user", lambda one: Predictor(Config(site_memory="~no-such-user/x"))),
]


@pytest.mark.parametrize(("name", "call"), MISTAKES)
def test_a_mistake_is_named_and_changes_nothing(name, call):
    predictor = walked([[0, 0]], [[1, 0]], seconds=1)
    before = predictor.predict().path
    with pytest.raises(InputError, match=name):
        call(predictor)
    assert np.array_equal(predictor.predict().path, before)


@pytest.mark.parametrize("value", ["5", "text", "[1]"])
def test_parameters_that_are_no_mapping(tmp_path, value):
    (tmp_path / "a.yaml").write_text(f"sfm_predictor:\n  ros__parameters: {value}")
    with pytest.raises(InputError, match="ros__parameters"):
        Config.load(tmp_path / "a.yaml")
