import numpy as np
import pytest
from PIL import Image

from sfm_predictor import InputError, Scene
from sfm_predictor.scene.walls import clearances
from support.walks import walked

META = "image: map.png\nresolution: 0.5\norigin: [10, 20, {yaw}]\n"
META += "occupied_thresh: 0.65\nfree_thresh: 0.2\n"


def scene_of(tmp_path, pixels, more="", yaw=0):
    Image.fromarray(pixels).save(tmp_path / "map.png")
    (tmp_path / "map.yaml").write_text(META.format(yaw=yaw) + more)
    return Scene.load(tmp_path / "map.yaml")


@pytest.mark.parametrize(
    ("more", "occupied"),
    [
        ("", [1, 1, 0, 0, 0]),
        ("mode: scale", [1, 1, 0, 0, 0]),
        ("negate: 1", [0, 0, 0, 1, 1]),
        ("negate: true", [0, 0, 0, 1, 1]),
        ("mode: raw\nnegate: 1", [0, 1, 1, 0, 0]),
    ],
)
def test_modes(tmp_path, more, occupied):
    assert scene_of(tmp_path, np.uint8([[0, 80, 100, 205, 255]]), more).map.occupied.tolist() == [
        occupied
    ]


def test_colour_transparency_and_sixteen_bits(tmp_path):
    assert scene_of(tmp_path, np.uint8([[[9, 0, 0, 255], [0, 0, 0, 9]]])).map.occupied.tolist() == [
        [1, 0]
    ]
    assert scene_of(tmp_path, np.uint16([[3000, 60000]])).map.occupied.tolist() == [[1, 0]]


@pytest.mark.parametrize(("yaw", "centre"), [(0, [10.25, 20.75]), (np.pi / 2, [9.25, 20.25])])
def test_the_top_left_pixel_lands_where_nav2s_rule_puts_it(tmp_path, yaw, centre):
    scene = scene_of(tmp_path, np.uint8([[0, 255], [255, 255]]), yaw=yaw)
    points = np.array([centre, np.add(centre, [1, 0]), np.add(centre, [0, -1])])
    assert clearances(scene.wall_grid, points) == pytest.approx([0, 0.75, 0.75], abs=0.06)


def test_a_person_seen_inside_a_wall_walks_on(tmp_path):
    scene = scene_of(tmp_path, np.zeros((40, 40), np.uint8))
    assert walked([[15, 25]], [[1, 0]], scene=scene).predict().path[0, 9] == pytest.approx(
        [17, 25], abs=0.2
    )


def test_a_vast_map_is_refused_from_its_header(tmp_path):
    (tmp_path / "map.png").write_bytes(b"P5 90000 90000 255\n")
    (tmp_path / "map.yaml").write_text(META.format(yaw=0))
    with pytest.raises(InputError, match="more than 150,000,000 pixels"):
        Scene.load(tmp_path / "map.yaml")


def test_real_maps(data):
    paths = list((data / "maps").rglob("*.yaml"))
    assert len(paths) == 6
    for path in paths:
        scene = Scene.load(path)
        rows, columns = np.nonzero(scene.map.occupied)
        centres = scene.map.origin.apply(
            (np.column_stack([columns, rows]) + 0.5) * scene.map.resolution
        )
        assert (clearances(scene.wall_grid, centres) < 0.02).all()
