import json
import re

import numpy as np
import pytest

from sfm_predictor import Scene
from sfm_predictor.cli.main import main
from sfm_predictor.settings.config import Settings
from support.messages import pose_array, tf, write_bag
from support.walks import corner_table


@pytest.fixture(scope="module")
def learned(tmp_path_factory):
    pytest.importorskip("rosbags")
    folder = tmp_path_factory.mktemp("learn")
    (scene := folder / "walls.yaml").write_text("walls: [[-2.5, -2, 10, -2]]")
    table = corner_table(folder / "corner.csv")
    assert main(["learn", str(table), "--scene", str(scene), "-o", str(folder / "site")]) == 0
    return table, folder / "site"


def ade(run, tmp_path, *arguments):
    said = run("evaluate", *arguments, "-o", tmp_path / "scores.json").err
    return json.loads((tmp_path / "scores.json").read_text())["ade"], said


def test_its_parameters_name_files_that_load_from_any_folder(learned):
    folder = learned[1]
    settings, scene = Settings.load(folder / "params.yaml"), Scene.load(folder / "scene.yaml")
    assert settings.config.site_memory == str(folder / "site_memory.npz")
    assert len(Scene.load(settings.node.scene).walls) == len(scene.walls) == 1
    assert np.sort(scene.destinations, axis=0) == pytest.approx(
        np.array([[0, 0], [8, 7.4]]), abs=0.5
    )
    said = re.search(r"from\W+(\S+)\W+to\W+(\S+)", (folder / "params.yaml").read_text())
    assert float(said[2]) < 0.5 * float(said[1])


@pytest.mark.parametrize("own", [{}, {"refinement": 0.5}])
def test_with_no_calibration_only_the_users_own_fitted_values_are_written(
    run, tmp_path, monkeypatch, own
):
    monkeypatch.setattr("sfm_predictor.fitting.site.calibrate", lambda _, start: start)
    table, written = corner_table(tmp_path / "corner.csv", 4), tmp_path / "site/params.yaml"
    flags = [part for name, value in own.items() for part in ("-p", f"fitted.{name}:={value}")]
    for given in (flags, ["--config", written]):
        run("learn", table, *given, "-o", written.parent)
        fitted = Settings.load(written).config.fitted
        assert (fitted.get("refinement"), bool(fitted)) == (own.get("refinement"), bool(own))


def test_evaluate_starts_from_the_memory_and_leaves_it_as_it_is(learned, run, tmp_path):
    table, memory = learned[0], learned[1] / "site_memory.npz"
    before, (header, *rows) = memory.read_bytes(), table.read_text().splitlines()
    (later := tmp_path / "later.csv").write_text("\n".join([header, *rows[-33:]]))
    with_it, said = ade(run, tmp_path, later, "-p", f"site_memory:={memory}")
    assert with_it < 0.5 * ade(run, tmp_path, later)[0]
    assert ("empty" in said, memory.read_bytes()) == (False, before)


def test_evaluate_is_not_flattered_by_a_memory_of_the_same_walks(learned, run, tmp_path):
    table, memory = learned[0], learned[1] / "site_memory.npz"
    with_it, said = ade(run, tmp_path, table, "-p", f"site_memory:={memory}")
    assert (with_it, "the very walks" in said) == (ade(run, tmp_path, table)[0], True)


def test_a_recording_too_short_to_show_a_gain_is_refused(refused, tmp_path):
    table = corner_table(tmp_path / "short.csv", 1)
    assert "record more" in refused("learn", table, "-o", tmp_path / "site")
    assert not (tmp_path / "site").exists()


def test_a_gain_on_furniture_is_refused(refused, tmp_path):
    table = corner_table(tmp_path / "chair.csv", 1)
    chair = (f"\n{20 + t:.1f},9,{3 + 0.01 * np.sin(9 * t):.3f},3" for t in np.arange(0, 60, 0.4))
    table.write_text(table.read_text() + "".join(chair))
    assert "nobody is seen to walk" in refused("learn", table, "-o", tmp_path / "site")


def test_a_gain_on_three_walks_is_not_kept(learned):
    assert re.search(r"too\W+few\W+walks", (learned[1] / "params.yaml").read_text())
    assert not Settings.load(learned[1] / "params.yaml").config.fitted


def test_a_frame_that_is_taken_from_the_bag_is_announced(run, tmp_path):
    walk = [(t, "/legs", pose_array(t, [[t, 0]], "laser")) for t in np.arange(1, 40, 0.4)]
    glimpse = [(t, "/legs", pose_array(t, [[0, t]], "laser")) for t in (45, 45.4)]
    bag = write_bag(tmp_path / "laser.mcap", walk + glimpse)
    said = run("learn", bag, "-o", tmp_path / "site").err
    assert "has no frame 'odom', so the parameters use 'laser'" in said
    assert Settings.load(tmp_path / "site/params.yaml").node.frame == "laser"


@pytest.mark.parametrize(("frame", "destinations"), [("odom", 0), ("map", 2)])
def test_no_place_in_odometry_is_written_or_claimed_as_a_gain(run, tmp_path, frame, destinations):
    events = []
    for t, _, x, y in np.loadtxt(corner_table(tmp_path / "a.csv"), delimiter=",", skiprows=1):
        events.append((1 + t, "/tf", tf(1 + t, frame, "base_link", -20)))
        events.append((1.01 + t, "/legs", pose_array(1 + t, [[x, y]], frame)))
    said = run("learn", write_bag(tmp_path / "a.mcap", events), "-o", tmp_path / "site").out
    assert len(Scene.load(tmp_path / "site/scene.yaml").destinations) == destinations
    assert ("With the site memory" in said) == (frame == "map")
    assert ("no destinations are written" in said) == (frame == "odom")


def test_a_memory_that_raises_the_error_is_written_but_not_named(run, tmp_path):
    """The earlier walkers turn a corner, at which the later ones go straight on."""
    table = corner_table(tmp_path / "a.csv")
    start = np.loadtxt(table, delimiter=",", skiprows=1)[:, 0].max() + 5
    later = (
        f"\n{start + 20 * n + k * 0.4:.1f},{90 + n},{0.48 * k:.2f},0"
        for n in range(6)
        for k in range(33)
    )
    table.write_text(table.read_text().rstrip() + "".join(later))
    said = run("learn", table, "-o", tmp_path / "site").out
    assert "site memory" not in said.partition("Kept:")[2]
    assert not Settings.load(tmp_path / "site/params.yaml").config.site_memory
    assert (tmp_path / "site/site_memory.npz").exists()
