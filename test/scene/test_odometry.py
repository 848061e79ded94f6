"""A robot with no localiser learns in odom, whose origin is wherever it was switched on."""

import json

import numpy as np
import pytest

from sfm_predictor import Config
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.scene import site_format
from sfm_predictor.settings.config import Settings
from support.messages import people, tf, write_bag
from support.walks import rows_of

TOLD = "earlier run of 'odom'"


def events(start, walks, shift=0.0, frame="odom", transforms="driving"):
    """People turn left after 8 m. The last is seen for only 6 m."""
    listed = []
    for tick in range(80 * walks - 54):
        stamp, gone = start + tick / 5, 0.24 * (tick % 80)
        seen = {str(tick // 80): [min(gone, 8) + shift, max(gone - 8, 0)]} if gone < 16 else {}
        if transforms == "driving":
            listed.append((stamp, "/tf", tf(stamp, "odom", "base_link", -20)))
        elif transforms and not tick:
            listed.append((stamp, "/tf_static", tf(stamp, *transforms)))
        listed.append((stamp + 0.01, "/people", people(stamp, seen, frame)))
    return listed


def bag(folder, *arguments, **more):
    return write_bag(folder / "run.mcap", events(*arguments, **more))


def turn_in(table):
    return float(rows_of(table)[-1]["y"])


@pytest.mark.parametrize(("start", "shift"), [(5000, 0), (5000, -2), (1000, -2), (1000, 0.3)])
def test_after_a_boot_forecasts_are_as_with_no_memory_and_the_file_is_kept(
    run, tmp_path, start, shift
):
    memory = "-p", f"site_memory:={(file := tmp_path / 'site.npz')}"
    assert TOLD not in run("replay", bag(tmp_path, 1000, 7), *memory).err
    saved, later = file.read_bytes(), bag(tmp_path, start, 2, shift)
    said = run("replay", later, *memory)
    assert said.out == run("replay", later).out
    assert (said.err.count(TOLD), file.read_bytes() == saved) == (1, True)


def test_evaluate_judges_another_run_as_the_node_would_forecast_it(run, tmp_path):
    def judged(*flags):
        said = run("evaluate", later, *flags, "-o", out := tmp_path / "out.json").err
        return json.loads(out.read_text())["ade"], "another run of 'odom'" in said

    memory = "-p", f"site_memory:={tmp_path / 'site.npz'}"
    run("replay", bag(tmp_path, 1000, 7), *memory)
    later = bag(tmp_path, 5000, 3, -2)
    assert judged(*memory) == (judged()[0], True)


def test_what_learn_wrote_serves_when_its_own_bag_is_played(run, tmp_path):
    said = run("learn", bag(tmp_path, 1000, 10), "-o", tmp_path / "site")
    assert "another run" not in said.err
    memory = "-p", f"site_memory:={tmp_path / 'site/site_memory.npz'}"
    beginning = bag(tmp_path, 1000, 1)
    assert turn_in(run("replay", beginning).out) < 0.5
    assert turn_in(run("replay", beginning, *memory).out) > 1.5


@pytest.mark.parametrize(
    ("frame", "transforms"), [("laser", None), ("laser", ("odom", "laser")), ("map", "driving")]
)
def test_a_frame_that_is_fixed_to_the_building_outlasts_a_boot(run, tmp_path, frame, transforms):
    flags = ["-p", f"site_memory:={tmp_path / 'site.npz'}", *["--frame", "map"] * (frame == "map")]
    run("replay", bag(tmp_path, 1000, 7, 0, frame, transforms), *flags)
    said = run("replay", bag(tmp_path, 5000, 1, 0, frame, transforms), *flags)
    assert (turn_in(said.out) > 1.5, "earlier run" in said.err) == (True, False)


def test_two_robots_do_not_share_what_each_learned_in_its_own_odom(tmp_path):
    settings = Settings(Config(site_memory=(file := tmp_path / "site.npz")))
    robots = [Forecaster(settings, None, Intake("odom", settings.inputs, 0)) for _ in range(2)]
    for robot, shift in zip(robots, (0, 50), strict=True):
        for stamp, topic, message in events(1000, 2, shift, transforms=None):
            robot.intake.add_people(topic, message.__msgtype__, message, round(stamp * 1e9))
            for frame in robot.intake.ready(None):
                robot.observe(frame)
    places = [robot.placement for robot in robots]
    assert [one.file.save(one.unsaved(), one.kept) for one in places * 2] == [True, False] * 2
    assert "each robot's own" in places[1].file.failure
    site = site_format.read(file).site
    assert np.max(site.records.states[:, 0] + site.origin[0]) < 9
