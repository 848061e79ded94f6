"""On one floor people turn a corner. On another, with the same outer walls, they go straight on."""

from pathlib import Path

import numpy as np
import pytest

from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.scene import site_format
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.settings.config import Settings
from support.messages import grid, people
from support.walks import follow

CORNER = np.array([[0, 0], [8, 0], [8, 8]])
ORIGIN = np.array([-4, -4])


def hall():
    cells = np.zeros((160, 200))
    cells[[0, -1]] = cells[:, [0, -1]] = 100
    return cells


def offices():
    cells = hall()
    cells[70, :90] = cells[70:, 90] = cells[100:, 40] = cells[10:, 170] = 100
    return cells


def plan(cells, x=0.0, y=0.0, yaw=0.0):
    return FloorPlan.of(OccupancyMap(cells > 50, 0.1, Pose2D(x, y, yaw), cells < 0))


class Robot:
    def __init__(self, scene=None, **changes):
        settings = Settings(Config(**changes))
        self.forecaster = Forecaster(settings, scene, Intake("map", settings.inputs, 0))
        self.stamp, self.walkers = 1.0, 0

    def arrive(self, cells, shift=(0, 0)):
        self.forecaster.use_map(grid(cells, origin=ORIGIN + shift))
        return self

    def observe(self, stamp, ids, positions):
        message, intake = (
            people(stamp, dict(zip(ids, positions, strict=True)), "map"),
            self.forecaster.intake,
        )
        intake.add_people("/people", message.__msgtype__, message, round(stamp * 1e9))
        for frame in intake.ready(None):
            self.forecaster.observe(frame)

    def watch(self, corners, count=1):
        for _ in range(count):
            self.walkers += 1
            self.stamp = follow(self, str(self.walkers), corners, self.stamp + 3)
        return self

    def forecast(self, shift=(0, 0)):
        return self.watch(np.array([[0, 0], [6, 0]]) + shift).forecaster.report().forecast

    def expects_the_turn(self, shift=(0, 0)):
        return self.forecast(shift).path[0, -1, 1] - shift[1] > 1.5

    def save(self):
        placement = self.forecaster.placement
        assert placement.file.save(placement.unsaved(), placement.kept)
        placement.take_news()


def test_a_floors_memory_and_places_wait_for_the_robots_return():
    robot = Robot().arrive(offices()).watch(CORNER, 6)
    assert robot.expects_the_turn()
    assert robot.forecast().destination_names
    robot.arrive(hall())
    assert not robot.forecast().destination_names
    assert not robot.expects_the_turn()
    assert robot.arrive(offices()).expects_the_turn()


def test_every_floor_and_the_scenes_place_among_them_outlast_a_restart(tmp_path):
    def start():
        return Robot(Scene(destinations={"desk": [8, 9]}), site_memory=tmp_path / "site.npz")

    start().arrive(offices()).watch(CORNER, 6).arrive(hall()).watch([[0, 0], [12, 0]], 2).save()
    robot = start().arrive(hall())
    assert "desk" not in robot.forecast().destination_names
    assert not robot.expects_the_turn()
    assert robot.arrive(offices()).forecast().destination_names == ("desk",)
    assert robot.expects_the_turn()


def test_a_scenes_own_map_chooses_the_floor(tmp_path):
    def visit(cells, walks):
        scene = Scene(map=OccupancyMap(cells > 50, 0.1, Pose2D(*ORIGIN)))
        predictor = Predictor(Config(site_memory=tmp_path / "site.npz"), scene)
        for walker in range(walks):
            follow(predictor, walker, CORNER, 20 * walker)
        follow(predictor, 99, [[0, 0], [6, 0]], 500)
        assert predictor.save_site_memory()
        return predictor.predict().path[0, -1, 1] > 1.5

    assert [visit(offices(), 6), visit(hall(), 0), visit(offices(), 0)] == [True, False, True]


def test_memory_follows_a_map_that_grows_and_is_shifted():
    explored = offices()
    explored[:, 140:] = -1
    robot = Robot().arrive(explored).watch(CORNER, 6)
    assert robot.arrive(np.pad(offices(), 30, constant_values=-1), (-3, -3)).expects_the_turn()
    assert robot.arrive(offices(), (1.4, -1)).expects_the_turn((1.4, -1))
    (site,) = robot.forecaster.placement.building.sites
    assert np.linalg.norm(site.destinations()[0] - [9.4, 7], axis=1).min() < 0.5


def test_a_loop_closure_furniture_and_specks_are_the_same_floor():
    lived_in = offices()
    lived_in[30:36, 50:62] = lived_in[70, 20:30] = 100 - lived_in[70, 20]
    lived_in[120:126, 110:122] = 100
    lived_in[tuple(np.random.default_rng(0).integers(160, size=(2, 20)))] = 100
    assert plan(offices()).fit(plan(lived_in), search=False)
    assert plan(offices()).fit(plan(lived_in, 0.5, -0.8, 0.06), search=True)


