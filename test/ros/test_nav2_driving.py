"""Short drives of the benchmark, on real Nav2 in simulated time. Runs where that is installed."""

import numpy as np
import pytest

from benchmarks.driving import stack
from benchmarks.driving.crowds import DRIVE, TICK, Marching
from benchmarks.driving.drive import CRITIC, Robot
from benchmarks.driving.foresight import Ours
from benchmarks.driving.rows import STOCK_NAV2, WITH_CRITIC, WITH_GRIDS, Row, drive_once, started
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.settings.config import Settings

if missing := stack.missing():
    pytest.skip(f"{missing[0]} is not installed", allow_module_level=True)

WATCHING = 3.0


@pytest.fixture(scope="module")
def program(_ros, tmp_path_factory):
    return stack.build(tmp_path_factory.mktemp("lockstep"))


def outcomes(program, row, walkers):
    drives = [drive_once(program, row, Marching(*one, WATCHING), 0, WATCHING) for one in walkers]
    assert not any(one.missed for one in drives)
    return sum(one.contacts for one in drives)


def test_both_recipes_step_aside_from_walkers_whom_stock_nav2_meets(program):
    head_on = [([[x, y]], [[-1.2, 0]]) for x, y in ((10, 0.1), (13, -0.2))]
    contacts = [outcomes(program, row, head_on) for row in (STOCK_NAV2, WITH_GRIDS, WITH_CRITIC)]
    assert contacts == [2, 0, 0]


@pytest.mark.parametrize("row", [WITH_GRIDS, WITH_CRITIC], ids=["grids", "critic"])
def test_someone_ahead_who_walks_through_the_goal_is_not_touched(program, row):
    slow = [([[x, 0]], [[(DRIVE - x) / when, 0]]) for x, when in ((1.6, 19), (3, 19), (3, 22))]
    assert outcomes(program, row, slow) == 0


def driven(program, frame=None, age=0.0):
    """For 2 s, towards somebody who stands just ahead and is known only by the forecast."""
    crowd, row = Marching([[1, 0]], [[0, 0]], 0), Row(CRITIC[:1])
    ours, topic = Ours(crowd, "full"), "/sfm_predictor/unyielding_forecast"
    for tick in range(20):
        ours.see(10 + tick * TICK, crowd.step(None))
    with started(program, row) as nav2:
        robot = Robot(nav2, crowd, ())
        for tick in range(20, 40):
            now = 10 + tick * TICK
            report = Report.of(ours.predict(), "odom", Settings(), 0)
            if frame:
                to_frame = robot.pose.inverse() if frame == "base_link" else Pose2D()
                seen = report._replace(pose_in=lambda _, pose=to_frame: pose).in_frame(frame)
                report = Report.of(seen, frame, Settings(), 0)
                report = report._replace(stamp=round((now - age) * 1e9))
                nav2.send(topic, CRITIC[0].type_name, CRITIC[0].encode(report))
            robot.tick(now, {}, report.forecast)
    return np.array(robot.pose)


def test_the_critic_transforms_a_forecast_and_ignores_one_that_it_cannot_use(program):
    without = driven(program)
    assert without[0] > 0.6
    assert driven(program, "odom")[0] < 0.35
    assert driven(program, "base_link")[0] < 0.35
    for unusable in (("odom", 1.5), ("odom", -5), ("nowhere", 0)):
        assert driven(program, *unusable) == pytest.approx(without)
