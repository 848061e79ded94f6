import numpy as np
import pytest

from sfm_predictor import Config, Predictor
from sfm_predictor.tracking.association import assign


def test_bare_detections_keep_their_ids_through_a_crossing():
    predictor, rng = Predictor(), np.random.default_rng(0)
    for tick in range(60):
        t = tick / 10
        points = [[t - 3, 0.15], [3 - t, -0.15]]
        predictor.observe(t, None, rng.permutation(points) if tick else points)
    forecast = predictor.predict()
    assert forecast.ids == (0, 1)
    assert forecast.positions[:, 0] == pytest.approx([2.9, -2.9], abs=0.02)


def test_a_lone_newcomer_who_is_reported_twice_is_one_person():
    predictor = Predictor()
    predictor.observe(0, ["a", "a"], [[1, 2], [1, 2]])
    assert predictor.predict().ids == ("a",)


def test_assignment_is_optimal_and_gated():
    detections, tracks, odds = np.array([[0, 0, 1, 2, 3], [0, 1, 1, 2, 3], [8, 9, 7, 0.9, 2]])
    assert sorted(assign(detections.astype(int), tracks.astype(int), odds)) == [0, 2, 4]


@pytest.mark.parametrize("rate", [1, 2.5, 10, 30, 100])
def test_any_uneven_rate_gives_the_same_walk(rate):
    predictor, rng = Predictor(), np.random.default_rng(1)
    stamps = np.cumsum(rng.uniform(0.6, 1.4, int(6 * rate)) / rate)
    for stamp in stamps:
        predictor.observe(1.7e9 + stamp, [1], [[1.2 * stamp, 0]])
    assert predictor.predict().path[0, 4] == pytest.approx([1.2 * (stamps[-1] + 1), 0], abs=0.1)


@pytest.mark.parametrize("ids", [[5], None])
def test_a_short_occlusion_is_bridged_and_a_long_one_ends_the_track(ids):
    predictor = Predictor()

    def show(ticks, visible):
        for tick in ticks:
            predictor.observe(tick / 10, ids if visible else None, [[tick / 10, 0]] * visible)
        return predictor.predict()

    before = show(range(20), True)
    assert show(range(20, 30), False).positions[0] == pytest.approx([2.9, 0], abs=0.1)
    back = show([30], True)
    assert back.ids == before.ids
    assert back.path[0, 4, 0] == pytest.approx(4, abs=0.1)
    assert show(range(31, 50), False).ids == ()


def test_two_ids_from_one_source_are_never_merged():
    predictor = Predictor()
    for tick in range(10):
        predictor.observe(tick / 10, [1, 2][: 1 + (tick > 4)], [[0, 0]] * (1 + (tick > 4)))
    assert predictor.predict().ids == (1, 2)


def test_a_large_crowd_of_bare_detections_keeps_its_ids():
    predictor, rng = Predictor(Config(horizon=0.2, modes=1)), np.random.default_rng(0)
    starts = 0.8 * np.indices((30, 30)).reshape(2, -1).T
    for tick in range(10):
        places = rng.normal(starts + np.array([0.12 * tick, 0]), 0.02)
        predictor.observe(tick / 10, None, rng.permutation(places) if tick else places)
    forecast = predictor.predict()
    assert forecast.ids == tuple(range(900))
    assert forecast.positions == pytest.approx(places, abs=0.1)
