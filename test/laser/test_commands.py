"""The commands on bags of scans."""

import csv
import json

import numpy as np
import pytest

from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from support.messages import header, make, pose_array, write_bag
from support.scans import (
    START,
    Laser,
    Mover,
    Watch,
    crossing,
    driving,
    events,
    in_order,
    pose_message,
    without,
)


def places(run, bag, *arguments):
    """The times and places that `tracks` gives, and its log."""
    printed = run("tracks", bag, *arguments)
    rows = list(csv.DictReader(printed.out.splitlines()))
    t, x, y = (np.array([float(row[name]) for row in rows]) for name in "txy")
    return t - START, x + 1j * y, printed.err


@pytest.fixture(scope="module")
def walks(tmp_path_factory):
    """Eight people go from one corner to the door, seen by a localised robot."""
    stops = (0, -3.5 + 3j), (5, 2 + 2j), (10, 6.8)
    walkers = [Mover(*((t + 5 * k, at) for t, at in stops)) for k in range(8)]
    laser, listed = Laser(rate=5, beams=540), events([], seconds=0)
    for t in np.arange(225) / 5:
        present = walkers[max(int(t // 5) - 1, 0) : int(t // 5) + 1]
        listed.append((START + t, "/tf", pose_message(t, (0j, 0))))
        listed.append((START + t, "/tf", pose_message(t, (0j, 0), "map", "odom")))
        listed.append((START + t + 0.01, "/scan", laser.scan(t, present)))
    return write_bag(tmp_path_factory.mktemp("scans") / "walks.mcap", in_order(listed))


def test_evaluate_scores_the_walkers(run, walks, tmp_path):
    said = run("evaluate", walks, "-o", tmp_path / "scores.json").err
    assert "people are found in /scan" in said
    assert 0 < json.loads((tmp_path / "scores.json").read_text())["ade"] < 0.6


def test_learn_finds_the_door(run, walks, tmp_path):
    run("learn", walks, "-o", tmp_path / "site")
    destinations = Scene.load(tmp_path / "site/scene.yaml").destinations
    assert np.linalg.norm(destinations - [6.8, 0], axis=1).min() < 1
    assert Settings.load(tmp_path / "site/params.yaml").node.input_topics in [(), ("/scan",)]


def test_calibrate_writes_parameters_that_load(run, walks, tmp_path):
    run("calibrate", walks, "-o", tmp_path / "params.yaml")
    assert "calibrate" in (tmp_path / "params.yaml").read_text()
    assert Settings.load(tmp_path / "params.yaml").node.frame == "odom"


def test_a_table_is_in_one_frame_though_the_odometry_starts_late(run, tmp_path):
    listed = events([walker := crossing()], odometry=lambda t: (5 + 0j, 0))
    bag = write_bag(tmp_path / "a.mcap", without(listed, "/tf", until=2.5))
    t, at, _ = places(run, bag)
    assert at == pytest.approx(walker.at(t) + 5, abs=0.25)
    assert len(t) > 10


def test_a_frame_that_the_bag_lacks_is_refused(refused, tmp_path):
    bag = write_bag(tmp_path / "a.mcap", events([crossing()], seconds=2))
    assert "no transform from 'laser' to 'mpa'" in refused("tracks", bag, "--frame", "mpa")


def test_a_tracker_comes_before_the_scans(run, tmp_path):
    legs = [(START + t, "/legs", pose_array(START + t, [[t, 1]])) for t in np.arange(20) / 10]
    bag = write_bag(tmp_path / "a.mcap", in_order(events([crossing()], seconds=2) + legs))
    t, at, said = places(run, bag)
    assert (at, "/scan" in said) == (pytest.approx(t + 1j), False)


@pytest.mark.parametrize(
    "topics", [["/slam_toolbox/graph_visualization"], ["/waypoints", "/trajectories", "/marker"]]
)
def test_the_markers_of_a_navigating_robot_are_no_tracker(run, tmp_path, topics):
    dot = {"header": header(START), "type": 2, "pose": {"position": {"x": 1}}}
    drawn = [(START, one, make("visualization_msgs/MarkerArray", markers=[dot])) for one in topics]
    listed = events([walker := crossing()], robot=driving, seconds=3)
    t, at, said = places(run, write_bag(tmp_path / "a.mcap", in_order(listed + drawn)))
    assert (at, len(t) > 10) == (pytest.approx(walker.at(t), abs=0.25), True)
    assert "people are found in /scan" in said


MALFORMED = [
    ("ranges", np.zeros(0, np.float32), "0 beams"),
    ("ranges", np.ones(60_000, np.float32), "60000 beams"),
    ("angle_increment", 0.0, "angle_increment is 0"),
    ("angle_increment", 0.5, "give radians"),
    ("angle_increment", np.nan, "angle_increment is nan"),
    ("angle_min", -180.0, "angle_min is -180"),
    ("angle_min", np.nan, "angle_min is nan"),
    ("range_max", 0.0, "range_max are 0.1 and 0"),
    ("range_min", np.nan, "range_max are nan and 12"),
]


def scans_with(field, value, **options):
    listed = events([crossing()], **options)
    for _, topic, message in listed:
        if topic == "/scan":
            setattr(message, field, value)
    return listed


@pytest.mark.parametrize(("field", "value", "cause"), MALFORMED, ids=[one[2] for one in MALFORMED])
def test_malformed_scans_are_refused_with_the_cause(refused, tmp_path, field, value, cause):
    bag = write_bag(tmp_path / "a.mcap", scans_with(field, value, seconds=0.3))
    assert cause in refused("tracks", bag)


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.1])
def test_a_time_increment_that_cannot_be_is_ignored(value):
    Watch(scans_with("time_increment", value, robot=driving, seconds=3)).assert_follows(
        crossing().at
    )


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 0, 3000])
def test_a_laser_with_no_returns_is_reported(value):
    laser = Laser(rate=2, no_return=value, limits=(11, 12))
    watch = Watch(events([], laser, seconds=12))
    assert [*watch.faults.standing.values()] == [
        "/scan has had no return for 10 s: check the laser"
    ]
    assert not watch.faults.dropped
