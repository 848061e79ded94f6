import numpy as np
import pytest
import yaml
from mcap.reader import make_reader
from PIL import Image

from sfm_predictor import InputError, Scene
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.papers.simulation.scenario import Scenario
from sfm_predictor.papers.simulation.simulator import Simulator
from sfm_predictor.settings.config import Settings
from support.messages import people, write_bag
from support.walks import circling, corner_table, table_of


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("L", (40, 40), 255).save("floor.png")
    (tmp_path / "bag").mkdir()
    write_bag(tmp_path / "bag/own.mcap", [(1, "/people", people(1, {"ada": [0, 0]}))])
    rows = (f"{k / 2.5},{n},{0.5 * k},{n + np.sin(k / 9)}\n" for k in range(90) for n in range(4))
    for name, text in {
        "floor.yaml": "image: floor.png\nresolution: 0.1\norigin: [0, 0, 0]\n",
        "site.yaml": "map: floor.yaml\npeople: [{at: [1, 1]}]\nduration: 1\n",
        "bag/metadata.yaml": "relative_file_paths: [own.mcap]\n",
        "walk.csv": "t,id,x,y\n" + "".join(rows),
    }.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "soft.csv").symlink_to("walk.csv")
    (tmp_path / "hard.csv").hardlink_to("walk.csv")
    return lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "replay walk.csv --scene floor.yaml -o floor.png",
        "replay bag -o bag/own.mcap",
        "replay walk.csv -p site_memory:=memory.csv -o memory.csv",
        "calibrate walk.csv --scene site.yaml -o site.yaml",
        "calibrate walk.csv --scene site.yaml -o bag/../floor.yaml",
        "calibrate bag -o bag/metadata.yaml",
        "evaluate walk.csv -p scene:=site.yaml -o floor.png",
        "simulate site.yaml -o floor.png",
        "tracks walk.csv -o soft.csv",
        "tracks soft.csv -o hard.csv",
    ],
)
def test_no_output_replaces_a_file_that_is_read(files, refused, command):
    before = files()
    cause = "cannot be updated" if command.startswith("calibrate") else "is the input"
    assert cause in refused(*command.split())
    assert files() == before


def test_a_scene_that_could_be_parameters_is_not_updated_as_such(files, refused, tmp_path):
    (tmp_path / "hall.yaml").write_text("frame: hall")
    arguments = "calibrate", "walk.csv", "--scene", "hall.yaml", "-o", "hall.yaml"
    assert "is the input" in refused(*arguments)


@pytest.mark.parametrize(
    "command",
    [
        "learn absent.csv -o mine/new/site",
        "calibrate absent.csv -o mine/new/a.yaml mine/new/more/a.png",
        "evaluate absent.csv -o mine/new/a.json",
        "replay absent.csv -o mine/new/a.csv",
        "tracks absent.csv -o mine/new/a.csv",
    ],
)
def test_a_command_that_fails_leaves_no_folder(files, refused, tmp_path, command):
    (tmp_path / "mine").mkdir()
    refused(*command.split())
    assert list((tmp_path / "mine").iterdir()) == []


@pytest.mark.slow
def test_a_parameter_file_is_updated_in_place_and_keeps_all_else(files, run, tmp_path):
    others = "amcl:\n  ros__parameters:\n    alpha1: 0.2  # wheels slip\n"
    own = "# Ours.\nsfm_predictor:\n  ros__parameters:\n    modes: 6  # the default\n"
    (tmp_path / "p.yaml").write_text(f"{own}    horizon: 2.0\n{others}")
    table = table_of(tmp_path / "walks.csv", circling, people=30)
    run("calibrate", table, "--config", "p.yaml", "-p", "step:=0.4", "-o", "p.yaml")
    text, config = (tmp_path / "p.yaml").read_text(), Settings.load("p.yaml").config
    assert (text.startswith(own), text.endswith(others)) == (True, True)
    assert (config.horizon, config.step, config.fitted["version"]) == (2, 0.4, 4)
    fitted = yaml.safe_load(text)["sfm_predictor"]["ros__parameters"]["fitted"]
    assert {type(one) for one in fitted["gait"]} == {float}  # ROS refuses a mixed list
    few = corner_table(tmp_path / "few.csv")
    assert "values stay" in run("calibrate", few, "-o", "p.yaml").out
    assert (tmp_path / "p.yaml").read_text() == text


def test_the_grids_are_recorded_as_latched(files, run, tmp_path):
    run("replay", "bag", "-o", "out.mcap")
    with (tmp_path / "out.mcap").open("rb") as file:
        channels = make_reader(file).get_summary().channels.values()
    offered = {one.topic: yaml.safe_load(one.metadata["offered_qos_profiles"]) for one in channels}
    latched = {topic for topic, (qos,) in offered.items() if qos["durability"] == 1}
    assert latched == {"/sfm_predictor/occupancy", "/sfm_predictor/keepout_mask", "/tf_static"}
    assert "/sfm_predictor/paths" in offered


def test_names_stay_as_typed(tmp_path):
    (tmp_path / "a.yaml").write_text(
        "destinations: {1.1: [0, 1], 1.10: [0, 2], 010: [0, 3], 10: [0, 04]}\n"
        "people: [{id: 007, at: [0, 0], to: 1.10}, {id: 7, at: [1, 0], to: 010, friends: [007]}]"
    )
    scenario = Scenario.load(tmp_path / "a.yaml")
    assert scenario.scene.destination_names == ("1.1", "1.10", "010", "10")
    assert scenario.scene.destinations[3, 1] == 4
    goals = {name: one.confidence.argmax() for name, one in scenario.people.items()}
    assert goals == {"007": 1, 7: 2}


def test_an_image_is_no_scene(files):
    with pytest.raises(InputError, match=r"is not text.* give a map by its YAML"):
        Scene.load("floor.png")


def test_too_many_values_are_refused(tmp_path):
    (tmp_path / "a.yaml").write_text("walls:\n" + "  - [0, 1, 2, 3]\n" * 210_000)
    with pytest.raises(InputError, match="more than 1,000,000 values"):
        read_yaml(tmp_path / "a.yaml")


@pytest.mark.parametrize("side", [1, 28])
def test_a_crowd_that_cannot_fit_is_refused(side):
    scenario = Scenario.from_mapping({"crowds": [{"count": 5000, "area": [0, 0, side, side]}]})
    with pytest.raises(InputError, match="does not fit"):
        Simulator(scenario)
