"""The guide's last step: Nav2's whole bring-up, on its stock parameters. Runs where installed."""

import os
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from benchmarks.driving import stack

if missing := stack.missing(("nav2_bringup", "sfm_nav2_critic")):
    pytest.skip(f"{missing[0]} is not installed", allow_module_level=True)

from action_msgs.msg import GoalStatus
from ament_index_python.packages import get_package_share_directory
from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionClient

from sfm_predictor.cli.main import main
from sfm_predictor.ros.interfaces import DIAGNOSTICS, latched
from sfm_predictor.settings.ros_file import RosFile
from support.live import status_of
from support.messages import cost_at, pose_array
from support.robot import Robot, write_map

START, PERSON, GOAL = -3.0, (0.0, 0.0), 3.0
TOUCHING = 0.47


@pytest.fixture
def mine(tmp_path):
    file = RosFile(Path(get_package_share_directory("nav2_bringup"), "params/nav2_params.yaml"))
    file.nodes("amcl")[0].set("set_initial_pose", True)
    file.nodes("amcl")[0].set("initial_pose.x", START)
    file.nodes("bt_navigator")[0].set("default_server_timeout", 5000)  # ms, for a busy machine
    (tmp_path / "mine.yaml").write_text(file.text())
    return tmp_path / "mine.yaml"


def drive_to_the_goal(client, launched, home, step, ready=lambda: True):
    active = "lifecycle_manager_navigation]: Managed nodes are active"
    client.until(lambda: active in launched.log.replace("\x1b[34m\x1b[1m", "") and ready(), step)
    goal = NavigateToPose.Goal()
    goal.pose.header.frame_id, goal.pose.pose.position.x = "map", GOAL
    action = ActionClient(client.node, NavigateToPose, f"{home}/navigate_to_pose")
    client.until(action.server_is_ready, step)
    accepted = action.send_goal_async(goal)
    client.until(accepted.done, step)
    return accepted.result().get_result_async()


@pytest.mark.parametrize(
    ("own_bringup", "namespace", "composed"),
    [(True, "", True), *((False, name, one) for name in ("", "robot1") for one in (True, False))],
)
def test_the_guard_is_between_nav2_and_the_wheels_and_survives_being_killed(
    client, launch, mine, own_bringup, namespace, composed
):
    robot, people, folder = Robot(client, START, namespace), [], mine.parent
    home = namespace and f"/{namespace}"
    shared = f"map:={write_map(folder)}", "use_sim_time:=true", f"use_composition:={composed}"
    if not composed:  # Nav2 1.4.2 then leaves these words in its own file
        mine.write_text(re.sub(r"\b[A-Z]+_ZONE_ENABLED", "false", mine.read_text()))
        shared += "use_keepout_zones:=False", "use_speed_zones:=False"
    if not own_bringup:
        ours = f"nav2_params:={mine}", "input_topics:=/legs", f"namespace:={namespace}"
        nav2 = launch("nav2", *ours, *shared)
    elif "collision_monitor" not in mine.read_text():
        pytest.skip("this bring-up has no collision monitor")
    else:
        merged = folder / "merged.yaml"
        assert main(["nav2", str(mine), "-o", str(merged)]) == 0
        launch("predictor", "input_topics:=/legs", shared[1])
        bringup = "launch", "nav2_bringup", "bringup_launch.py", f"params_file:={merged}"
        nav2 = client.spawn("ros2", *bringup, *shared)

    def step():
        robot.step()
        client.send("/legs", pose_array(client.now, people))

    def guard():
        return status_of([one for one in diagnostics if "sfm_guard" in one.status[0].name])

    def speed(commands):
        return getattr(commands[-1], "twist", commands[-1]).linear.x if commands else 0

    diagnostics = client.listen("/diagnostics", DIAGNOSTICS)
    wanted, given = (client.listen(f"{home}/cmd_vel{one}", robot.kind) for one in ("_smoothed", ""))
    result = drive_to_the_goal(client, nav2, home, step)
    client.until(lambda: robot.track[-1][0] > START + 1 and guard()[0] == "guarding", step)
    assert guard()[1]["length and width (m)"] == "0.44, 0.44"
    assert guard()[1]["deceleration (m/s²)"] == "2.5"
    senders = {one.node_name for one in client.node.get_publishers_info_by_topic(f"{home}/cmd_vel")}
    assert not senders & {"controller_server", "behavior_server", "velocity_smoother"}

    people.append(robot.track[-1] + [0.55, 0])  # someone steps in, whom the laser does not see
    client.until(lambda: speed(wanted) > 0.1 and speed(given) < speed(wanted) / 3, step)
    assert robot.track[-1][0] < people.pop()[0] - 0.3

    guards = subprocess.check_output(["pgrep", "-f", "__node:=sfm_guard"]).split()
    domain = f"ROS_DOMAIN_ID={os.environ['ROS_DOMAIN_ID']}\0".encode()
    (own,) = (
        int(one) for one in guards if domain in Path(f"/proc/{int(one)}/environ").read_bytes()
    )
    os.kill(own, signal.SIGKILL)
    given.clear()  # with no new command, the robot could coast to the goal on its last
    client.until(lambda: len(given) > 20, step)
    client.until(result.done, step)
    assert result.result().status == GoalStatus.STATUS_SUCCEEDED


@pytest.mark.parametrize(("critic", "namespace"), [(True, ""), (False, ""), (True, "robot1")])
def test_the_robot_drives_round_someone_that_only_the_tracker_sees(
    client, launch, mine, critic, namespace
):
    if critic and "MPPI" not in mine.read_text():
        pytest.skip("this bring-up's controller is not MPPI")
    home, robot = namespace and f"/{namespace}", Robot(client, START, namespace)
    launched = launch(
        "nav2",
        *(f"nav2_params:={mine}", f"map:={write_map(mine.parent)}", f"critic:={critic}"),
        *("input_topics:=/legs", "use_sim_time:=true", f"namespace:={namespace}"),
    )

    def step():
        robot.step()
        client.send("/legs", pose_array(client.now, [PERSON]))

    costs = client.listen(f"{home}/global_costmap/costmap", "nav_msgs/OccupancyGrid", latched())
    result = drive_to_the_goal(
        client, launched, home, step, lambda: costs and cost_at(costs[-1], *PERSON) > 80
    )
    client.until(result.done, step)
    assert result.result().status == GoalStatus.STATUS_SUCCEEDED
    assert robot.track[-1] == pytest.approx([GOAL, 0], abs=0.5)
    assert np.linalg.norm(np.subtract(robot.track, PERSON), axis=1).min() > TOUCHING
    assert ("ForecastCritic" in launched.log) == critic
    assert "None has come" not in launched.log
