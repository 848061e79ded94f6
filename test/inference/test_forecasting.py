"""What `full` infers, through the public API."""

import dataclasses

import numpy as np
import pytest

from benchmarks.held_out import file_of
from benchmarks.public_data import load
from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.evaluation.metrics import evaluate
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.tracking.observation import Observation
from support.walks import follow, walked

CORNER = [[0, 0], [8, 0], [8, 8]]


def test_no_forecast_uses_anything_after_its_stamp(run, tmp_path):
    rng = np.random.default_rng(0)
    walks = rng.normal(0.2, 0.1, (120, 6, 2)).cumsum(axis=0) % 12
    outputs = []
    for future in (walks[80:], walks[80:] * -1, walks[:0]):
        rows = [
            f"{0.4 * k:.1f},{n},{x},{y}"
            for k, frame in enumerate([*walks[:80], *future])
            for n, (x, y) in enumerate(frame)
        ]
        (tmp_path / "walks.csv").write_text("\n".join(["t,id,x,y", *rows]))
        outputs.append(run("replay", tmp_path / "walks.csv").out)
    assert outputs[0] != outputs[1]
    assert outputs[0].startswith(outputs[2])
    assert outputs[1].startswith(outputs[2])


def test_noise_is_averaged_and_a_clean_turn_is_not():
    rng, errors = np.random.default_rng(0), []
    for _ in range(20):
        pair = Predictor(), Predictor(Config(model="constant_velocity"))
        for tick in range(31):
            seen = rng.normal([[tick / 10, 0]], 0.1)
            for predictor in pair:
                predictor.observe(tick / 10, [1], seen)
        errors.append([np.linalg.norm(one.predict().path[0, 9] - [5, 0]) for one in pair])
    averaged, last_stride = np.mean(errors, axis=0)
    assert averaged < 0.7 * last_stride
    predictor = Predictor()
    follow(predictor, 1, [[0, 0], [5, 0], [5, 1.4]])
    assert predictor.predict().velocities[0, 0] == pytest.approx([0, 1.2], abs=0.3)


def test_a_trackers_velocity_serves_from_the_first_frame_and_a_wild_one_is_ignored():
    predictor = Predictor()
    predictor.observe(0, [1], [[0, 0]], velocities=[[0, 1.2]])
    assert predictor.predict().path[0, 4] == pytest.approx([0, 1.2], abs=0.2)
    for tick in range(1, 30):
        predictor.observe(tick / 10, [1], [[0, 0.12 * tick]], velocities=[[3, 0]])
    assert predictor.predict().path[0, 4] == pytest.approx([0, 4.68], abs=0.1)


def test_a_trackers_covariance_widens_a_young_forecast():
    def spread(variance):
        predictor = Predictor()
        predictor.observe(0, [1], [[0, 0]], velocities=[[1, 0]], covariances=[variance * np.eye(2)])
        forecast = predictor.predict()
        return forecast.weights[0] @ np.trace(forecast.covariances[0, :, 1], axis1=1, axis2=2)

    assert spread(0.1**2) > 1.2 * spread(0.005**2)


def test_companions_are_a_group_and_stay_side_by_side():
    forecast = walked([[0, 0], [0, 0.6], [0, 6]], [[1.2, 0], [1.2, 0], [-1.2, 0]]).predict()
    assert forecast.groups[0] == forecast.groups[1] != forecast.groups[2]
    assert np.linalg.norm(forecast.path[0] - forecast.path[1], axis=1) == pytest.approx(
        0.6, abs=0.1
    )


def test_the_belief_follows_routes_round_walls_and_changes():
    walls = [[6, -20, 6, 4], [6, 6, 6, 20]]
    scene = Scene(walls=walls, destinations={"through": [9, -3], "south": [3, -12]})
    predictor = Predictor(scene=scene)
    stamp = follow(predictor, 1, [[-3, -1], [3, 3]])
    forecast = predictor.predict()
    assert forecast.destination_probabilities[0, 0] > 0.6
    assert forecast.path[0, -1, 0] > 6
    stamp = follow(predictor, 1, [[3, 3], [3, -1]], stamp)
    assert predictor.predict().likely_destinations() == ["south"]
    follow(predictor, 1, [[3, -1], [-3, 1]], stamp)
    assert predictor.predict().likely_destinations() == [""]


def test_a_newcomer_is_swayed_by_the_crowd():
    def chance_of_east(herding):
        scene = Scene(destinations={"east": [20, 0], "west": [-20, 0]})
        predictor = walked(
            [[2, 0], [2, 1]],
            [[1, 0]] * 2,
            config=Config(constants={"herding": herding}),
            scene=scene,
        )
        predictor.observe(103.1, [0, 1, 9], [[2.1, 0], [2.1, 1], [0, 0]])
        return predictor.predict().destination_probabilities[2, 0]

    assert chance_of_east(1) > chance_of_east(0) + 0.02


