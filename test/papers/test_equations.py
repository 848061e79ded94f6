"""Each layer against values worked out by hand from the papers' equations."""

import numpy as np
import pytest

from sfm_predictor import Scene
from sfm_predictor.base.neighbours import find_neighbours
from sfm_predictor.base.vectors import as_points, as_vectors
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK
from sfm_predictor.papers import forces, herding
from sfm_predictor.papers.attractions import Attraction, attract
from sfm_predictor.papers.crowd import FORWARD, LEFT, RIGHT, crowd_at
from sfm_predictor.papers.engine import Engine
from sfm_predictor.papers.subgoals import candidate
from sfm_predictor.settings.presets import constants_for


def engine_of(model, positions, velocities, walls=(), **overrides):
    """Everyone prefers the velocity that they have."""
    constants, scene = constants_for(model, overrides), Scene(walls=walls)
    crowd = crowd_at(as_vectors(positions), constants)
    crowd["plan"] = crowd["velocity"] = as_vectors(velocities)
    crowd["speed"] = np.linalg.norm(velocities, axis=1)
    return Engine(crowd, constants, scene.wall_grid, scene.routes, 0.1)


def points(engine, field):
    return as_points(engine.crowd[field])


def everyone(engine):
    return find_neighbours(points(engine, "position"), engine.crowd["present"].copy(), 50)


def repulsion(model, other, attended=-1):
    engine = engine_of(model, [[0, 0], other], [[1, 0], [0, 0]])
    engine.crowd["target"][0] = attended
    forces.repel_people(engine.crowd, engine.crowd["mass"], everyone(engine), engine.constants)
    return points(engine, "acceleration")[0]


def wall_push(model, *walls):
    engine = engine_of(model, [[0, 0]], [[1, 0]], walls)
    forces.repel_walls(engine.crowd, engine.crowd["mass"], engine.walls, engine.constants)
    return points(engine, "acceleration")[0]


def at_angle(degrees, distance):
    return distance * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def test_driving_force_closes_63_percent_of_the_gap_in_the_relaxation_time():
    engine = engine_of("helbing", [[0, 0]], [[1.34, 0]])
    engine.crowd["velocity"] = 0
    engine.decide()
    for _ in range(50):
        engine.step(0.01, engine.crowd["plan"])
    assert points(engine, "velocity")[0] == pytest.approx([0.84704, 0], abs=1e-5)


@pytest.mark.parametrize(("degrees", "size"), [(0, 0.541341), (99, 0.541341), (101, 0.108268)])
def test_helbing_repulsion_is_a_fifth_from_behind(degrees, size):
    # 4 exp(-0.8 / 0.4)
    assert repulsion("helbing", at_angle(degrees, 0.8)) == pytest.approx(
        -at_angle(degrees, size), abs=1e-6
    )


def test_helbing_wall():
    # 3 exp(-0.3 / 0.2)
    assert wall_push("helbing", [-5, 0.3, 5, 0.3]) == pytest.approx([0, -0.669390], abs=1e-6)


@pytest.mark.parametrize(("exposure", "pull"), [(0, 1.103638), (5, 0.551819), (11, 0)])
def test_attraction_fades(exposure, pull):
    # 3 exp(-3 / 3) (1 - t / 10)
    crowd, clock = engine_of("helbing", [[0, 0]], [[1, 0]]).crowd, np.array([exposure], float)
    attract(crowd, Attraction(3j), clock, 0.1)
    assert crowd["acceleration"][0] == pytest.approx(1j * pull, abs=1e-6)
    assert clock == pytest.approx([exposure + 0.1])


@pytest.mark.parametrize(("degrees", "size"), [(0, 4.164162), (89, 4.164162), (91, 0)])
def test_an_sees_people_within_90_degrees(degrees, size):
    # 2000 exp((0.44 - 0.6) / 0.08) / 65
    assert repulsion("an", at_angle(degrees, 0.6)) == pytest.approx(
        -at_angle(degrees, size), abs=1e-5
    )


