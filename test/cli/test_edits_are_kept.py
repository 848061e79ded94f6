"""A command that runs again keeps what a user has written in its outputs."""

import re
from pathlib import Path

import pytest

from sfm_predictor import Scene
from sfm_predictor.settings.config import Settings
from support.messages import pose_array, write_bag
from support.walks import circling, corner_table, table_of

PARAMS, SCENE, ROBOT = Path("site/params.yaml"), Path("site/scene.yaml"), Path("robot.yaml")
OWN = "  ros__parameters:\n"


@pytest.fixture(autouse=True)
def _inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    corner_table(Path("corner.csv"), 5)
    Path("walls.yaml").write_text("walls: [[-2.5, -2, 10, -2]]")
    ROBOT.write_text(f"/**:\n{OWN}    modes: 3\n    scene: walls.yaml\n    site_memory: old.npz\n")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    ("first", "again"),
    [
        ("", ""),
        ("", "--config site/params.yaml"),
        ("", "--scene site/scene.yaml"),
        ("--config robot.yaml", "--config robot.yaml"),
        ("--config robot.yaml", ""),
        ("--scene walls.yaml", "--scene walls.yaml"),
    ],
)
def test_learn_keeps_names_walls_parameters_and_comments(run, first, again):
    run("learn", "corner.csv", *first.split(), "-o", "site")
    edit(SCENE, "place_1:", "lift:")
    walls = "walls:\n- [0, 9, 1, 9]  # glass\n"
    edit(SCENE, *(("walls:\n", walls) if first else ("destinations:", f"{walls}destinations:")))
    edit(PARAMS, OWN, f"{OWN}    robot_radius: 0.45  # with the tray\n")
    scene = SCENE.read_bytes()
    for _ in range(2):
        run("learn", "corner.csv", *again.split(), "-o", "site")
    settings = Settings.load(PARAMS)
    assert (SCENE.read_bytes(), settings.node.scene) == (scene, str(SCENE.absolute()))
    assert "lift" in Scene.load(SCENE).destination_names
    assert "robot_radius: 0.45  # with the tray\n" in PARAMS.read_text()
    assert settings.config.modes == (3 if "robot" in first else 6)
    assert settings.config.site_memory == str(Path("site/site_memory.npz").absolute())


def test_learn_keeps_the_users_frame_topics_and_memory(run):
    walk = [(t, "/legs", pose_array(t, [[t, 0]], "laser")) for t in range(1, 60)]
    run("learn", bag := write_bag(Path("laser.mcap"), walk), "-o", "site")
    edit(SCENE, "frame", "# Checked.\nframe")
    edit(PARAMS, 'frame: "laser"', "frame: odom")
    edit(PARAMS, "/legs", "/live")
    PARAMS.write_text(re.sub(r".* site_memory:.*\n", "", PARAMS.read_text()))
    edit(PARAMS, OWN, f"{OWN}    site_memory: /fleet/site_memory.npz\n")
    assert "keeps its site_memory" in run("learn", bag, "-o", "site").err
    node, config = Settings.load(PARAMS).node, Settings.load(PARAMS).config
    assert (node.frame, node.input_topics) == ("odom", ("/live",))
    assert config.site_memory == "/fleet/site_memory.npz"


def test_files_that_nobody_edited_follow_what_they_were_made_from(run):
    run("learn", "corner.csv", "--config", ROBOT, "-o", "site")
    edit(ROBOT, "modes: 3", "threads: 2")
    edit(Path("walls.yaml"), "-2.5", "-3.5")
    run("learn", "corner.csv", "--config", ROBOT, "-o", "site")
    config = Settings.load(PARAMS).config
    assert (config.modes, config.threads, Scene.load(SCENE).walls[0, 0]) == (6, 2, -3.5)


def test_a_folder_that_was_moved_is_learned_into(run):
    run("learn", "corner.csv", "-o", "site")
    edit(SCENE, "place_1:", "lift:")
    run("learn", "corner.csv", "-o", "site")
    moved = Path("site").rename("moved").absolute()
    run("learn", "corner.csv", "-o", moved)
    settings = Settings.load(moved / "params.yaml")
    assert {Path(one).parent for one in (settings.node.scene, settings.config.site_memory)} == {
        moved
    }


@pytest.mark.parametrize(
    ("path", "old", "new", "cause"),
    [(PARAMS, "modes: 3", "modes: 6", "differ in modes"), (SCENE, "-2.5", "0", "lacks the walls")],
)
def test_an_edit_that_contradicts_the_source_is_refused(run, refused, path, old, new, cause):
    run("learn", "corner.csv", "--config", ROBOT, "-o", "site")
    edit(path, old, new)
    before = {one: one.read_bytes() for one in Path("site").iterdir()}
    assert cause in refused("learn", "corner.csv", "--config", ROBOT, "-o", "site")
    assert {one: one.read_bytes() for one in Path("site").iterdir()} == before


@pytest.mark.parametrize("flags", [[], ["--config", ROBOT]])
def test_calibrate_keeps_edits_and_with_no_gain_the_earlier_calibration(run, flags):
    site = Path("site.yaml")
    run("calibrate", table_of(Path("walks.csv"), circling, people=24), *flags, "-o", site)
    edit(site, OWN, f"{OWN}    robot_radius: 0.45  # with the tray\n")
    before = Settings.load(site)
    assert "values stay" in run("calibrate", corner_table(Path("few.csv")), *flags, "-o", site).out
    assert ("gait" in before.config.fitted, Settings.load(site)) == (True, before)
    assert "robot_radius: 0.45  # with the tray\n" in site.read_text()


def test_a_file_of_comments_alone_keeps_them(run):
    (site := Path("site.yaml")).write_text("# The east wing.\n")
    run("calibrate", corner_table(Path("few.csv")), "-o", site)
    assert site.read_text().startswith("# The east wing.\n")
    assert "ros__parameters" in site.read_text()


def test_nav2_replaces_its_output_only_while_nobody_has_edited_it(run, refused):
    mine, merged = Path("mine.yaml"), Path("merged.yaml")
    for width in (3, 4):
        mine.write_text(f"global_costmap:\n{OWN}    width: {width}\n")
        run("nav2", mine, "-o", merged)
    edit(merged, "width: 4", "width: 9  # tuned")
    assert "may hold edits" in refused("nav2", mine, "-o", merged)
    run("nav2", merged, "-o", merged)
    assert "may hold edits" in refused("nav2", mine, "-o", merged)
    assert "width: 9  # tuned" in merged.read_text()
