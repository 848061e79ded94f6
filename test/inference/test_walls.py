import numpy as np
import pytest

from sfm_predictor import Config, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.occupancy import OccupancyMap
from support.walks import box, crossings, filmed, walked


def approaching(scene, **changes):
    return walked([[0, 0]], [[1.3, 0]], scene=scene, config=Config(**changes)).predict()


def sides(paths, x):
    """Where each path that gets past `x` crosses it."""
    return np.array([np.interp(x, *path.T) for path in paths if path[-1, 0] > x])


@pytest.mark.parametrize("width", [0.3, 1, 2])
@pytest.mark.parametrize("aside", [0, 0.1, -0.1])
def test_the_best_path_takes_one_side_of_a_pillar_and_the_modes_both(width, aside):
    walls = box(3, aside - width / 2, width, width)
    forecast = approaching(Scene(walls=walls))
    assert forecast.path[0, -1, 0] > 3 + width
    assert sides(forecast.path, 3)[0] * aside <= 0
    passing = sides(forecast.modes[0], 3) - aside
    assert passing.max() > width / 2 + 0.15
    assert passing.min() < -width / 2 - 0.15
    assert not any(crossings(path, walls) for path in [*forecast.path, *forecast.modes[0]])


@pytest.mark.parametrize("ahead", [0.4, 1, 3])
def test_a_speck_in_a_map_costs_a_sidestep(ahead):
    occupied = np.zeros((100, 200), bool)
    occupied[[0, -1]] = occupied[50, round((1 + ahead) / 0.05)] = True
    path = approaching(Scene(map=OccupancyMap(occupied, 0.05, Pose2D(-1, -2.525)))).path[0]
    assert path[-1, 0] > approaching(None).path[0, -1, 0] - 0.5
    assert 0.12 < abs(sides([path], ahead)[0]) < 0.6


def test_nobody_takes_the_side_that_a_wall_closes():
    forecast = approaching(Scene(walls=[*box(2, -0.4, 0.6, 0.6), [-9, 0.45, 9, 0.45]]))
    assert len(passing := sides([*forecast.path, *forecast.modes[0]], 2.3)) > 5
    assert passing.max() < -0.5


def test_a_long_wall_and_the_room_round_a_person_are_not_walked_round():
    for walls in ([[2, -9, 2, 9]], box(-1, -1.5, 3, 3)):
        assert approaching(Scene(walls=walls)).path[0, -1] == pytest.approx([1.8, 0], abs=0.3)


@pytest.mark.parametrize("speed", [0.8, 3])
def test_someone_hidden_stays_on_their_side_of_a_wall(speed):
    scene = Scene(walls=[[0.5, -20, 0.5, 20]])
    forecasts = filmed(lambda t: [[speed * (t - 3), 0]] * (t <= 3), 4.4, scene=scene, since=3)
    assert all(one.ids and one.modes[..., 0].max() < 0.5 for _, one in forecasts)
    assert forecasts[-1][1].positions[0, 0] == pytest.approx(0.4, abs=0.05)
