"""The recipe with no plugin, on Nav2's own servers. Runs where Nav2 is installed."""

import os
import signal

import numpy as np
import pytest

from benchmarks.driving import stack

if missing := stack.missing(("nav2_mppi_controller", "nav2_navfn_planner", "nav2_planner")):
    pytest.skip(f"{missing[0]} is not installed", allow_module_level=True)

from geometry_msgs.msg import PoseStamped, Twist
from nav2_msgs.action import ComputePathToPose, FollowPath
from nav_msgs.msg import Path

from sfm_predictor.ros.interfaces import latched
from sfm_predictor.settings.nav2_recipe import with_forecasts
from sfm_predictor.settings.ros_file import RosFile
from support import nav2
from support.live import PATHS
from support.messages import cost_at, grid, pose_array

GRID = "nav_msgs/OccupancyGrid"
MONITOR = """
collision_monitor:
  ros__parameters:
    base_frame_id: base_link
    cmd_vel_in_topic: wanted
    cmd_vel_out_topic: allowed
    enable_stamped_cmd_vel: false
    polygons: [near]
    near: {type: circle, radius: 1.5, action_type: slowdown, slowdown_ratio: 0.5, min_points: 4}
    observation_sources: [forecast]
    forecast: {type: pointcloud, topic: /sfm_predictor/collision_cloud, source_timeout: 0.0}
"""


@pytest.fixture
def recipe(tmp_path):
    """The stock file with some changes, and then the recipe."""

    def write(without="", **changes):
        path = tmp_path / "nav2.yaml"
        path.write_text(stack.stock_text().replace(without, ""))
        file = RosFile(path)
        file.nodes("controller_server")[0].set("enable_stamped_cmd_vel", False)
        for node, values in changes.items():
            for name, value in values.items():
                file.nodes(node)[0].set(name, value)
        path.write_text(file.text())
        path.write_text(with_forecasts(path))
        return path

    return write


def someone_at(client, *point):
    return lambda: client.send("/legs", pose_array(client.now, [point]))


def pose(x, y):
    message = PoseStamped()
    message.header.frame_id = "map"
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    return message


def test_a_costmap_with_default_layers_sees_obstacles_and_the_forecast(client, recipe):
    nav2.place_robot(client)
    client.send("/map", grid(np.zeros((60, 60)), origin=(-3, -3)), latched())
    listed = "      plugins: [obstacle_layer, inflation_layer]\n"
    parameters = recipe(listed, local_costmap={"static_layer.map_topic": "/map"})
    client.start(input_topics="[/legs]")
    nav2.start_server(client, "nav2_controller", "controller_server", parameters)
    costs = client.listen("/local_costmap/costmap", GRID, latched())

    def sense():
        someone_at(client, -1, 0)()
        client.send("/scan", nav2.scan_of_a_post(client, 1.02))

    client.until(
        lambda: costs and cost_at(costs[-1], 1.02, 0) == 100 and cost_at(costs[-1], -1, 0) > 80,
        sense,
    )


def test_the_robot_drives_while_the_node_is_still_getting_ready(client, recipe, tmp_path):
    nav2.place_robot(client)
    os.mkfifo(tmp_path / "scene.yaml")  # reading it holds the node up, before it compiles
    grids = client.listen("occupancy", GRID, latched())
    node = client.run("node", "--ros-args", "-p", f"scene:={tmp_path}/scene.yaml")
    nav2.start_server(client, "nav2_controller", "controller_server", recipe())
    commands = client.listen("/cmd_vel", "geometry_msgs/Twist")
    client.until(lambda: grids)
    path = Path(header=pose(0, 0).header, poses=[pose(x, 0) for x in np.arange(0, 3, 0.05)])
    client.until(
        lambda: any(one.linear.x > 0.05 for one in commands),
        lambda: nav2.send_goal(client, FollowPath, "follow_path", FollowPath.Goal(path=path)),
    )
    assert "ready" not in node.log


