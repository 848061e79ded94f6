"""What a forecast makes of a tracker's headings, classes, sizes and covariances."""

import numpy as np
import pytest

from sfm_predictor import Config, InputError, Predictor
from support.walks import filmed


def first_sight_error(heading_of):
    """2 s ahead of the last twenty of eighty walkers, over that of standing still."""
    rng, predictor, errors = (
        np.random.default_rng(0),
        Predictor(Config(constants={"memory": 0})),
        [],
    )
    for person in range(80):
        angle, start = rng.uniform(-np.pi, np.pi), np.array([20.0 * person, 0])
        velocity, heading = 1.2 * np.array([np.cos(angle), np.sin(angle)]), heading_of(angle, rng)
        for t in np.arange(15) / 10:
            predictor.observe(4 * person + t, [person], [start + t * velocity], headings=[heading])
            if t == 0 and person >= 60:
                errors.append(
                    np.linalg.norm(predictor.predict().path[-1, 9] - start - 2 * velocity)
                )
    return np.mean(errors) / 2.4


def test_a_good_heading_shows_where_someone_goes_at_first_sight():
    assert first_sight_error(lambda angle, rng: rng.normal(angle, 0.15)) < 0.3


@pytest.mark.parametrize(
    "heading_of",
    [
        lambda angle, rng: rng.uniform(-np.pi, np.pi),
        lambda angle, rng: 0.0,
        lambda angle, rng: angle + np.pi * rng.integers(2),
        lambda angle, rng: angle + np.pi,
        lambda angle, rng: np.nan,
    ],
    ids=["noise", "constant", "either sign", "backward", "unknown"],
)
def test_a_heading_that_has_not_agreed_with_motion_is_not_believed(heading_of):
    assert first_sight_error(heading_of) == pytest.approx(1, abs=0.03)


def test_a_heading_does_not_move_someone_who_is_seen_to_stand():
    *_, (_, forecast) = filmed(lambda t: [0, 0], 2, headings=[1.0])
    assert np.abs(forecast.path).max() < 0.15


def test_each_person_has_a_kind_and_a_radius():
    predictor = Predictor()
    kinds, radii = [None, "pedestrian", "wheelchair", "cyclist"], [np.nan, np.nan, np.nan, 0.9]
    predictor.observe(
        0, range(4), 9 * np.eye(4, 2, 0) + [[0], [0], [0], [20]], kinds=kinds, radii=radii
    )
    forecast = predictor.predict()
    assert forecast.kinds == ("pedestrian", "pedestrian", "wheelchair", "cyclist")
    assert forecast.radii == pytest.approx([0.25, 0.25, 0.45, 0.9])


def test_risk_allows_for_the_radius():
    def risk(**more):
        *_, (_, forecast) = filmed(lambda t: [0, 0], 2, **more)
        return forecast.risk(np.tile([0.8, 0], (1, 3, 1)), 0.5)[0]

    assert risk() < 0.05 < 0.9 < risk(radii=[0.8])


def test_a_cyclist_keeps_their_speed_from_the_start():
    for t, forecast in filmed(lambda t: [5.5 * t, 0], 3, kinds=["cyclist"], since=0.3):
        assert forecast.path[0, 9] == pytest.approx([5.5 * (t + 2), 0], abs=1.5)


@pytest.mark.parametrize("name", ["headings", "kinds", "radii"])
def test_a_wrong_count_is_named(name):
    with pytest.raises(InputError, match=name):
        Predictor().observe(
            0, [1, 2], [[0, 0], [3, 0]], **{name: ["a"] if name == "kinds" else [1]}
        )


@pytest.mark.parametrize("angle", [0, 0.7, np.pi / 2])
def test_the_uncertainty_lies_along_the_axis_that_a_camera_is_vague_on(angle):
    axes = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    rng, declared = np.random.default_rng(1), axes @ np.diag([0.25, 0.02]) ** 2 @ axes.T
    *_, (_, forecast) = filmed(
        lambda t: axes @ rng.normal([5, t], [0.25, 0.02]), 3, noise=0, covariances=[declared]
    )
    depth, across = np.diag(axes.T @ forecast.covariances[0, 0, 0] @ axes)
    assert across < 0.4 * depth