def test_ans_neighbourhood_is_a_square():
    assert repulsion("an", [1.99, 1.99]).any()
    assert not repulsion("an", [2.01, 0]).any()


def test_an_heeds_the_nearest_wall_within_30_degrees_and_half_a_metre():
    beside, ahead = [-5, 0.3, 5, 0.3], [0.38, -5, 0.38, 5]
    assert not wall_push("an", beside).any()
    assert not wall_push("an", [0.51, -5, 0.51, 5]).any()
    # 2000 exp((0.22 - 0.38) / 0.08) / 65
    assert wall_push("an", beside, ahead) == pytest.approx([-4.164162, 0], abs=1e-5)


def test_contact_and_friction_act_from_behind_and_beside():
    engine = engine_of(
        "an", [[0, 0], [-0.435, 0], [9, 0]], [[1, 0], [1, 0.1], [1, 0]], [[5, 0.215, 15, 0.215]]
    )
    forces.touch(engine.crowd, everyone(engine), engine.walls, engine.constants, 0.01)
    # 5 mm of overlap: 600 N of push, and 1200 N of friction for each m/s of sliding, on 65 kg.
    expected = [[9.230769, 1.846154], [-9.230769, -1.846154], [-18.461538, -9.230769]]
    assert points(engine, "acceleration") == pytest.approx(np.array(expected), abs=1e-5)


def test_tamura_table_one():
    table = {
        "warning_range": [8.88, 8.77, 8.88, 9.02, 9.00, 9.14],
        "warning_width": [1.04, 1.26, 0.73, 0.86, 0.58, 0.84],
        "avoid_ahead": [0.26, -0.98, 0.37, -0.08, 1.60, -0.34],
        "avoid_aside": [2.08, 2.52, 1.45, 1.72, 1.16, 1.68],
        "follow_distance": [2.08, 2.29, 2.00, 2.39, 1.52, 2.06],
        "forced_distance": [1.04, 1.15, 1.00, 1.19, 0.76, 1.03],
        "speed_min": [1.38, 1.34, 1.17, 1.45, 1.49, 1.21],
    }
    for name, values in table.items():
        assert getattr(constants_for("tamura", {}), name) == pytest.approx(
            np.mean(values), abs=5e-4
        )


@pytest.mark.parametrize(
    ("other", "velocity", "intention"),
    [
        ([8.9, 0], [-1, 0], AVOID),
        ([9.0, 0], [-1, 0], FREE_WALK),
        ([4, 0.88], [0, 0], AVOID),
        ([4, 0.89], [0, 0], FREE_WALK),
        ([-0.5, 0], [2, 0], FREE_WALK),
        ([4, 0], [1.01, 0], FOLLOW),
        ([4, 0], [0.99, 0], AVOID),
        ([4, 0], [2.5, 0], FOLLOW),
    ],
)
def test_tamura_intention(other, velocity, intention):
    engine = engine_of("tamura", [[0, 0], other], [[1.5, 0], velocity])
    engine.decide()
    assert engine.crowd["intention"][0] == intention