def test_a_new_grid_does_not_make_the_controller_wait_for_its_costmap(client, recipe):
    nav2.place_robot(client)
    client.start(input_topics="[/legs]")
    parameters = recipe(
        local_costmap={"update_frequency": 1.0},
        controller_server={"progress_checker.movement_time_allowance": 1e6},
    )
    server = nav2.start_server(client, "nav2_controller", "controller_server", parameters)
    costs = client.listen("/local_costmap/costmap", GRID, latched())
    sense = someone_at(client, -1, 0)
    client.until(lambda: costs and cost_at(costs[-1], -1, 0) > 80, sense)

    grids = client.listen("occupancy", GRID, latched())
    commands = client.listen("/cmd_vel", "geometry_msgs/Twist")
    path = Path(header=pose(0, 0).header, poses=[pose(x, 0) for x in np.arange(0, 3, 0.05)])
    goal = nav2.send_goal(client, FollowPath, "follow_path", FollowPath.Goal(path=path))
    ended = goal.get_result_async()  # a wait for so slow a costmap would abort the goal
    client.until(lambda: ended.done() or (len(grids) > 15 and len(commands) > 60), sense)
    assert not ended.done(), server.log
    client.until(lambda: cost_at(costs[-1], -1, 0) == 0, someone_at(client, 0, 5))


def test_a_forecast_opens_no_way_through_unmapped_space(client, recipe):
    cells = np.zeros((40, 160))
    cells[:, 76:84] = -1
    nav2.place_robot(client, 1, 1)
    client.send("/map", grid(cells, resolution=0.05), latched())
    client.start(input_topics="[/legs]")
    parameters = recipe(planner_server={"GridBased.allow_unknown": False})
    nav2.start_server(client, "nav2_planner", "planner_server", parameters)
    costs = client.listen("/global_costmap/costmap", GRID, latched())
    client.until(lambda: costs and cost_at(costs[-1], 3.6, 1) > 50, someone_at(client, 4, 1))
    assert cost_at(costs[-1], 4, 1) == -1

    def planned(x):
        goal = ComputePathToPose.Goal(goal=pose(x, 1), planner_id="GridBased")
        result = nav2.send_goal(client, ComputePathToPose, "compute_path_to_pose", goal)
        future = result.get_result_async()
        client.until(future.done)
        return len(future.result().result.path.poses) > 0

    assert (planned(3), planned(7)) == (True, False)


def test_a_rolling_global_costmap_gets_people_and_no_warnings_without_them(client, recipe):
    if not nav2.refreshes_a_whole_mask():
        pytest.skip("this Nav2 shows a new mask only where other layers are updating")
    nav2.place_robot(client, 50, 50)
    rolling = {"rolling_window": True, "width": 30, "height": 30, "track_unknown_space": False}
    parameters = recipe("static_layer, ", global_costmap=rolling)
    client.start(input_topics="[/legs]", keepout_rate=100)
    planner = nav2.start_server(client, "nav2_planner", "planner_server", parameters)
    costs = client.listen("/global_costmap/costmap", GRID, latched())
    client.until(lambda: costs and cost_at(costs[-1], 62, 58) > 80, someone_at(client, 62, 58))

    def nobody():
        client.send("/legs", pose_array(client.now, []))

    paths = client.listen("paths", PATHS)
    client.until(lambda: max(costs[-1].data) == 0, nobody)
    warnings, answers = planner.log.count("New filter mask"), len(paths)
    client.until(lambda: len(paths) > answers + 20, nobody)
    assert planner.log.count("New filter mask") == warnings > 0


def test_a_killed_node_is_restarted_and_leaves_no_ghost(client, recipe, launch, tmp_path):
    if stack.missing(("nav2_collision_monitor",)):
        pytest.skip("nav2_collision_monitor is not installed")
    nav2.place_robot(client, 50, 50)
    own = tmp_path / "own.yaml"
    own.write_text("/**: {ros__parameters: {outputs: [collision_monitor], input_timeout: 60.0}}")
    (tmp_path / "monitor.yaml").write_text(MONITOR)
    launched = launch("nav2", "input_topics:=/legs", f"params_file:={own}")
    nav2.start_server(client, "nav2_controller", "controller_server", recipe())
    nav2.start_server(
        client, "nav2_collision_monitor", "collision_monitor", tmp_path / "monitor.yaml"
    )
    costs = client.listen("/local_costmap/costmap", GRID, latched())
    allowed, wanted = client.listen("/allowed", "geometry_msgs/Twist"), Twist()
    wanted.linear.x = 1.0

    def drive():
        client.advertise("/wanted", "geometry_msgs/Twist").publish(wanted)

    client.until(
        lambda: costs and max(costs[-1].data) > 80 and allowed and allowed[-1].linear.x == 0.5,
        lambda: (someone_at(client, 51, 50)(), drive()),
    )
    os.kill(nav2.child_of(launched), signal.SIGKILL)
    client.until(lambda: max(costs[-1].data) == 0 and allowed[-1].linear.x == 1, drive)
