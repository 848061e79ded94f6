import numpy as np
import pytest

from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.tracking.tracks import USUAL_NOISE
from support.walks import filmed


def walker(t):
    return [1.2 * t, 0.0]


def spread(forecast, step):
    """The root of the whole mixture's variance."""
    weights, means = forecast.weights[0], forecast.modes[0, :, step]
    within = np.trace(forecast.covariances[0, :, step], axis1=1, axis2=2)
    return np.sqrt(weights @ (within + ((means - weights @ means) ** 2).sum(axis=1)))


@pytest.mark.parametrize(("noise", "rate"), [(0.03, 15), (0.1, 10), (0.15, 5)])
@pytest.mark.parametrize("step", [0, 2, 4])
def test_the_near_future_of_a_noisy_track_is_in_its_region(noise, rate, step):
    def rank(t, forecast):
        covariances = forecast.covariances[0, :, step].reshape(-1, 4)[:, [0, 1, 3]].copy()
        means, weights = forecast.modes[0, :, step].copy(), forecast.weights[0].copy()
        return rank_in_mixture(*walker(t + forecast.times[step]), means, weights, covariances)

    ranks = np.array(
        [rank(*one) for one in filmed(walker, 100 / rate + 1, rate, noise=noise, since=1)]
    )
    assert np.mean(ranks < 0.9) > 0.85
    assert np.mean(ranks > 0.1) > 0.3  # and it is not simply vast


def test_a_young_track_has_the_noise_that_is_declared():
    ((_, plain),) = filmed(walker, 0)
    ((_, declared),) = filmed(walker, 0, covariances=[0.15**2 * np.eye(2)])
    assert spread(declared, 0) ** 2 - spread(plain, 0) ** 2 > 1.5 * (0.15**2 - USUAL_NOISE**2)


def test_the_spread_of_someone_hidden_goes_on_growing():
    (_, last_seen), *_, (_, hidden) = filmed(lambda t: [walker(t)] * (t <= 4), 5.2, since=4)
    assert spread(hidden, 0) == pytest.approx(spread(last_seen, 6), rel=0.3)
    assert (np.diff(np.trace(hidden.covariances[0], axis1=2, axis2=3)) > 0).all()


def test_furniture_does_not_narrow_the_spread_of_people():
    def newcomer(things):
        def at(t):
            return [[-50, 2 * n] for n in range(things)] + [[3, 0]] * int(t > 57)

        *_, (_, forecast) = filmed(at, 60, 2.5, noise=0, since=60)
        return np.trace(forecast.covariances[-1, 0, [4, -1]], axis1=1, axis2=2)

    assert newcomer(4) == pytest.approx(newcomer(0), rel=0.15)
