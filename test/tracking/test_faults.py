"""What real trackers get wrong, and what real people do that looks like it."""

import numpy as np
import pytest

from sfm_predictor import Predictor
from support.walks import filmed

SECOND = 4  # the step that is 1 s ahead


def speeds(forecast):
    return np.linalg.norm(forecast.path[:, SECOND] - forecast.positions, axis=1)


def worst_error(at, forecasts):
    """Of the forecast that is nearest to each person, a second ahead."""
    return max(
        np.linalg.norm(forecast.path[:, SECOND] - place, axis=1).min()
        for t, forecast in forecasts
        for place in np.reshape(at(t + 1), (-1, 2))
    )


@pytest.mark.parametrize(
    ("rate", "depth", "spikes"),
    [(2, 3, 1), *((*one, n) for one in [(5, 1.2), (15, 1.2), (15, 6), (60, 1.2)] for n in (1, 2))],
)
def test_wild_readings_do_not_move_a_track(rate, depth, spikes):
    def at(t):
        return np.array([4, 1.2 * t])

    def seen(t):
        return at(t) + np.array([depth * (0 <= round((t - 3) * rate) < spikes), 0])

    forecasts = filmed(seen, 4, rate, since=3)
    assert worst_error(at, forecasts) < 0.3
    assert {forecast.ids for _, forecast in forecasts} == {(0,)}


def test_a_spike_that_could_have_been_a_step_is_soon_forgotten():
    forecasts = filmed(lambda t: [0.6 * (t == 3), 0], 4, 5, since=3.1)
    assert worst_error(lambda t: [0, 0], forecasts) < 0.25


@pytest.mark.parametrize("wild", [0, 1, 2])
@pytest.mark.parametrize("named", [True, False])
def test_a_wild_reading_starts_no_fast_track(wild, named):
    forecasts = filmed(
        lambda t: [1.5 * (round(15 * t) == wild), 0], 1, 15, ids=lambda t: [1] if named else None
    )
    assert max(speeds(forecast).max() for _, forecast in forecasts) < 0.6
    assert forecasts[-1][1].positions[-1] == pytest.approx([0, 0], abs=0.1)


def test_two_sightings_support_no_sprint_and_three_do():
    _, second, third = (one for _, one in filmed(lambda t: [6 * t, 0], 0.2, 10, noise=0))
    assert speeds(second) < 2.6
    assert speeds(third) == pytest.approx(6, rel=0.2)


@pytest.mark.parametrize(("step", "keeps_walking"), [(0.8, True), (5, False)])
def test_a_lasting_jump_is_followed_and_is_no_sprint(step, keeps_walking):
    forecasts = filmed(
        lambda t: [1.2 * t * (keeps_walking or t < 3), step * (t >= 3)], 4, 15, since=3
    )
    assert max(speeds(forecast).max() for _, forecast in forecasts) < 1.6
    assert forecasts[2][1].positions[0, 1] == pytest.approx(step, abs=0.1)
    assert (speeds(forecasts[-1][1]) > 0.9) == keeps_walking


