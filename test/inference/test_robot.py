"""What people intend toward the robot, and the limit at it."""

import numpy as np
import pytest

from sfm_predictor import Config, Predictor, Scene
from support.walks import crossings, walked

ONCOMING = np.array([[0, 4, -0.1], [5, 0, -0.1]])
FINE = Config(step=0.05)


def walker(**settings):
    return walked([[0, 0]], [[1.2, 0]], **settings)


def clearance(path, times, plan):
    robot = np.column_stack([np.interp(times, plan[:, 0], axis) for axis in plan.T[1:]])
    return np.linalg.norm(path - robot, axis=-1).min(axis=-1)


@pytest.mark.parametrize(("aside", "side"), [(-0.3, "left"), (0.3, "right")])
def test_someone_on_course_avoids_the_robot_on_their_own_side(aside, side):
    forecast = walker().predict([[0, 4, aside], [5, 0, aside]])
    assert forecast.attends_to == ("robot",)
    assert forecast.explanations() == [f"avoids robot, on the {side}"]
    assert forecast.path[0, 9, 1] * np.sign(aside) < -0.1


def test_the_modes_pass_on_both_sides_and_the_last_does_not_give_way():
    predictor = walker()
    told, untold = predictor.predict(ONCOMING), predictor.predict()
    assert {"pass left", "pass right"} <= set(told.mode_names[0])
    assert told.mode_names[0][-1] == "keep on"
    assert told.modes[0, -1] == pytest.approx(untold.path[0])
    assert told.weights[0, -1] > 0.05
    assert told.weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("radius", [0.2, 0.3, 0.8])
@pytest.mark.parametrize(
    ("velocity", "plan"),
    [
        ([1.2, 0], [[0, 3, 0], [5, 3, 0]]),
        ([1.2, 0], [[0, 1.2, 0], [5, 1.2, 0]]),
        ([1.2, 0], [[0, 5, 0], [5, 0, 0]]),
        ([1.2, 0], [[0, 2.4, -2], [5, 2.4, 3]]),
        ([0.5, 0], [[0, -2, 0], [5, 6, 0]]),
        ([0, 0], [[0, 2, 0], [5, -3, 0]]),
        ([4, 0], [[0, 9, 0], [5, 9, 0]]),
    ],
    ids=["parked", "close", "head-on", "crossing", "overtaking", "standing", "running"],
)
def test_no_best_path_goes_through_the_robot(velocity, plan, radius):
    config, plan = Config(step=0.05, robot_radius=radius), np.array(plan, float)
    forecast = walked([[0, 0]], [velocity], config=config).predict(plan)
    assert clearance(forecast.path[0], forecast.times, plan) > radius + 0.15
    assert np.linalg.norm(forecast.velocities[0], axis=1).max() < 2 + np.hypot(*velocity)


def test_making_way_does_not_lead_through_a_wall():
    walls = [[-9, 0.45, 20, 0.45], [-9, -1.5, 20, -1.5]]
    forecast = walker(scene=Scene(walls=walls), config=FINE).predict(ONCOMING)
    assert not crossings(forecast.path[0], walls)


def test_the_reaction_scales_the_effect():
    plan = [[0, 4, -0.5], [5, 0, -0.5]]
    alone = walker().predict().path
    none, usual, strong = (
        np.abs(walker(config=Config(robot_reaction=one)).predict(plan).path - alone).max()
        for one in (0, 0.5, 1.5)
    )
    assert 0 == none < usual < strong / 1.5


@pytest.mark.parametrize(
    ("place", "walls"), [([20, 0], []), ([3, 1], [[-9, 0.6, 20, 0.6]])], ids=["far", "walled off"]
)
def test_a_robot_that_cannot_matter_changes_nothing(place, walls):
    predictor = walker(scene=Scene(walls=walls))
    told, untold = predictor.predict([[0, *place]]), predictor.predict()
    assert told.path == pytest.approx(untold.path)
    assert told.weights == pytest.approx(untold.weights)
    assert told.attends_to == (None,)


def test_a_large_robot_is_made_way_for_from_further_off():
    plan, large = [[0, 4, -2.1], [5, 0, -2.1]], Config(robot_radius=1.8)
    assert walker().predict(plan).attends_to == (None,)
    assert walker(config=large).predict(plan).mode_names[0][-1] == "keep on"


def test_a_passer_by_is_not_drawn_to_a_robot_that_drives_alongside():
    predictor = walker()
    assert predictor.predict([[0, -1, 3], [3, 1.4, 3]]).path == pytest.approx(
        predictor.predict().path
    )


@pytest.mark.parametrize("speed", [0, 0.3])
def test_those_who_leave_a_moving_robots_range_teach_no_destination(speed):
    predictor = Predictor()
    for t in np.arange(0, 200, 0.2):
        predictor.observe(t, [int(t // 8)], [[1.2 * (t % 8), 2]])
        forecast = predictor.predict([[0, 0.3 * np.sin(t * speed / 0.3), 0]])
    assert bool(len(forecast.destinations)) == (not speed)


@pytest.mark.parametrize("plan", [[[0, 5, 0.6]], [[0, 4, -4], [5, 4, 2]]])
def test_a_follower_who_keeps_clear_of_the_robot_is_not_said_to_follow_it(plan):
    forecast = walked([[0, 0], [1.5, 0]], [[1.2, 0], [1.1, 0]]).predict(plan)
    assert forecast.explanations()[0] == "follows 1"
    assert clearance(forecast.path[0], forecast.times, np.array(plan, float)) > 0.45
