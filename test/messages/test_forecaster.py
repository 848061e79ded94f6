"""A robot drives and turns past one person who stands and one who walks, and things go wrong."""

import numpy as np
import pytest

from support.faults import FAULTS, START, check_forecast, drive
from support.messages import grid, people, tf, write_bag
from support.walks import rows_of


def last_forecast(text):
    rows = [row for row in rows_of(text) if row["ahead"] == "2"]
    last = [row for row in rows[-4:] if row["t"] == rows[-1]["t"]]
    return float(last[0]["t"]), [[float(row["x"]), float(row["y"])] for row in last]


@pytest.mark.parametrize("fault", FAULTS)
def test_the_forecast_survives(run, tmp_path, fault):
    check_forecast(
        *last_forecast(run("replay", write_bag(tmp_path / "a.mcap", FAULTS[fault]())).out)
    )


@pytest.mark.parametrize("jump", [(0.3, 0, 0), (2, -1, 0.4)])
@pytest.mark.parametrize(
    ("tracker_frame", "frame"), [("laser", "map"), ("map", "map"), ("map", "odom")]
)
def test_a_jump_in_localisation_is_no_sprint(run, tmp_path, jump, tracker_frame, frame):
    events = [(0, "/tf_static", tf(0, "base_link", "laser"))]
    for k in range(40):
        t, (x, y, yaw) = START + k / 10, jump if k >= 37 else (0, 0, 0)
        walker = np.array([k / 10, 2])
        if tracker_frame == "map":
            walker = [
                x + walker @ [np.cos(yaw), -np.sin(yaw)],
                y + walker @ [np.sin(yaw), np.cos(yaw)],
            ]
        events += [
            (t, "/tf", tf(t, "map", "odom", x, y, yaw)),
            (t, "/tf", tf(t, "odom", "base_link")),
        ]
        events.append((t + 0.01, "/people", people(t, {"a": walker}, tracker_frame)))
    rows = rows_of(run("replay", write_bag(tmp_path / "a.mcap", events), "--frame", frame).out)
    paths = np.array([[float(row["x"]), float(row["y"])] for row in rows]).reshape(-1, 24, 2)
    assert np.linalg.norm(paths[-5:, 5] - paths[-5:, 0], axis=1) == pytest.approx(1, abs=0.1)


def test_two_trackers_with_their_own_rates_delays_and_ids_give_one_track_each(run, tmp_path):
    rng, events = np.random.default_rng(0), []
    for topic, rate, delay, names, bias in (
        ("/laser", 10, 0.02, "12", 0),
        ("/camera", 14, 0.25, "21", 0.12),
    ):
        for t in np.arange(0, 5, 1 / rate):
            seen = {
                names[0]: rng.normal([t + bias, 0], 0.03),
                names[1]: rng.normal([t + bias, 0.8], 0.03),
            }
            if topic == "/camera":
                seen = {names[1]: [9, 9]} if t < 1 else seen
            events.append((START + t + delay, topic, people(START + t, seen)))
    bag = write_bag(tmp_path / "a.mcap", sorted(events, key=lambda one: one[0]))
    rows = rows_of(run("replay", bag, "--topic", "/laser", "--topic", "/camera").out)
    last = [row for row in rows if row["t"] == rows[-1]["t"] and row["ahead"] == "2"]
    assert [row["id"] for row in last] == ["1", "2"]
    assert [float(row["x"]) for row in last] == pytest.approx([7, 7], abs=0.3)


@pytest.mark.parametrize("speed", [0, 0.5])
def test_those_who_leave_a_moving_robots_range_teach_no_destination(run, tmp_path, speed):
    events = []
    for k in range(300):
        t, robot = 0.2 * k, 0.3 * np.sin(0.2 * k * speed / 0.3)
        seen = {str(n): [x, 1] for n in range(15) if 0 < (x := 1.2 * (t - 4 * n)) < 6}
        events += [
            (START + t, "/tf", tf(START + t, "odom", "base_link", robot)),
            (START + t, "/people", people(START + t, seen)),
        ]
    assert ("place_" in run("replay", write_bag(tmp_path / "a.mcap", events)).out) == (speed == 0)


def test_a_bags_map_in_another_frame_holds_people_back(run, tmp_path):
    cells = np.zeros((200, 200))
    cells[:, 150] = 100  # at x = 5 in map, which is x = 4 in odom
    events = [
        (START, "/map", grid(cells, origin=(-10, -10))),
        (START, "/tf_static", tf(0, "map", "odom", 1)),
    ]
    events += [
        (START + k / 10, "/people", people(START + k / 10, {"a": [k / 10, 0]})) for k in range(30)
    ]
    bag = write_bag(tmp_path / "a.mcap", events)
    assert 3.3 < float(rows_of(run("replay", bag).out)[-1]["x"]) < 4
    assert float(rows_of(run("replay", bag, "-p", "map_topic:=").out)[-1]["x"]) > 6


def test_a_transform_that_never_comes_names_both_frames(refused, tmp_path):
    events = [one for one in drive() if one[1] != "/tf_static"]
    assert "from 'laser' to 'odom'" in refused("tracks", write_bag(tmp_path / "a.mcap", events))
