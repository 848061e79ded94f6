"""A wall runs along x = 6. Where people are seen to walk through it, it gives way."""

import numpy as np
import pytest

from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.occupancy import OccupancyMap
from support.walks import follow

THROUGH = np.array([[0, 0], [10, 0]])


def walled(thickness=0.0, **more):
    """A segment, or a map if it has a thickness."""
    if not thickness:
        return Scene(walls=[[6, -10, 6, 10]], **more)
    occupied = np.zeros((400, 200), bool)
    occupied[:, 120 : 120 + round(thickness / 0.05)] = True
    return Scene(map=OccupancyMap(occupied, 0.05, Pose2D(0, -10)), **more)


def watch(predictor, walks, speed=1.2, rate=10, noise=0.03):
    rng = np.random.default_rng(0)

    class Noisy:
        def observe(self, stamp, ids, positions):
            predictor.observe(stamp, ids, rng.normal(positions, noise))

    for n, corners in enumerate(walks):
        follow(Noisy(), n, corners, 60 * n, speed, rate)
    return predictor


def forecast_at_the_wall(predictor, y=0.0, speed=1.2, rate=10):
    """Where someone who is 1 s from the wall will be in 3 s."""
    follow(predictor, "next", [[0, y], [6 - speed, y]], 9000 + 100 * y, speed, rate)
    return predictor.predict().path[0, 14]


@pytest.mark.parametrize("thickness", [0, 0.05, 0.4])
@pytest.mark.parametrize(
    ("width", "speed", "rate"), [(0.9, 1.2, 10), (0.7, 0.5, 2.5), (2.0, 1.9, 30), (0.9, 1.2, 1.5)]
)
def test_a_door_that_was_shut_in_the_map_opens_and_the_wall_beside_it_holds(
    thickness, width, speed, rate
):
    asides = np.linspace(-1, 1, 6) * (width / 2 - 0.3)
    walks = [np.add(THROUGH, [0, aside]) for aside in asides]
    predictor = watch(Predictor(scene=walled(thickness)), walks, speed, rate)
    expected = pytest.approx([6 + 2 * speed, 0], abs=0.6)
    assert forecast_at_the_wall(predictor, 0, speed, rate) == expected
    assert forecast_at_the_wall(predictor, 6)[0] < 6


def test_a_door_opens_to_those_who_turn_into_it_and_routes_lead_through():
    scene = walled(0.1, destinations={"office": [9, 0], "hall": [5, 9]})
    predictor = watch(Predictor(scene=scene), [[[5, -6], [5, -0.5], [5.5, 0], [9, 0]]] * 6)
    assert forecast_at_the_wall(predictor)[0] > 7.5
    assert predictor.predict().likely_destinations()[0] == "office"


def test_the_door_outlasts_a_restart_and_the_shared_scene_keeps_its_wall(tmp_path):
    scene, config = walled(), Config(site_memory=tmp_path / "site.npz")
    assert watch(Predictor(config, scene), [THROUGH] * 4).save_site_memory()
    restarted = watch(Predictor(config, scene), [[[0, 5], [3, 5]]])
    assert forecast_at_the_wall(restarted)[0] > 7.5
    assert forecast_at_the_wall(Predictor(scene=scene))[0] < 6


@pytest.mark.parametrize("thickness", [0, 0.1])
@pytest.mark.parametrize(
    ("walks", "noise"),
    [
        ([THROUGH], 0.03),
        ([[[0, 0], [10, 0], [0, 0], [10, 0], [0, 0], [10, 0]]], 0.03),
        ([[[5.75, -5], [5.75, 5]]] * 20, 0.15),
        ([[[3, -5], [6.05, -2], [6.05, 2], [3, 5]]] * 20, 0.05),
        ([[[2, 0], [6.1, 0], [2, 0.5]]] * 20, 0.05),
    ],
    ids=["a stray", "one, again and again", "noise", "lost, along it", "lost, up to it"],
)
def test_a_wall_holds_against_what_is_no_door(thickness, walks, noise):
    predictor = watch(Predictor(scene=walled(thickness)), walks, noise=noise)
    assert predictor._pipeline._openings.opened is None
    assert forecast_at_the_wall(predictor)[0] < 6


@pytest.mark.parametrize("apart", [0.7, 1.0, 1.6])
def test_a_wall_holds_against_ids_that_swap_across_it(apart):
    predictor = Predictor(scene=walled())
    for pair in range(10):
        for t in np.arange(80) / 10:
            ids = [2 * pair, 2 * pair + 1][:: 1 if t < 4 else -1]
            places = [[6 + side * apart / 2, 1.2 * (t - 4)] for side in (-1, 1)]
            predictor.observe(20 * pair + t, ids, places)
    assert forecast_at_the_wall(predictor)[0] < 6


@pytest.mark.parametrize("walls", [[], [[6, -10, 6, 5]]], ids=["none", "shorter"])
def test_a_newer_map_takes_the_place_of_an_opened_one_and_has_the_door(walls):
    predictor = watch(Predictor(scene=walled()), [THROUGH] * 4)
    predictor._pipeline.scene = Scene(walls=walls)  # as the node does with a live map
    follow(predictor, "meanwhile", [[0, -5], [0, 5]], 1000)
    assert forecast_at_the_wall(predictor)[0] > 7.5
    assert forecast_at_the_wall(predictor, 8)[0] > 7.5
