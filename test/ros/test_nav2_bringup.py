"""The guide's last step: Nav2's whole bring-up, on its stock parameters. Runs where installed."""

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

from sfm_predictor.ros.interfaces import latched
from sfm_predictor.settings.ros_file import RosFile
from support.messages import cost_at, pose_array
from support.robot import Robot, write_map

START, PERSON, GOAL = -3.0, (0.0, 0.0), 3.0
TOUCHING = 0.47


@pytest.fixture
def mine(tmp_path):
    file = RosFile(Path(get_package_share_directory("nav2_bringup"), "params/nav2_params.yaml"))
    file.nodes("amcl")[0].set("set_initial_pose", True)
    file.nodes("amcl")[0].set("initial_pose.x", START)
    (tmp_path / "mine.yaml").write_text(file.text())
    return tmp_path / "mine.yaml"


@pytest.mark.parametrize(("critic", "namespace"), [(True, ""), (False, ""), (True, "robot1")])
def test_the_robot_drives_round_someone_that_only_the_tracker_sees(
    client, launch, mine, critic, namespace
):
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
    active = "lifecycle_manager_navigation]: Managed nodes are active"
    client.until(lambda: active in launched.log.replace("\x1b[34m\x1b[1m", ""), step)
    client.until(lambda: costs and cost_at(costs[-1], *PERSON) > 80, step)

    goal, action = (
        NavigateToPose.Goal(),
        ActionClient(client.node, NavigateToPose, f"{home}/navigate_to_pose"),
    )
    goal.pose.header.frame_id, goal.pose.pose.position.x = "map", GOAL
    client.until(action.server_is_ready, step)
    accepted = action.send_goal_async(goal)
    client.until(accepted.done, step)
    result = accepted.result().get_result_async()
    client.until(result.done, step)

    assert result.result().status == GoalStatus.STATUS_SUCCEEDED
    assert robot.track[-1] == pytest.approx([GOAL, 0], abs=0.5)
    assert np.linalg.norm(np.subtract(robot.track, PERSON), axis=1).min() > TOUCHING
    assert ("ForecastCritic" in launched.log) == critic
    assert "None has come" not in launched.log
