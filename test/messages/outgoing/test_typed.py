import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Forecast, InputError, Predictor, Scene
from sfm_predictor.messages import forecast_from_messages
from sfm_predictor.messages.outgoing.topics import TYPED
from support.messages import DEFINITIONS, TYPES, serialise
from support.reports import report_of

MESSAGES = Path(__file__).parents[3] / "msgs/msg"


def through_the_wire(forecast):
    data = TYPED.encode(report_of(forecast))
    message = TYPES.deserialize_cdr(data, TYPED.type_name)
    assert serialise(message) == data
    return forecast_from_messages(message)


def assert_same(back, forecast):
    for field in dataclasses.fields(Forecast):
        assert np.array_equal(getattr(back, field.name), getattr(forecast, field.name)), field.name


@pytest.mark.parametrize("destinations", [{}, {"lift": [5e6 + 9, 0], "Tür 2": [5e6, 9]}])
@pytest.mark.parametrize("config", [Config(), Config(modes=1, horizon=0.2), Config(modes=20)])
def test_every_field_of_a_forecast_comes_back_exactly(config, destinations):
    predictor = Predictor(config, Scene(destinations=destinations))
    for tick in range(21):
        t = tick / 8
        places = np.add([[1.2 * t - 3, 0], [8 - 1.2 * t, -0.3], [t, 4]], [5e6, 0])[
            : 2 + (tick < 18)
        ]
        kinds = [None, "wheelchair", None][: len(places)]
        predictor.observe(t, ["ada", "bø", "7"][: len(places)], places, kinds=kinds)
    forecast = predictor.predict()
    assert (forecast.attends_to[0], forecast.unseen[2]) == ("bø", 0.375)
    assert_same(through_the_wire(forecast), forecast)


def test_nobody_keeps_the_times_and_the_destinations():
    nobody = Forecast.of_nobody(3, Config().times, destinations=[[1, 2]], names=("lift",))
    assert_same(through_the_wire(nobody), nobody)


def test_half_of_the_standard_messages_is_refused():
    with pytest.raises(InputError, match="~/people, or those of"):
        forecast_from_messages(object())


@pytest.mark.parametrize("name", ["Forecast", "Destination", "Person", "Mode"])
def test_the_layout_for_bags_is_the_packages(name):
    def fields(text):
        return re.sub(r"#.*|\w+/", "", text).split()

    packaged = (MESSAGES / f"{name}.msg").read_text()
    assert fields(DEFINITIONS[f"sfm_predictor_msgs/msg/{name}"]) == fields(packaged)
