"""What people make of each other, through the public API."""

import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.forecast import INTENTIONS, MANOEUVRES
from support.walks import filmed, walked

ALONE = {"subgoals": 0, "anticipation": 0}


def meeting(start, velocity, speed=1.3, **settings):
    """Person 0 reaches the origin along x as person 1 reaches `start`."""

    def at(t):
        return [[speed * (t - 3), 0], np.add(start, np.multiply(velocity, t - 3))]

    *_, (_, forecast) = filmed(at, 3, noise=0.005, since=3, **settings)
    return forecast


def sides_taken(forecast):
    """How far to the other's left each of person 0's modes draws level; NaN if it does not."""
    offsets = forecast.modes[0] - forecast.path[1]
    level = offsets[..., 0] > 0
    return np.where(level.any(axis=1), offsets[range(len(level)), level.argmax(axis=1), 1], np.nan)


@pytest.mark.parametrize("modes", [3, 6, 12, 20])
@pytest.mark.parametrize(("distance", "speed"), [(4, 1.0), (6, 1.3), (6.5, 1.7)])
def test_a_head_on_meeting_may_go_either_way_and_not_through(distance, speed, modes):
    forecast = meeting([distance, 0], [-speed, 0], speed, config=Config(modes=modes))
    aside, weights = sides_taken(forecast), forecast.weights[0]
    assert forecast.intentions == ("avoid", "avoid")
    assert forecast.attends_to == (1, 0)
    assert min(weights[aside > 0.35].sum(), weights[aside < -0.35].sum()) > (
        0.15 if modes > 3 else 0.1
    )
    assert weights[np.abs(aside) < 0.35].sum() < 0.1
    assert weights.sum() == pytest.approx(1)
    for name, side in zip(forecast.mode_names[0], aside, strict=True):
        assert name != ("pass right" if side > 0 else "pass left")


@pytest.mark.parametrize(("offset", "side"), [(0.3, "right"), (-0.3, "left")])
def test_people_pass_on_the_side_that_they_already_have_and_it_is_said(offset, side):
    forecast = meeting([5, offset], [-1.3, 0])
    assert forecast.sides == (side, side)
    assert forecast.explanations()[0] == f"avoids 1, on the {side}"
    assert forecast.path[0, 9, 1] * offset < 0


def test_the_swerve_round_someone_who_stands_begins_early():
    forecast = meeting([4, 0.15], [0, 0])
    x, y = forecast.path[0].T
    assert np.interp(4, x, y) < -0.25
    assert np.interp(2.5, x, y) < np.interp(4, x, y) / 2
    assert forecast.explanations()[1] == "stands"
    assert forecast.path[1, -1] == pytest.approx([4, 0.15], abs=0.2)


@pytest.mark.parametrize(("width", "lead"), [(0.9, 0.5), (1.0, 0.8), (1.2, 0.7)])
def test_a_passage_makes_a_follower_of_someone_who_catches_up(width, lead):
    scene = Scene(walls=[[-9, side, 30, side] for side in (-width / 2, width / 2)])
    forecast = meeting([1.6, 0], [lead, 0], 1.2, scene=scene)
    assert forecast.explanations() == ["follows 1", "walks freely"]
    assert forecast.mode_names[0][0] == "fall in behind"
    assert (forecast.path[1] - forecast.path[0])[:, 0].min() > 0.55


def test_a_forced_follower_closes_up_to_the_distance_that_is_set():
    def last_gap(distance):
        scene = Scene(walls=[[-9, side, 30, side] for side in (-0.5, 0.5)])
        config = Config(constants={"forced_distance": distance})
        forecast = meeting([2.5, 0], [0.6, 0], 1.3, scene=scene, config=config)
        return forecast.path[1, -1, 0] - forecast.path[0, -1, 0]

    assert last_gap(2.0) - last_gap(1.2) == pytest.approx(0.8, abs=0.3)


def test_in_the_open_they_overtake():
    forecast = meeting([2, 0.1], [0.5, 0], 1.5)
    offsets = forecast.path[0] - forecast.path[1]
    assert offsets[-1, 0] > 0
    assert np.linalg.norm(offsets, axis=1).min() > 0.45


def test_a_wall_decides_the_side():
    forecast = meeting([4, 0.1], [0, 0], scene=Scene(walls=[[-9, -0.4, 30, -0.4]]))
    assert forecast.sides[0] == "left"
    assert forecast.path[0, -1, 0] > 5


def test_nobody_heeds_someone_behind_a_wall():
    assert (
        meeting([5, 0.2], [-1.3, 0], scene=Scene(walls=[[3, -9, 3, 9]])).attends_to == (None,) * 2
    )


def test_neighbours_have_no_way_into_a_path_but_the_intentions_and_the_forces():
    def moved_by_a_neighbour(constants):
        config = Config(constants={**constants, "memory": 0})
        near, far = (meeting([1, y], [1.1, 0.3], config=config) for y in (0.8, 80))
        return np.abs(near.modes[0] - far.modes[0]).max()

    assert moved_by_a_neighbour(ALONE) < 1e-5
    assert moved_by_a_neighbour({"anticipation": 0}) > 0.05


@pytest.mark.parametrize("model", ["full", "tamura", "helbing"])
def test_the_intention_named_is_the_likeliest(model):
    forecast = meeting([5, 0.2], [-1.3, 0], config=Config(model=model))
    chances = forecast.intention_probabilities
    assert chances.sum(axis=1) == pytest.approx([1, 1], abs=1e-5)
    assert tuple(INTENTIONS[one] for one in chances.argmax(axis=1)) == forecast.intentions
    assert forecast.attends_to == (1, 0)


def test_modes_are_alternatives_with_names():
    forecast = meeting([0, 30], [0, 0], config=Config(modes=20))
    walker, stander = map(set, forecast.mode_names)
    assert {"keep on", "bear left", "bear right", "stop"} <= walker <= set(MANOEUVRES)
    assert stander == {"stay", "set off"}
    assert forecast.modes[:, 0] == pytest.approx(forecast.path)


@pytest.mark.parametrize("rate", [2.5, 10, 30])
@pytest.mark.parametrize("speed", [0.5, 1.0, 1.5, 4.0])
def test_a_simulators_steady_walker_keeps_their_speed(speed, rate):
    *_, (t, forecast) = filmed(lambda t: [speed * t, 0], 4, rate, noise=0, since=4)
    assert forecast.path[0, 9] == pytest.approx([speed * (t + 2), 0], abs=max(0.1 * speed, 0.08))


@pytest.mark.parametrize("apart", [0, 0.05, 0.15])
def test_one_walker_under_two_ids_does_not_repel_themselves(apart):
    forecast = walked([[0, 0], [0, apart]], [[1.2, 0]] * 2).predict()
    alone = walked([[0, 0]], [[1.2, 0]]).predict().path[0]
    assert forecast.ids == (0, 1)
    assert forecast.path == pytest.approx(np.array([alone, alone + np.array([0, apart])]), abs=0.05)


def test_two_people_with_a_wall_between_them_are_no_companions():
    def groups(walls):
        return walked([[0, 0], [0, 0.8]], [[1, 0]] * 2, scene=Scene(walls=walls)).predict().groups

    assert groups([]).tolist() == [0, 0]
    assert groups([[-9, 0.4, 9, 0.4]]).tolist() == [0, 1]