def test_tamura_subgoals_and_reduced_repulsion():
    engine = engine_of("tamura", [[0, 0], [5, 0.2]], [[1, 0], [-1, 0]])
    left = candidate(5 + 0.2j, LEFT, 1 + 0j, engine.walls, engine.constants)
    assert left[0] == pytest.approx(5.138 + 1.968j)
    engine.decide()
    # The nearer candidate is on the right, at (5.138, -1.568).
    assert points(engine, "steering")[0] + [1, 0] == pytest.approx([0.956453, -0.291888], abs=1e-5)
    assert repulsion("tamura", [0.8, 0], attended=1) == pytest.approx([-0.270671, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("thirds", "side", "behaviour"), [([], -1, AVOID), ([-1.6], 1, AVOID), ([-1.6, 2], 0, FOLLOW)]
)
def test_tamura_look_ahead_rejects_a_side_with_somebody_on_it(thirds, side, behaviour):
    positions = [[0, 0], [4, 0.2]] + [[6, y] for y in thirds]
    engine = engine_of("tamura", positions, [[2, 0]] + [[1, 0]] * (len(positions) - 1))
    engine.decide()
    assert engine.crowd[["intention", "side", "behaviour"]][0].item() == (AVOID, side, behaviour)


def test_frustration_is_ground_lost_to_one_leader():
    engine = engine_of("tamura", [[0, 0], [3, 0], [5, 0]], [[1.3, 0], [1, 0], [1.2, 0]])
    for _ in range(10):
        engine.decide()
    assert engine.crowd["frustration"][0] == pytest.approx(0.3)
    engine.crowd["present"][1] = False
    engine.decide()
    assert engine.crowd["frustration"][0] == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("degrees", "weight"), [(9, 2), (-11, 1), (59, 1), (61, 0.5), (99, 0.5), (180, 0.2)]
)
def test_nishida_weights_halve_at_the_social_distance(degrees, weight):
    assert herding.influence_weight(
        complex(*at_angle(degrees, 3.6)), 1 + 0j, constants_for("nishida", {})
    ) == pytest.approx(weight / 2)


@pytest.mark.parametrize("friend", [-1, 2])
def test_nishida_probability_among_three_destinations(friend):
    # Votes: 2 g(2.6) = 1.462117 for the second, and 0.5 g(3.6) = 0.25, times beta, for the third.
    engine = engine_of("nishida", [[0, 0], [2.6, 0], [0, 3.6], [500, 0]], [[1, 0]] * 4)
    engine.crowd["goal"][:] = [0, 1, 2, 0]
    confidence = np.tile([0.6, 0.3, 0.1], (4, 1))
    choices = herding.Choices(confidence, np.array([[friend], [-1], [-1], [-1]]))
    chances = herding.weigh_destinations(engine.crowd, choices, everyone(engine), engine.constants)
    votes = np.array([0, 1.462117, 0.25 * (10 if friend > 0 else 1)])
    assert chances[0] == pytest.approx((confidence[0] + votes / votes.sum()) / 2)
    assert chances[3] == pytest.approx(confidence[3])


def test_the_undecided_head_for_the_point_between():
    scene, constants = Scene(destinations={"a": [4, 6], "b": [4, 0]}), constants_for("nishida", {})
    crowd = crowd_at(np.zeros(1), constants)
    crowd["goal"], crowd["influence"] = 0, 1
    choices = herding.Choices(np.array([[0.51, 0.49]]), np.zeros((1, 0), int))
    Engine(crowd, constants, scene.wall_grid, scene.routes, 0.1, choices).decide()
    assert crowd["steering"][0] == pytest.approx(1.34 * (0.8 + 0.6j))


@pytest.mark.parametrize(
    ("counts", "excitement", "lane"),
    [
        ((9, 10, 8), 0.3, LEFT),
        ((7, 10, 8), 0.3, RIGHT),
        ((9, 10, 9), 0.3, FORWARD),
        ((0, 10, 0), 0.1, FORWARD),
    ],
)
def test_zainuddin_changes_lane_when_excited_and_a_fifth_is_gained(counts, excitement, lane):
    others = [
        [2.5 + 0.3 * k, y]
        for y, count in zip((-3, 0, 3), counts, strict=True)
        for k in range(count)
    ]
    engine = engine_of("zainuddin", [[0, 0], *others], [[1, 0]] * (1 + len(others)))
    engine.crowd["excitement"][0] = excitement
    engine.decide()
    assert engine.crowd["lane"][0] == lane


def test_zainuddin_preferred_velocity():
    engine = engine_of("zainuddin", [[0, 0], [-1, 0]], [[2, 0], [0, 1]])
    walker = engine.crowd[0]
    walker["velocity"], walker["excitement"], walker["independence"] = 1, 0.5, 0.25
    engine.decide()
    # (1 + 0.5) (2, 0) 0.25 + (0, 1) 0.75
    assert points(engine, "steering")[0] + [2, 0] == pytest.approx([0.75, 0.75])
