import numpy as np
import pytest

from sfm_predictor import InputError, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.routes import route
from sfm_predictor.scene.sliding import slide
from sfm_predictor.scene.walls import FAR, clearances, room_at
from support.walks import crossings


def test_clearance_is_the_exact_distance_to_a_line():
    scene = Scene(walls=[[0, 0, 4, 3]])
    assert clearances(scene.wall_grid, np.array([[0, 1.0], [7, 7]])) == pytest.approx([0.8, 5])


@pytest.mark.parametrize("seed", range(20))
def test_no_move_crosses_a_wall_however_they_are_tangled(seed):
    rng = np.random.default_rng(seed)
    scene = Scene(walls=rng.uniform(0, 6, (12, 4)))
    starts = rng.uniform(0, 6, (30, 2))
    for start in starts[clearances(scene.wall_grid, starts) > 0.1]:
        path, push = [start], rng.normal(0, 0.03, 2)
        for _ in range(200):
            path.append(slide.py_func(scene.wall_grid, *path[-1], *(push + rng.normal(0, 0.02, 2))))
        assert crossings(np.array(path), scene.walls) == 0


def test_a_route_goes_round_a_wall_and_not_into_a_closed_room():
    room = [[10, 0, 12, 0], [12, 0, 12, 2], [12, 2, 10, 2], [10, 2, 10, 0]]
    scene = Scene(walls=[[3, -9, 3, 4], *room], destinations={"behind": [6, 0], "shut": [11, 1]})
    distance, _, y = route(scene.routes, scene.wall_grid, 0, 0.0, 0.0)
    assert 10 < distance < 11.5
    assert 0.8 < y < 0.9  # 0.8 would graze the corner
    assert route(scene.routes, scene.wall_grid, 1, 0.0, 0.0)[0] == FAR


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("wals: []", "did you mean 'walls'"),
        ("walls: [[0, 1, 2]]", r"wall 1 .* \[x1, y1, x2, y2\]"),
        ("destinations: [[0, 1]]", "must be named"),
        ("destinations: {door: [1, x]}", "destination 'door'"),
        ("map: absent.yaml", "absent.yaml does not exist"),
        ("walls: [[0, 0, 50000, 0]]", "the limit is"),
    ],
)
def test_a_bad_scene_is_named_with_its_cause(tmp_path, text, complaint):
    (tmp_path / "scene.yaml").write_text(text)
    with pytest.raises(InputError, match=f"scene.yaml.*{complaint}"):
        Scene.load(tmp_path / "scene.yaml")


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_names_and_numbers_mean_what_they_say(tmp_path, encoding):
    text = "# Große Halle\ndestinations: {no: [010, 1e1], café: [0, -.5]}"
    (tmp_path / "scene.yaml").write_text(text, encoding)
    scene = Scene.load(tmp_path / "scene.yaml")
    assert scene.destination_names == ("no", "café")
    assert scene.destinations.tolist() == [[10, 10], [0, -0.5]]


def test_the_coarse_room_never_exceeds_the_distance_to_a_wall():
    rng = np.random.default_rng(0)
    blocks = np.kron(rng.random((12, 12)) < 0.1, np.ones((10, 10), bool))
    scene = Scene(
        walls=rng.uniform(0, 20, (8, 4)), map=OccupancyMap(blocks, 0.07, Pose2D(1, 2, 0.4))
    )
    walls, points = scene.wall_grid, rng.uniform(-15, 35, (20_000, 2))
    room = np.array([room_at.py_func(walls, x, y) for x, y in points])
    exact = clearances(walls, points)
    assert (room <= exact).all()
    assert (exact - room)[exact < 2].max() < 0.55
