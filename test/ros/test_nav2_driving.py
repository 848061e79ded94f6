"""Short drives of the benchmark, on real Nav2 in simulated time. Runs where that is installed."""

import os
import tempfile
from pathlib import Path

import numpy as np
import pytest

from benchmarks.driving import rows, stack
from benchmarks.driving.crowds import DRIVE, TICK, Marching
from benchmarks.driving.drive import CRITIC, Robot, watch
from benchmarks.driving.foresight import Ours
from benchmarks.driving.robots import DWB, FAST, LARGE, PURSUIT, Platform
from benchmarks.driving.rows import STOCK_NAV2, WITH_CRITIC, WITH_GRIDS, Row, drive_once
from benchmarks.driving.wheels import Wheels
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.settings.config import Settings

if missing := stack.missing():
    pytest.skip(f"{missing[0]} is not installed", allow_module_level=True)

WATCHING = 3.0


@pytest.fixture(scope="module")
def program(_ros, tmp_path_factory):
    return stack.build(tmp_path_factory.mktemp("lockstep"))


def outcomes(program, row, walkers, measure="contacts"):
    crowds = [Marching(*one, WATCHING) for one in walkers]
    drives = [drive_once(program, row, one, watch(one, WATCHING), 0).measures for one in crowds]
    assert not any(one.missed for one in drives)
    return sum(getattr(one, measure) for one in drives)


def test_both_recipes_step_aside_from_walkers_whom_stock_nav2_meets(program):
    head_on = [([[x, y]], [[-1.2, 0]]) for x, y in ((10, 0.1), (13, -0.2))]
    contacts = [outcomes(program, row, head_on) for row in (STOCK_NAV2, WITH_GRIDS, WITH_CRITIC)]
    assert contacts == [2, 0, 0]


@pytest.mark.parametrize("row", [WITH_GRIDS, WITH_CRITIC], ids=["grids", "critic"])
def test_someone_ahead_who_walks_through_the_goal_is_not_touched(program, row):
    slow = [([[x, 0]], [[(DRIVE - x) / when, 0]]) for x, when in ((1.6, 19), (3, 19), (3, 22))]
    if row == WITH_GRIDS and os.environ.get("ROS_DISTRO") == "humble":
        # Its MPPI may reach the goal first and stand there, as docs/install.md says.
        assert outcomes(program, row._replace(guarded=True), slow, "approaching") == 0
    else:
        assert outcomes(program, row, slow) == 0


@pytest.mark.parametrize(
    "platform", [Platform(FAST), Platform(FAST, LARGE)], ids=["small", "large"]
)
def test_the_recipe_suits_a_fast_robot_of_either_size(program, platform):
    crossing = [([[3.5, y]], [[0, -1.2 * np.sign(y)]]) for y in (4.0, -4.4, 4.8)]
    both = [row._replace(platform=platform) for row in (Row(CRITIC), WITH_CRITIC)]
    blind, told = (outcomes(program, row, crossing) for row in both)
    assert blind > told == 0


@pytest.mark.parametrize("row", [WITH_GRIDS, WITH_CRITIC], ids=["grids", "critic"])
def test_both_recipes_drive_through_a_narrow_door(program, row):
    crowd = Marching([], [], 0)
    crowd.walls = np.array([[3.5, 0.4, 3.5, 4], [3.5, -0.4, 3.5, -4]])
    assert drive_once(program, row, crowd, watch(crowd, WATCHING), 0).measures.duration < 25


@pytest.mark.parametrize("controller", [PURSUIT, DWB])
def test_with_the_guard_no_controller_drives_into_a_walker(program, controller):
    walkers = ([8, 0], [-1.3, 0]), ([3.5, 4.2], [0, -1.3])
    stock = Row(platform=Platform(FAST, controller=controller))
    both = stock, stock._replace(source="ours", guarded=True)
    before, after = (outcomes(program, row, walkers, "approaching") for row in both)
    assert before > after == 0


def test_the_critic_drives_behind_a_rotation_shim(program, monkeypatch):
    if stack.missing(("nav2_rotation_shim_controller",)):
        pytest.skip("nav2_rotation_shim_controller is not installed")
    shim, text = "plugin: nav2_rotation_shim_controller::RotationShimController", stack.stock_text()
    nested = f"FollowPath.{shim}\n    FollowPath.primary_controller:"
    shimmed = (
        text.replace("FollowPath:", nested)
        if "PathHandler" in text
        else text.replace("plugin: nav2_mppi", f"{shim}\n      primary_controller: nav2_mppi")
    )
    monkeypatch.setattr("benchmarks.driving.robots.stock_text", lambda: shimmed)
    monkeypatch.setattr(rows, "_parameters", rows._parameters.__wrapped__)  # past its cache
    assert driven(program, "odom")[0] < 0.35 < 0.6 < driven(program)[0]


def driven(program, frame=None, age=0.0, sent_on="/sfm_predictor/unyielding_forecast", **critic):
    """For 2 s, towards somebody who stands just ahead and is known only by the forecast."""
    crowd, changes = (
        Marching([[1, 0]], [[0, 0]], 0),
        {f"ForecastCritic.{k}": v for k, v in critic.items()},
    )
    ours, row = Ours(crowd), Row(CRITIC[:1], controller=changes)
    for tick in range(20):
        ours.see(10 + tick * TICK, crowd.step(None))
    with (
        tempfile.TemporaryDirectory() as folder,
        stack.Stack(program, row.parameters(Path(folder))) as nav2,
    ):
        robot = Robot(nav2, crowd, (), row.settings(), Wheels(row.platform, None, nav2.monitor))
        for tick in range(20, 40):
            now = 10 + tick * TICK
            report = Report.of(ours.predict(robot.timed_plan()), "odom", Settings(), 0)
            if frame:
                to_frame = robot.pose.inverse() if frame == "base_link" else Pose2D()
                seen = report._replace(pose_in=lambda _, pose=to_frame: pose).in_frame(frame)
                report = Report.of(seen, frame, Settings(), 0)
                report = report._replace(stamp=round((now - age) * 1e9))
                nav2.send(sent_on, CRITIC[0].type_name, CRITIC[0].encode(report))
            robot.tick(now, {}, report.forecast)
    return np.array(robot.pose)


def test_the_critic_transforms_a_forecast_and_ignores_one_that_it_cannot_use(program):
    without = driven(program)
    assert without[0] > 0.6
    assert driven(program, "odom")[0] < 0.35
    assert driven(program, "base_link")[0] < 0.35
    for unusable in (("odom", 1.5), ("odom", -5), ("nowhere", 0)):
        assert driven(program, *unusable) == pytest.approx(without, abs=1e-3)  # Humble varies


def test_the_critic_reads_forecast_topic_whatever_a_launch_file_sets_topic_to(program):
    assert driven(program, "odom", topic="/scan")[0] < 0.35
    assert driven(program, "odom", sent_on="/other", forecast_topic="/other")[0] < 0.35