def taught(config=None, people=8):
    predictor, stamp = Predictor(config), 0
    for person in range(people):
        stamp = follow(predictor, person, np.add(CORNER, 0.03 * person), stamp + 5)
    return predictor, stamp + 5


def turn_foreseen(predictor, stamp):
    follow(predictor, 99, [[0, 0], [6, 0]], stamp)
    return predictor.predict().path[-1, -1, 1] > 2


def test_the_site_teaches_a_corner_and_its_exit():
    predictor, stamp = taught()
    assert turn_foreseen(predictor, stamp)
    forecast = predictor.predict()
    assert forecast.destinations[forecast.destination_probabilities[0].argmax()] == pytest.approx(
        [8, 8], abs=0.8
    )
    assert not turn_foreseen(*taught(Config(constants={"memory": 0})))


def test_old_habits_are_forgotten():
    predictor, stamp = taught(people=30)
    for person in range(100, 160):
        stamp = follow(predictor, person, [[0, 0], [16, 0]], stamp + 2, rate=2.5)
    assert not turn_foreseen(predictor, stamp + 5)


def test_the_edge_of_a_moving_sensors_range_is_no_destination():
    # With no word of the sensor's motion, it takes one round to see people walk through.
    predictor, most = Predictor(), 0
    for tick in range(1500):
        t = 0.4 * tick
        sensor = 30 * np.sin(t / 40)
        xs = {n: 1.2 * (t - 3 * n) - 60 for n in range(200)}
        seen = {n: [x, n % 3 * 0.4] for n, x in xs.items() if abs(x - sensor) < 8}
        predictor.observe(t, list(seen), list(seen.values()))
        inner = (
            np.abs(predictor.predict().destinations[:, 0]) < 15
            if tick % 20 == 0 and t > 270
            else []
        )
        most = max(most, np.sum(inner))
    assert most == 0


def test_memory_survives_a_restart(tmp_path):
    config = Config(site_memory=tmp_path / "site.npz")
    assert taught(config)[0].save_site_memory()
    assert turn_foreseen(Predictor(config), 0)


def rewritten(path, **changes):
    with np.load(path) as archive:
        contents = dict(archive) | changes
    np.savez(path, **contents)


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"\x3f", b"\x40")), "damaged"),
        (lambda path: path.write_text("a thesis"), "damaged"),
        (lambda path: rewritten(path, places=np.array([object()])), "damaged"),
        (lambda path: rewritten(path, floors=2), "damaged"),
        (lambda path: rewritten(path, plan=[[7]], plan_grid=[1, 0, 0, 0]), "damaged"),
        (lambda path: rewritten(path, version=99), "newer release"),
        (lambda path: rewritten(path, frame="hall"), "frame 'hall', not 'map'"),
    ],
)
def test_an_unusable_memory_is_reported_and_never_overwritten(tmp_path, caplog, spoil, complaint):
    path = tmp_path / "site.npz"
    taught(Config(site_memory=path), 2)[0].save_site_memory()
    spoil(path)
    spoiled = path.read_bytes()
    predictor = Predictor(Config(site_memory=path), Scene())
    follow(predictor, 1, CORNER)
    assert complaint in caplog.text
    assert not predictor.save_site_memory()
    assert path.read_bytes() == spoiled


@pytest.mark.parametrize("wander", [0.08, 0.5])
def test_the_spread_comes_to_match_a_site_that_it_was_not_fitted_on(wander):
    rng, frames = np.random.default_rng(0), []
    velocities = np.array([1.2, 0]) + rng.normal(0, wander, (40, 1, 6, 2)).repeat(12, axis=1)
    paths = (0.4 * velocities.reshape(-1, 6, 2)).cumsum(axis=0) + np.outer(range(6), [0, 50])
    frames = [(Observation.of(0.4 * k, range(6), at), Pose2D()) for k, at in enumerate(paths)]

    def miss(audit):
        config = Config(modes=20, constants={"audit": audit})
        return abs(
            evaluate(Recorded.of("", None, frames), config, Protocol(start=80)).summary()[
                "inside_90"
            ]
            - 0.9
        )

    assert miss(1) < 0.6 * miss(0)


def test_accuracy_on_a_scene_that_was_not_fitted(data):
    config = dataclasses.replace(Config.load(file_of("zara1")), step=0.4, modes=20)
    figures = evaluate(load(data, "zara1"), config, Protocol()).summary()
    assert (figures["samples"], round(figures["cv_ade"], 3)) == (2356, 0.427)  # as published
    assert figures["ade"] < 0.39
    assert figures["min_ade"] < 0.18
    assert 0.85 < figures["inside_90"] < 0.95
