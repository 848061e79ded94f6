"""The parameter files that the commands write, read by ROS's own parser."""

from pathlib import Path

import numpy as np
import pytest
import rclpy

from sfm_predictor import Scene
from sfm_predictor.ros.node import declare_parameters, read_settings
from sfm_predictor.settings.config import Settings
from support.walks import corner_table

NAME = "Halle \U0001f6b6 \u00e4"


@pytest.fixture
def as_ros_reads(_ros, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    corner_table(Path("corner.csv"))

    def read(path):
        node = rclpy.create_node("sfm_predictor", cli_args=["--ros-args", "--params-file", path])
        try:
            declare_parameters(node)
            return read_settings(node)
        finally:
            node.destroy_node()

    return read


@pytest.mark.parametrize("earlier", ["", "# Ours.\n/**:\n  ros__parameters:\n    modes: 3\n"])
def test_any_name_reaches_the_node(run, as_ros_reads, earlier):
    (folder := Path(NAME).absolute()).mkdir()
    (written := folder / "params.yaml").write_text(earlier)
    (walls := folder / "walls.yaml").write_text("walls: [[0, -2, 9, -2]]")
    flags = "-p", "floor:=no", "-p", f"person_classes:=[{NAME}, y]", "--scene", walls
    run("learn", "corner.csv", *flags, "-o", folder)
    settings = as_ros_reads(str(written))
    assert (settings.config.floor, settings.inputs.person_classes) == ("no", (NAME, "y"))
    assert settings.config.site_memory == str(folder / "site_memory.npz")
    assert np.array_equal(Scene.load(settings.node.scene).walls, [[0, -2, 9, -2]])
    assert settings == Settings.load(written)


def test_the_escapes_of_an_earlier_release_are_mended(run, as_ros_reads):
    Path("a.yaml").write_text('/**:\n  ros__parameters:\n    floor: "\\ud83d\\udeb6"\n')
    run("calibrate", "corner.csv", "-o", "a.yaml")
    assert as_ros_reads("a.yaml").config.floor == "\U0001f6b6"


def test_a_file_with_nothing_to_say_is_read(run, as_ros_reads):
    run("calibrate", "corner.csv", "-o", "a.yaml")
    assert as_ros_reads("a.yaml") == Settings()