@pytest.mark.parametrize("other", [plan(hall()), plan(offices()[::-1, ::-1]), plan(offices(), 100)])
def test_other_rooms_are_another_floor_whichever_came_first(other):
    for search in (False, True):
        assert not plan(offices()).fit(other, search)
        assert not other.fit(plan(offices()), search)


@pytest.mark.parametrize("mapped", [True, False])
def test_two_named_floors_with_one_plan_are_two_and_both_have_the_scene(tmp_path, mapped):
    def start(floor):
        scene = Scene(destinations={"desk": [3, -3]})
        robot = Robot(scene, site_memory=tmp_path / "site.npz", floor=floor)
        return robot.arrive(offices()) if mapped else robot

    def go_to(floor):
        robot.forecaster.configure(Settings(Config(floor=floor)))
        return robot.arrive(offices()) if mapped else robot

    robot = start("2").watch(CORNER, 6)
    assert not go_to("3").expects_the_turn()
    assert robot.forecast().destination_names == ("desk",)
    assert go_to("2").expects_the_turn()
    robot.save()
    assert [start(floor).expects_the_turn() for floor in "23"] == [True, False]


def test_merging_pairs_floors_by_their_maps_though_one_has_shifted(run, tmp_path):
    one, other, out = (tmp_path / f"{name}.npz" for name in ("one", "other", "out"))
    Robot(site_memory=one).arrive(offices()).watch(np.add(CORNER, [0, 3]), 8).save()
    robot, shift = Robot(site_memory=other), np.array([1.2, -1.0])
    robot.arrive(hall()).watch([[0, 0], [14, 0]]).arrive(offices(), shift)
    robot.watch(CORNER + shift, 6).save()
    assert (
        len(run("memory", "merge", one, other, "-o", out).out.split("\n\n")[0].split("map ")) == 4
    )
    assert Robot(site_memory=out).arrive(offices()).expects_the_turn()
    assert not Robot(site_memory=out).arrive(hall()).expects_the_turn()


def labels(path):
    """Each floor is told by how many walls its plan has."""
    floors = site_format.read(path).by_label()
    return {label: len(site.plan.walls) for label, site in floors.items()}


HALL, OFFICES = len(plan(hall()).walls), len(plan(offices()).walls)


def test_a_label_stays_with_its_floor_whoever_saves_and_is_never_given_again(run, tmp_path):
    file = tmp_path / "site.npz"
    robots = [Robot(site_memory=file).arrive(cells) for cells in (offices(), hall())]
    for robot in robots:
        robot.watch(CORNER).save()
    for robot in robots:
        robot.watch(CORNER).save()
        assert labels(file) == {"unnamed_1": OFFICES, "unnamed_2": HALL}
    run("memory", "forget", file, "--floor", "unnamed_2")
    for robot in robots:
        robot.save()
        assert labels(file) == {"unnamed_1": OFFICES}
    robots[1].watch(CORNER).save()
    assert labels(file) == {"unnamed_1": OFFICES, "unnamed_3": HALL}


def test_a_merge_keeps_the_labels_of_the_file_that_it_adds_to(run, tmp_path):
    brief, long = tmp_path / "brief.npz", tmp_path / "long.npz"
    Robot(site_memory=brief).arrive(hall()).watch(CORNER).save()
    Robot(site_memory=long).arrive(offices()).watch(CORNER, 3).save()
    run("memory", "merge", long, "-o", brief)
    assert labels(brief) == {"unnamed_1": HALL, "unnamed_2": OFFICES}


def test_an_earlier_releases_floors_keep_the_labels_that_it_showed(tmp_path):
    old = Path(__file__).parents[1] / "releases/second/site.npz"
    (file := tmp_path / "site.npz").write_bytes(old.read_bytes())
    first, second = (len(site.plan.walls) for site in site_format.read(old).sites)
    Robot(site_memory=file).arrive(offices(), (500, 0)).watch(CORNER + 500).save()
    assert labels(file) == {"unnamed_1": first, "unnamed_2": second, "unnamed_3": OFFICES}


def test_a_floor_that_is_forgotten_while_a_robot_is_elsewhere_is_new_on_its_return(run, tmp_path):
    robot = Robot(site_memory=(file := tmp_path / "site.npz")).arrive(offices()).watch(CORNER, 6)
    robot.save()
    robot.arrive(hall()).watch(CORNER, 6).save()
    run("memory", "forget", file, "--floor", "unnamed_1")
    robot.save()
    assert robot.expects_the_turn()
    assert not robot.arrive(offices()).expects_the_turn()
    assert not robot.forecast().destination_names