@pytest.mark.parametrize("rate", [2.5, 5, 15])
def test_an_id_that_leaps_to_another_person_is_there_within_half_a_second(rate):
    for t, forecast in filmed(lambda t: [0, 3 * (t // 2)], 7.9, rate):
        if t % 2 > 0.39:
            assert forecast.path[:, SECOND] == pytest.approx(np.array([[0, 3 * (t // 2)]]), abs=0.3)


@pytest.mark.parametrize(("far", "rate", "focal"), [(8, 15, 450), (6, 30, 450), (11, 10, 800)])
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("bearing", [0, 2])
def test_someone_who_walks_at_a_stereo_camera_is_forecast_to_walk(far, rate, focal, named, bearing):
    """Its disparity comes in whole pixels, so its depth comes in steps of up to 2 m."""
    toward = np.array([np.cos(bearing), np.sin(bearing)])

    def seen(t):
        return toward * 0.075 * focal / round(0.075 * focal / (far - 1.2 * t))

    ids = (lambda t: [1]) if named else (lambda t: None)
    forecasts = filmed(seen, (far - 3) / 1.2, rate, noise=0.005, ids=ids, since=1.5)
    errors = [np.linalg.norm(f.path[:, 9] - toward * (far - 1.2 * (t + 2))) for t, f in forecasts]
    assert np.mean(errors) < 0.9
    assert len({forecast.ids for _, forecast in forecasts}) == 1


@pytest.mark.parametrize(
    ("before", "after"),
    [([0, 0], [3, 0]), ([1.4, 0], [0, 0]), ([1.4, 0], [0, 1.4]), ([1.4, 0], [-1.4, 0])],
    ids=["runs", "stops", "turns", "turns back"],
)
@pytest.mark.parametrize("rate", [5, 30])
def test_a_real_change_is_followed_from_its_first_frame(before, after, rate):
    def at(t):
        return (t - 3) * np.array(before if t < 3 else after)

    for t, forecast in filmed(at, 4, rate, noise=0.01, since=3):
        assert forecast.positions[0] == pytest.approx(at(t), abs=0.15)
    assert forecast.velocities[0, 0] == pytest.approx(after, abs=0.6, rel=0.25)


@pytest.mark.parametrize(("gap", "rate", "speed"), [(0.4, 15, 1.6), (0.6, 5, 0.8), (1.2, 30, 1.2)])
def test_people_keep_their_course_when_their_ids_are_swapped(gap, rate, speed):
    def at(t):
        return [[speed * (t - 3), 0], [speed * (3 - t), gap]]

    forecasts = filmed(at, 4, rate, ids=lambda t: "ab" if t < 3 else "ba", since=3)
    assert worst_error(at, forecasts) < 0.35
    last = forecasts[-1][1]
    assert last.positions[last.ids.index("b")] == pytest.approx(at(4)[0], abs=0.1)


def test_an_id_that_moves_to_a_neighbour_takes_no_history_along():
    def at(t):
        return [[1.2 * (t - 3), 0], [1.2 * (3 - t), 0.6]][: 1 + (t < 3)]

    ((_, forecast),) = filmed(at, 3, ids=lambda t: "ab" if t < 3 else "b", since=3)
    assert forecast.path[forecast.ids.index("b"), SECOND] == pytest.approx([1.2, 0], abs=0.25)


@pytest.mark.parametrize("rate", [2, 10, 50])
def test_ids_that_only_count_detections_are_joined_into_walks(rate):
    def at(t):
        return [[1.2 * t, 0], [5, 1.5 + t]]

    def ids(t):
        return [2 * round(t * rate), 2 * round(t * rate) + 1]

    forecasts = filmed(at, 3, rate, ids=ids, since=2)
    assert worst_error(at, forecasts) < 0.3
    assert all(forecast.ids == tuple(ids(t)) for t, forecast in forecasts)


def test_an_id_that_is_the_class_gives_each_person_a_steady_track():
    def at(t):
        return [[t, 0], [8 - t, 2], [4, t + 3]]

    def seen(t):  # in any order, and now and then alone
        return np.roll(at(t), round(10 * t), axis=0)[: 1 if round(10 * t) % 7 == 6 else 3]

    forecasts = filmed(seen, 4, ids=lambda t: [15] * len(seen(t)), since=1.5)
    assert worst_error(at, forecasts) < 0.3
    assert all(len(one.ids) == 3 and 15 in one.ids for _, one in forecasts)
    assert len({person for _, one in forecasts for person in one.ids}) <= 4


def test_people_on_topics_of_their_own_are_not_joined():
    predictor = Predictor()
    for tick in range(40):
        predictor.observe(tick / 20, ["ab"[tick % 2]], [[tick / 20, 0.5 * (tick % 2)]])
    forecast = predictor.predict()
    assert dict(zip(forecast.ids, forecast.positions[:, 1].round(1), strict=True)) == {
        "a": 0,
        "b": 0.5,
    }


@pytest.mark.parametrize(("spacing", "share"), [(0.35, 0.1), (0.5, 0.3), (0.7, 0.6)])
def test_things_that_flicker_stay_where_they_are(spacing, share):
    rng, legs = np.random.default_rng(3), spacing * np.indices((2, 4)).reshape(2, -1).T
    forecasts = filmed(lambda t: legs[rng.random(8) < share], 15, ids=lambda t: None)
    assert np.mean(np.concatenate([speeds(one) for _, one in forecasts]) > 0.5) < 0.08


def test_a_walker_who_is_detected_half_the_time_is_followed():
    rng = np.random.default_rng(0)
    forecasts = filmed(
        lambda t: [[1.2 * t, 0]] * (rng.random() < 0.5), 8, ids=lambda t: None, since=3
    )
    assert worst_error(lambda t: [1.2 * t, 0], forecasts) < 0.5


@pytest.mark.parametrize(("speed", "rate"), [(4, 2), (6, 5), (8, 10), (8, 30)])
def test_bare_detections_of_someone_fast_are_joined(speed, rate):
    forecasts = filmed(lambda t: [speed * t, 0], 3, rate, ids=lambda t: None, since=2)
    assert worst_error(lambda t: [speed * t, 0], forecasts) < 0.5
    assert len({one.ids for _, one in forecasts}) == 1


@pytest.mark.parametrize("period", [2, 5, 9])
@pytest.mark.parametrize("frames_between", [1, 10])
def test_a_steady_id_that_is_seldom_seen_is_a_walk(period, frames_between):
    def seen(t):
        return [[1.2 * t, 0]] * (round(t / period * frames_between) % frames_between == 0)

    forecasts = filmed(seen, 3 * period, frames_between / period, since=period)
    assert worst_error(lambda t: [1.2 * t, 0], forecasts) < 0.6


def test_an_old_id_on_somebody_new_is_not_taken_for_a_slow_walk():
    forecasts = filmed(lambda t: [[8 * (t > 0), 0]] * (t == 0 or t >= 5), 5.3, since=5.1)
    assert max(speeds(forecast).max() for _, forecast in forecasts) < 0.75


@pytest.mark.parametrize("reported", [(-1.2, 0), (0, 2), (5, 0)])
def test_a_velocity_that_the_positions_belie_is_ignored_from_the_second_sighting(reported):
    ((_, told),) = filmed(lambda t: [1.2 * t, 0], 0.1, noise=0, since=0.1, velocities=[reported])
    ((_, untold),) = filmed(lambda t: [1.2 * t, 0], 0.1, noise=0, since=0.1)
    assert told.path == pytest.approx(untold.path)


def test_a_velocity_that_they_bear_out_is_used_from_the_first():
    for t, forecast in filmed(lambda t: [1.2 * t, 0], 0.2, noise=0.03, velocities=[[1.2, 0]]):
        assert forecast.path[0, SECOND] == pytest.approx([1.2 * (t + 1), 0], abs=0.3)


def test_someone_whom_a_slower_tracker_sees_does_not_flicker():
    predictor = Predictor()
    for tick in range(90):
        if tick % 6 == 0:
            predictor.observe(tick / 30, None, [[0, 0]], source="laser")
        predictor.observe(tick / 30, None, [[0.5, 0]] * (tick > 45), source="camera")
    assert len(predictor.predict().ids) == 1


def test_two_sensors_that_disagree_at_first_give_one_person_once_they_agree():
    predictor = Predictor()
    for t in np.arange(0, 4, 0.1):
        predictor.observe(t, [1], [[t, 0]], source="laser")
        predictor.observe(t + 0.03, [7], [[t + 0.03, max(1.5 - t, 0.1)]], source="camera")
    assert predictor.predict().ids == (1,)
