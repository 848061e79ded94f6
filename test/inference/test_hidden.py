"""People who are out of sight, and those who come to a halt."""

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from support.walks import filmed

WALLS = [[-4, 1, 10, 1], [10, 1, 10, -15], [-4, -1, 8, -1], [8, -1, 8, -15]]
ROUTE = np.array([[0, 0], [7.5, 0], [8.6, -0.4], [9, -1.5], [9, -14]])
LOST_AT = 7.5


def round_the_corner(speed, hidden, after=0.0, name=0):
    """The true place at any time, and the forecasts from when the walker was lost."""
    lengths = np.r_[0, np.linalg.norm(np.diff(ROUTE, axis=0), axis=1).cumsum()]
    lost = round(LOST_AT / speed, 1)

    def at(t):
        return np.array([np.interp(speed * t, lengths, axis) for axis in ROUTE.T])

    def seen(t):
        return int(not 0.01 < t - lost < hidden + 0.01)

    return at, filmed(
        lambda t: [at(t)] * seen(t),
        lost + hidden + after,
        ids=lambda t: [name if t > lost + 0.01 else 0] * seen(t),
        scene=Scene(walls=WALLS, destinations={"exit": [9, -14]}),
        config=Config(occlusion_time=4),
        since=lost,
    )


@pytest.mark.parametrize("speed", [0.8, 1.2, 1.6])
def test_a_hidden_person_follows_their_own_forecast(speed):
    at, forecasts = round_the_corner(speed, 3.0)
    (_, seen), (t, hidden) = forecasts[0], forecasts[-1]
    assert (seen.unseen[0], hidden.unseen[0]) == pytest.approx((0, 3))
    assert hidden.path[0, :9] == pytest.approx(seen.path[0, 15:], abs=0.15)
    assert np.linalg.norm(hidden.positions[0] - at(t)) < 0.7
    assert np.ptp(hidden.modes[0, :, 0], axis=0).max() > 1  # the modes have parted
    assert np.trace(hidden.covariances[0, 0, 0]) > 10 * np.trace(seen.covariances[0, 0, 0])


@pytest.mark.parametrize("speed", [0.8, 1.2, 1.6])
def test_someone_who_comes_back_under_a_new_id_is_forecast_once_and_at_once(speed):
    at, forecasts = round_the_corner(speed, 2.5, after=0.1, name=7)
    t, forecast = forecasts[-1]
    assert forecast.ids == (7,)
    assert np.linalg.norm(forecast.path[0, 4] - at(t + 1)) < 0.6 * speed


def test_a_stranger_elsewhere_does_not_take_a_hidden_persons_place():
    *_, (_, forecast) = filmed(
        lambda t: [[1.2 * t, 0]] if t < 4 else [[6, 4]] * (t > 5),
        5.2,
        ids=lambda t: [0] if t < 4 else [1] * int(t > 5),
        config=Config(occlusion_time=4),
    )
    assert forecast.ids == (0, 1)


@pytest.mark.parametrize("braking", [0.3, 0.6, 1.5])
def test_someone_who_slows_down_is_not_forecast_to_drift_backwards(braking):
    def at(t):
        slowed = np.clip(t - 4, 0, 1.4 / braking)
        return [1.4 * (min(t, 4) + slowed) - braking * slowed**2 / 2, 0]

    forecasts = filmed(at, 5 + 1.4 / braking, noise=0.005, since=4)
    assert max(one.positions[0, 0] - one.path[0, :, 0].min() for _, one in forecasts) < 0.05
