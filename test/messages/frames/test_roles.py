"""A robot drives and turns, far from its origin, past someone who walks along y at 1 m/s."""

import numpy as np
import pytest

from support.messages import grid, in_frame, people, tf, write_bag
from support.walks import rows_of


def drive(odom="odom", base="base_link", *, space="", inverted=False, start=80, turn=0.9):
    events = [(0, f"{space}/tf_static", tf(0, base, f"{base}_laser", 0.2))]

    def pose(t):
        return start + 0.6 * t, 0, turn * abs(t % 2 - 1)

    for t in np.arange(0, 4.2, 0.1):
        x, y, yaw = pose(t)
        edge = (
            (base, odom, *in_frame([0, 0], x, y, yaw), -yaw)
            if inverted
            else (odom, base, x, y, yaw)
        )
        events.append((100 + t, f"{space}/tf", tf(100 + t, *edge)))
    for t in np.arange(0.05, 4, 0.1):
        x, y = in_frame([86, t], *pose(t))
        events.append(
            (100.1 + t, f"{space}/people", people(100 + t, {"a": [x - 0.2, y]}, f"{base}_laser"))
        )
    return events


@pytest.fixture
def replay(run, tmp_path):
    def replayed(events, *flags):
        bag = write_bag(tmp_path / "a.mcap", sorted(events, key=lambda one: one[0]))
        return run("replay", bag, *flags)

    return replayed


def check(done):
    rows = [row for row in rows_of(done.out) if row["ahead"] == "1" and float(row["t"]) > 101]
    assert len(rows) == 30
    for row in rows:
        assert [float(row["x"]), float(row["y"])] == pytest.approx(
            [86, float(row["t"]) - 99], abs=0.15
        )
    assert "moves with the robot" not in done.err


@pytest.mark.parametrize(
    ("odom", "base", "flags"),
    [
        ("odom", "base_link", []),
        ("odom_lidar", "base_link", []),
        ("vision", "body", ["--frame", "vision"]),
    ],
)
def test_an_edge_from_the_robot_to_its_odometry_is_motion(replay, odom, base, flags):
    check(replay(drive(odom, base, inverted=True), *flags))


@pytest.mark.parametrize("prefix", ["robot1/", "fleet/r2/", "tb3_"])
@pytest.mark.parametrize("flags", [[], ["--frame", "odom"]])
def test_prefixed_frames_are_found_beside_another_robots(replay, prefix, flags):
    other = [one for one in drive("other/odom", "other/base_link", start=0) if "tf" in one[1]]
    check(replay(other + drive(f"{prefix}odom", f"{prefix}base_link"), *flags))


def test_a_correction_is_known_by_its_place_in_the_tree(replay):
    """It is sent once, and so has to hold for as long as the drive takes."""
    events = [(100, "/tf", tf(100, "world", "vio")), *drive("vio")]
    done = replay(events, "--frame", "world", "-p", "transform_timeout:=2")
    check(done)
    assert "no transform" not in done.err


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("base", ["base_link", "body"])
def test_a_frame_that_moves_with_the_robot_is_warned_of(replay, inverted, base):
    done = replay(drive(base=base, inverted=inverted), "--frame", f"{base}_laser")
    assert f"'{base}_laser' moves with the robot" in done.err


@pytest.mark.parametrize(("own", "other"), [("/b", "/a"), ("/a", ""), ("", "/a"), ("/f/b", "/f/a")])
def test_people_go_with_the_transforms_and_map_of_their_namespace(replay, own, other):
    walled = np.zeros((100, 100))
    walled[40] = 100
    events = drive(space=own) + drive(space=other, start=20, turn=-2)
    events += [
        (99, f"{other}/map", grid(walled, "odom", origin=(81, 0))),
        (99, f"{own}/map", grid(0 * walled, "odom", origin=(81, 0))),
    ]
    check(replay(events, "--topic", f"{own}/people"))


def test_two_robots_that_share_a_map_see_one_person(replay):
    events = drive(space="/a") + drive(space="/b", start=75, turn=-1)
    events += [(0, f"/{name}/tf_static", tf(0, "map", "odom")) for name in "ab"]
    check(replay(events, "--topic", "/a/people", "--topic", "/b/people"))
