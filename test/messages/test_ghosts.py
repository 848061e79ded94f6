"""False tracks on a map's obstacles, and real people near them."""

import numpy as np
import pytest

from sfm_predictor import Scene
from support.messages import boxed, boxes, mounted, people, turn, write_bag
from support.walks import rows_of, walked

WALL = [[-5, 0, 30, 0]]


@pytest.fixture
def last_seen(run, tmp_path):
    """The ids in the last forecast of 6 s beside a wall along x, and what was said."""

    def replay(message_at):
        (scene := tmp_path / "scene.yaml").write_text(f"{{frame: odom, walls: {WALL}}}")
        events = [(t, "/people", message_at(t, t - 100)) for t in 100 + np.arange(60) / 10]
        printed = run("replay", write_bag(tmp_path / "a.mcap", events), "--scene", scene)
        rows = rows_of(printed.out)
        return {row["id"] for row in rows if row["t"] == rows[-1]["t"]}, printed.err

    return replay


def test_ghosts_are_left_out_and_counted_and_people_are_not(last_seen):
    def seen(stamp, t):
        ghosts = {"sits": [1, 0.08], "slides": [6 + 0.6 * t, -0.05]}
        real = {
            "leans": [4, max(3 - t, 0.1)],
            "comes through a shut door": [15, 0.5 * t],
            "0.5 m from it, for a robot that is 0.3 m lost": [20 + t, 0.2],
        }
        return people(stamp, ghosts | real)

    ids, said = last_seen(seen)
    assert len(ids) == 3
    assert not ids & {"sits", "slides"}
    assert "on a mapped obstacle" in said


def test_someone_whom_a_camera_calls_a_person_is_no_ghost(last_seen):
    ids, _ = last_seen(lambda stamp, t: boxes(boxed("person", [1, 0.05], id="a"), seconds=stamp))
    assert ids == {"a"}


def test_every_id_given_to_observe_is_forecast():
    assert walked([[1, 0.05]], [[0, 0]], scene=Scene(walls=WALL)).predict().ids == (0,)


def test_two_cameras_on_one_topic_may_both_count_from_1(run, tmp_path):
    events = [
        (100, "/tf_static", mounted(name, turn(yaw))) for name, yaw in [("a", 0), ("b", np.pi)]
    ]
    for t in np.arange(0, 4, 0.05):
        seen = boxed("person", [3, t, 0.9], id="1")
        events.append(
            (100 + t, "/people", boxes(seen, frame="ab"[round(20 * t) % 2], seconds=100 + t))
        )
    bag = write_bag(tmp_path / "a.mcap", events)
    last = {row["id"]: row for row in rows_of(run("replay", bag).out) if row["ahead"] == "1"}
    assert {
        name: (round(float(one["x"])), round(float(one["y"]))) for name, one in last.items()
    } == {
        "1": (3, 5),
        "b:1": (-3, -5),
    }
    assert {row["id"] for row in rows_of(run("tracks", bag).out)} == {"1", "b:1"}
