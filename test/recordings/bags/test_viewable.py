import json
from pathlib import Path

import numpy as np
import pytest
import yaml

from sfm_predictor.messages import forecast_from_messages
from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.recordings.bags.bag import Bag
from support.corridor import OFFSET, START, corridor_bag, robot_at
from support.walks import table_of

CONFIG = Path(__file__).parents[3] / "config"


def contents(path):
    bag, messages = Bag(path), {}
    for raw in bag.messages(bag.topics):
        messages.setdefault(raw.topic.removeprefix("/sfm_predictor/"), []).append(bag.parse(raw))
    return messages


def tree_of(messages):
    tree = TransformBuffer()
    for topic in ("/tf", "/tf_static"):
        for message in messages.get(topic, ()):
            tree.add_message(message, topic == "/tf_static", 0)
    return tree


@pytest.fixture
def bag(tmp_path):
    return corridor_bag(tmp_path / "in.mcap", seconds=4)


def test_the_bag_holds_all_that_the_forecasts_were_made_from(run, bag, tmp_path):
    run("replay", bag, "-o", tmp_path / "out.mcap")
    held = contents(tmp_path / "out.mcap")
    tree = tree_of(held)
    for t in (0, 1.25, 4):
        laser = tree.lookup("map", "laser", START * 10**9 + round(t * 1e9))[:2, 3]
        assert laser == pytest.approx(np.add(robot_at(t)[:2], OFFSET))
    (grid,) = held["/map"]
    assert (grid.header.frame_id, grid.info.origin.position.x) == ("map", -4)
    assert (grid.data == 100).sum() == 4 * 200
    robot = held["robot"][-1].markers[1].pose.position
    assert (robot.x, robot.y) == pytest.approx(robot_at(4)[:2])
    assert run("tracks", tmp_path / "out.mcap").out == run("tracks", bag).out


def test_a_later_part_still_opens_with_the_map_and_the_transforms(run, bag, tmp_path):
    run("replay", bag, "--start", 2, "--end", 3, "-o", tmp_path / "out.mcap", "--record", "view")
    held = contents(tmp_path / "out.mcap")
    assert set(held) == {"/tf", "/tf_static", "/map", "people", "robot", "markers"}
    assert len(held["markers"]) == len(held["people"]) == 11
    assert tree_of(held).lookup("odom", "laser", (START + 2) * 10**9)[0, 3] == pytest.approx(1)
    written = Bag(tmp_path / "out.mcap")
    logged = [raw.arrival / 1e9 - START for raw in written.messages(written.topics)]
    assert (min(logged), max(logged)) == pytest.approx((2, 3), abs=1e-5)


def test_topics_are_chosen_by_name(run, refused, bag, tmp_path):
    out = tmp_path / "out.mcap"
    run("replay", bag, "--end", 0, "-o", out, "--record", "/sfm_predictor/paths,tf")
    assert set(contents(out)) == {"paths", "/tf", "/tf_static"}
    assert "markers" in refused("replay", bag, "-o", out, "--record", "marker")


def test_a_table_gets_its_walls_and_a_tree_that_reaches_odom(run, tmp_path):
    (tmp_path / "scene.yaml").write_text("walls: [[0, 2, 13, 2.5]]")
    table = table_of(tmp_path / "a.csv", lambda t, _: (t, 0), steps=3)
    run("replay", table, "--scene", tmp_path / "scene.yaml", "-o", tmp_path / "out.mcap")
    held = contents(tmp_path / "out.mcap")
    assert [(one.x, one.y) for one in held["walls"][0].markers[1].points] == [(0, 2), (13, 2.5)]
    assert tree_of(held).lookup("odom", "map", None) == pytest.approx(np.eye(4))


def test_the_map_and_the_walls_show_in_a_viewer_that_missed_the_first_transforms(
    run, bag, tmp_path
):
    (tmp_path / "scene.yaml").write_text("walls: [[0, 2, 13, 2.5]]")
    run("replay", bag, "--scene", tmp_path / "scene.yaml", "--end", 0, "-o", tmp_path / "out.mcap")
    held = contents(tmp_path / "out.mcap")
    for latched in (held["/map"][0], held["walls"][0].markers[1]):
        assert (latched.header.stamp.sec, latched.header.stamp.nanosec) == (0, 0)


def test_both_viewers_show_what_a_view_holds(run, bag, tmp_path):
    run("replay", bag, "--end", 0, "-o", tmp_path / "out.mcap", "--record", "view")
    drawn = set(Bag(tmp_path / "out.mcap").topics) - {"/tf", "/tf_static"}
    layout = json.loads((CONFIG / "foxglove.json").read_text())
    topics = layout["configById"][layout["layout"]]["topics"]
    assert drawn <= {name for name, one in topics.items() if one["visible"]}
    rviz = yaml.safe_load((CONFIG / "predictor.rviz").read_text())["Visualization Manager"]
    shown = [one for one in rviz["Displays"] if one["Enabled"] and "Topic" in one]
    assert drawn <= {f"/{one['Topic']['Value']}" for one in shown}


def test_the_typed_forecast_takes_its_live_topic_only_on_request(run, bag, tmp_path):
    run("replay", bag, "-o", tmp_path / "usual.mcap")
    run("replay", bag, "-o", tmp_path / "typed.mcap", "--record", "default,typed")
    usual, typed = contents(tmp_path / "usual.mcap"), contents(tmp_path / "typed.mcap")
    assert hasattr(usual["people"][-1], "markers")
    assert set(typed) == {*usual, "people_1"}
    whole = forecast_from_messages(typed["people"][-1])
    standard = forecast_from_messages(usual["paths"][-1], usual["forecast"][-1])
    assert (whole.ids, whole.stamp) == (standard.ids, standard.stamp)
    assert whole.modes == pytest.approx(standard.modes, abs=1e-5)
    assert run("tracks", tmp_path / "typed.mcap").out == run("tracks", bag).out
