import re
import subprocess
import sys

import pytest
from PIL import Image

from sfm_predictor.recordings.bags.bag import Bag
from support.messages import make, pose_array, write_bag
from support.walks import assert_continues_trails, rows_of, tracks_of


@pytest.fixture
def bag(tmp_path):
    events = [
        (1 + k / 10, "/legs", pose_array(1 + k / 10, [[k / 10, 0]], "laser")) for k in range(20)
    ]
    return write_bag(tmp_path / "walk.mcap", [*events, (3, "/chatter", make("std_msgs/String"))])


def test_replay_writes_every_format(run, bag, tmp_path):
    run(
        "replay",
        bag,
        "-o",
        *(tmp_path / f"out.{kind}" for kind in ("csv", "png")),
        "-o",
        tmp_path / "out.gif",
        "-o",
        tmp_path / "out.mcap",
    )
    rows = rows_of((tmp_path / "out.csv").read_text())
    assert list(rows[0]) == ["t", "id", "ahead", "x", "y", "intention", "destination"]
    assert len(rows) == 20 * 24
    assert (rows[-1]["t"], rows[-1]["ahead"], rows[-1]["intention"]) == ("2.9", "4.8", "free_walk")
    assert Image.open(tmp_path / "out.gif").n_frames == 10
    assert len(Image.open(tmp_path / "out.png").getcolors(10**6)) > 20
    written = Bag(tmp_path / "out.mcap")
    last = {raw.topic: written.parse(raw) for raw in written.messages(written.topics)}
    assert {
        f"/sfm_predictor/{name}"
        for name in ("paths", "forecast", "destinations", "nearest_path", "markers")
    } <= set(last)
    end = last["/sfm_predictor/paths"].points[-1].transforms[0].translation
    assert end.x == pytest.approx(float(rows[-1]["x"]), abs=1e-3)


def test_a_real_laser_trackers_bag_replayed(run, data):
    arguments = data / "bags/people/lidar_several_people", "--topic", "/sim_markers"
    tracks = tracks_of(run("tracks", *arguments).out)
    assert len(tracks) == 9
    rows = [row for row in rows_of(run("replay", *arguments).out) if row["ahead"] == "2"]
    assert_continues_trails(
        tracks, [(float(row["t"]), row["id"], [float(row["x"]), float(row["y"])]) for row in rows]
    )


def test_a_scene_that_cannot_be_placed_is_said_to_be_ignored(run, bag, tmp_path):
    (tmp_path / "scene.yaml").write_text("destinations: {door: [9, 0]}")
    printed = run("replay", bag, "--scene", tmp_path / "scene.yaml")
    assert printed.err.count("no transform from 'laser' to the scene's frame 'map'") == 1
    assert "door" not in printed.out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--topic", "/absent"], "no topic /absent: choose with --topic from /legs"),
        (["--topic", "/chatter"], "std_msgs/msg/String, which holds no people"),
        (["--frame", "odom"], "no transform from 'laser' to 'odom'"),
        (["--config", "absent.yaml"], "absent.yaml does not exist"),
        (["-o", "out.pdf"], "end its name with"),
        (["--speed", "2"], "--help"),
    ],
)
def test_a_mistake_gives_one_line_and_spares_the_old_output(
    refused, bag, tmp_path, arguments, complaint
):
    (tmp_path / "old.csv").write_text("precious")
    assert complaint in refused("replay", bag, "-o", tmp_path / "old.csv", *arguments)
    assert (tmp_path / "old.csv").read_text() == "precious"
    assert {path.name for path in tmp_path.iterdir()} == {"old.csv", "walk.mcap"}


def test_the_input_is_never_overwritten(refused, bag):
    assert "is the input" in refused("replay", bag, "-o", bag)


def test_a_simulation_reads_back_from_its_bag(run, tmp_path):
    run("simulate", "lobby", "-o", tmp_path / "a.csv", tmp_path / "a.mcap", tmp_path / "a.png")
    simulated, read = (
        tracks_of((tmp_path / "a.csv").read_text()),
        tracks_of(run("tracks", tmp_path / "a.mcap").out),
    )
    assert read.keys() == simulated.keys()
    assert read["3"] == pytest.approx(simulated["3"], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("hiding", ["", "import sys; sys.modules['rclpy'] = None; "])
def test_the_demo_prints_both_errors_and_draws_with_ros_or_without(tmp_path, hiding):
    code = f"{hiding}import sfm_predictor.__main__"
    command = [sys.executable, "-c", code, "demo", "--output", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    errors = dict(re.findall(r"  (\w.*\w) +(\d\.\d+) m", done.stdout))
    assert list(errors) == ["sfm_predictor", "Kalman filter"]
    # A forecast of the wrong person, or in the wrong frame, would be metres off.
    assert all(0.2 < float(one) < 1.2 for one in errors.values())
    assert int(re.search(r"in (\d+) forecasts", done.stdout)[1]) > 200
    assert list(Bag(tmp_path / "lobby.mcap").topics) == ["/scan"]
    assert Image.open(tmp_path / "demo.png").width > 500


def test_a_table_is_in_the_scenes_frame_whatever_that_is_called(run, tmp_path):
    (tmp_path / "scene.yaml").write_text("frame: hall\ndestinations: {door: [9, 0]}")
    (tmp_path / "a.csv").write_text("t,id,x,y\n0,1,0,0\n1,1,1,0\n2,1,2,0")
    for flags in ([], ["--frame", "odom"]):
        printed = run("replay", tmp_path / "a.csv", "--scene", tmp_path / "scene.yaml", *flags)
        assert printed.out.endswith("door\n")
