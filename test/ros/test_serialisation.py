"""Our bytes, read by rclpy's own deserialiser."""

import numpy as np
import pytest
from rclpy.serialization import deserialize_message

from sfm_predictor import Config, Scene
from sfm_predictor.messages.outgoing.topics import STANDARD
from sfm_predictor.messages.received import forecast_from_messages
from sfm_predictor.messages.wire.clouds import read_cloud
from sfm_predictor.ros.interfaces import message_class
from sfm_predictor.settings.config import OutputConfig, Settings
from support.reports import report_of
from support.walks import walked


def received(report):
    return {
        name: deserialize_message(one.encode(report), message_class(one.type_name))
        for name, one in STANDARD.items()
    }


@pytest.mark.parametrize("frame", ["m", "od", "map", "odom", "world", "ödöm/1"])
def test_a_forecast_survives_the_wire_at_every_alignment(frame):
    scene = Scene(destinations={"a": [9, 0], "b": [0, 9]})
    forecast = walked([[0, 0], [3, 3], [5, 0]], [[1, 0], [0, 1], [0, 0]], scene=scene).predict()
    messages = received(report_of(forecast, frame=frame))
    back = forecast_from_messages(messages["paths"], messages["forecast"], messages["destinations"])
    assert (back.ids, back.intentions) == (("0", "1", "2"), forecast.intentions)
    for name in (
        "times",
        "positions",
        "path",
        "modes",
        "weights",
        "covariances",
        "destinations",
        "destination_probabilities",
    ):
        np.testing.assert_allclose(getattr(back, name), getattr(forecast, name), atol=1e-5)
    assert messages["nearest_path"].poses[-1].pose.position.x == forecast.path[0, -1, 0]
    assert messages["nearest_path"].poses[-1].header.frame_id == frame
    first, *drawn = messages["markers"].markers
    assert (first.action, first.ns) == (3, "")
    assert len({(one.ns, one.id) for one in drawn if one.ns}) == len(drawn) > 0


def test_a_forecast_in_a_utm_frame_keeps_its_millimetres():
    far = np.array([500_000.123, 5_400_000.456])
    scene = Scene(destinations={"a": far + 9})
    forecast = walked([far, far + 3], [[1, 0], [0, 1]], scene=scene).predict()
    messages = received(report_of(forecast))
    back = forecast_from_messages(messages["paths"], messages["forecast"], messages["destinations"])
    for name in ("modes", "destinations"):
        np.testing.assert_allclose(getattr(back, name), getattr(forecast, name), 0, 1e-3)
    rounded = read_cloud(messages["forecast"])  # as an older reader sees it
    np.testing.assert_allclose(rounded["y"], forecast.modes[..., 1].ravel(), 0, 0.25)
    assert np.abs(forecast.path[0, 9] - far - [2, 0]).max() < 0.1


def test_a_large_cloud_is_thinned_in_time_and_keeps_the_horizon():
    starts = np.mgrid[:10, :10].reshape(2, -1).T * 3
    forecast = walked(starts, [[1, 0]] * 100, config=Config(modes=20)).predict()
    report = report_of(
        forecast, settings=Settings(outputs=OutputConfig(max_forecast_bytes=450_000))
    )
    messages = received(report)
    assert 300_000 < len(messages["forecast"].data) < 450_000
    back = forecast_from_messages(messages["paths"], messages["forecast"])
    np.testing.assert_allclose(back.modes[:, :, -1], forecast.modes[:, :, -1], atol=1e-4)
    assert np.abs(back.modes - forecast.modes).mean() < 0.05


def test_nobody_is_an_empty_message_that_still_declares_its_fields():
    messages = received(report_of(walked(np.zeros((0, 2)), np.zeros((0, 2))).predict()))
    assert (messages["forecast"].width, len(messages["forecast"].fields)) == (0, 12)
    assert forecast_from_messages(messages["paths"], messages["forecast"]).ids == ()
