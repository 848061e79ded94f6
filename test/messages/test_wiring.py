"""A miswired tracker is read right, or its user is told what to do."""

import functools

import numpy as np
import pytest

from sfm_predictor.messages.faults import Faults
from support import wiring
from support.messages import boxed, boxes, people, pose_array, tf, write_bag
from support.walks import rows_of
from support.wiring import START, events, from_the_robot, walker


@pytest.fixture
def replay(run, tmp_path):
    """Gives the errors 2 s ahead in each frame after the third second, and what was said."""

    def play(listed, *flags):
        printed = run(
            "replay", write_bag(tmp_path / "a.mcap", listed), "--topic", "/people", *flags
        )
        errors = [
            np.linalg.norm([float(row["x"]), float(row["y"])] - walker(t + 2)[:2])
            for row in rows_of(printed.out)
            if row["ahead"] == "2" and (t := float(row["t"]) - START) > 2.99
        ]
        return np.array(errors), printed.err

    return play


def without_transforms(stamp, t):
    return []


def lidar_odometry(stamp, t):
    return [tf(stamp, "camera_init", "body", 0.4 * t)]


def nuscenes(stamp, t):
    seen = boxed("human.pedestrian.adult", walker(t)), boxed("vehicle.car", [9, 9, 0])
    return boxes(*seen, seconds=stamp)


def named_by(name):
    return events(functools.partial(wiring.skeleton, name=name))


READ_RIGHT = {
    "healthy": (lambda: events(from_the_robot), ""),
    "an optical frame": (
        lambda: events(
            functools.partial(wiring.in_a_camera, frame="oak_rgb_optical_frame"),
            transforms=without_transforms,
        ),
        "forecasts are in 'oak_rgb_frame'",
    ),
    "overflowing stamps": (lambda: events(wiring.overflowing), "nanosec overflows"),
    "zeros": (lambda: events(wiring.with_zeros), "taken to mean not seen"),
    "depth that flips to the wall": (
        lambda: events(lambda stamp, t: from_the_robot(stamp, t, 1 + 0.9 * (3.5 < t < 4))),
        "",
    ),
    "a class that flickers": (lambda: events(wiring.flickering), "leaving out chair"),
    "dotted classes": (lambda: events(nuscenes), "leaving out vehicle.car"),
    "joints by id": (lambda: named_by(lambda k: {"id": 300 + k}), ""),
    "joints by namespace": (lambda: named_by(lambda k: {"ns": "body_3", "id": k}), ""),
    "joints in a list": (lambda: events(wiring.joint_list), ""),
    "two parents": (
        lambda: events(from_the_robot, transforms=wiring.two_parents),
        "'base_link' has two parents, 'odom' and 'map'",
    ),
    "two odometries": (
        lambda: events(from_the_robot, transforms=wiring.two_odometries),
        "two nodes publish 'odom' to 'base_link'",
    ),
    "a slow mount": (
        lambda: events(
            functools.partial(from_the_robot, frame="laser"), transforms=wiring.slow_mount
        ),
        "",
    ),
    "lidar odometry": (
        lambda: events(functools.partial(from_the_robot, frame="body"), transforms=lidar_odometry),
        "forecasting in 'camera_init'",
    ),
}


@pytest.mark.parametrize("fault", READ_RIGHT)
def test_one_person_is_forecast_in_every_frame_and_it_is_said_once(replay, fault):
    listed, words = READ_RIGHT[fault]
    errors, said = replay(listed())
    assert len(errors) == pytest.approx(45, abs=1)
    assert errors.max() < (0.4 if fault == "two odometries" else 0.3)  # until one is chosen
    lines = [line for line in said.splitlines() if not line.startswith(("dropped:", "compiling"))]
    assert [words in line for line in lines] == [True] * bool(words)


@pytest.mark.parametrize("period", [0.2, 0.5, 1.0])
def test_a_result_that_is_sent_again_is_read_once(replay, period):
    def on_a_timer(stamp, t):
        return pose_array(stamp, [walker((t + 1e-6) // period * period)])

    errors, said = replay(events(on_a_timer, rate=20, seconds=12), "--start", "6")
    assert len(errors) == pytest.approx(6 / period, abs=1)
    assert errors.max() < 0.3
    assert said.count("sends each result again") == 1


def test_a_simulated_person_may_stand_exactly_still_and_on_the_origin(run, tmp_path):
    def halting(stamp, t):
        return people(stamp, {"ada": [max(3 - t, 0), 0]})

    printed = run("tracks", write_bag(tmp_path / "a.mcap", events(halting, transforms=None)))
    assert len(rows_of(printed.out)) == 90
    assert not printed.err


def test_someone_who_really_is_behind_another_is_kept(run, tmp_path):
    def in_line(stamp, t):
        return pose_array(stamp, [[2, 0, 1]] * int(t < 3) + [[4, 0, 2]] * int(t > 1), "base_link")

    printed = run("tracks", write_bag(tmp_path / "a.mcap", events(in_line)))
    assert (len(rows_of(printed.out)), printed.err) == (45 + 74, "")


@pytest.mark.parametrize("scale", [1000, 100, 0.001])
def test_a_wrong_unit_is_named_with_its_cure(replay, scale):
    listed = events(functools.partial(from_the_robot, scale=scale))
    assert f"set input_scale to {1 / scale:g}" in replay(listed)[1]
    errors, said = replay(listed, "-p", f"input_scale:={1 / scale}")
    assert (errors.max() < 0.3, said) == (True, "")


def test_depth_along_z_is_named_when_the_frames_name_does_not_tell(replay):
    def walking_away(stamp, t):
        return pose_array(stamp, [[0.4, 0.2, 1 + t]], "camera")

    assert (
        "the floor is not x and y" in replay(events(walking_away, transforms=without_transforms))[1]
    )


def test_a_utm_frame_is_no_wrong_unit(replay):
    listed = events(lambda stamp, t: pose_array(stamp, [np.add(walker(t), [5e5, 5.4e6, 0])]))
    assert replay(listed)[1] == ""


def test_it_is_said_when_most_people_are_dropped(replay):
    assert "as parts of the robot" in replay(events(from_the_robot), "-p", "robot_radius:=5")[1]
    assert "than min_confidence" in replay(events(nuscenes), "-p", "min_confidence:=0.95")[1]
    assert "repeats of one message" in replay(events(lambda *_: from_the_robot(START, 0)))[1]


def test_each_topics_refusal_is_logged(caplog):
    faults = Faults()
    for topic in ("/laser", "/camera", "/laser"):
        with faults.guarding(topic):
            raise ValueError("too short")
    assert [text.partition(":")[0] for text in caplog.messages] == ["/laser", "/camera"]
