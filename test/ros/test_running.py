"""The node beside a planner and an operator."""

import os

import numpy as np
import pytest
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from sfm_predictor.ros.interfaces import is_installed, latched
from support.live import CLOUD, PATHS, PATIENCE, seconds
from support.messages import cost_at, grid, pose_array

GRID = "nav_msgs/OccupancyGrid"


def test_a_walkers_cost_appears_ahead_of_them_and_never_lingers(client, needs):
    needs("nav2_msgs")
    client.send("/map", grid(np.zeros((90, 400)), "odom", origin=(-2, -4)), latched())
    node = client.start(input_topics="[/legs]", outputs="[collision_monitor]", input_timeout=1.5)
    local, mask = (client.listen(name, GRID, latched()) for name in ("occupancy", "keepout_mask"))
    info, cloud = (
        client.listen("keepout_filter_info", "nav2_msgs/CostmapFilterInfo", latched()),
        client.listen("collision_cloud", CLOUD),
    )
    client.until(lambda: local and mask and mask[-1].info.width == 400 and info and len(cloud) > 1)
    assert (set(local[0].data), set(mask[-1].data), cloud[-1].width) == ({0}, {-1}, 0)
    assert (info[0].filter_mask_topic, info[0].type, info[0].multiplier) == (
        "/sfm_predictor/keepout_mask",
        0,
        1,
    )

    def blank():
        return max(local[-1].data) == 0 and max(mask[-1].data) == -1

    def costly_ahead_only(grid):
        x = seconds(grid.header.stamp) % 8
        return cost_at(grid, x + 1.5, 0) > 30 > 5 > cost_at(grid, x - 1.5, 0)

    def walk():
        client.until(
            lambda: costly_ahead_only(local[-1]) and costly_ahead_only(mask[-1]),
            lambda: client.send("/legs", pose_array(client.now, [[client.now % 8, 0]])),
        )

    walk()
    client.until(blank, lambda: client.send("/legs", pose_array(client.now, [])))
    walk()
    client.until(blank)  # the tracker falls silent
    walk()
    assert node.stop() == 0
    client.until(blank)
    assert len(info) == 1


def test_parameters_change_while_running_or_are_refused_with_the_reason(client):
    client.start(input_topics="[/legs]")
    paths = client.listen("paths", PATHS)

    def change(name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return client.call("set_parameters", SetParameters, request).results[0]

    assert change("horizon", 2).successful
    assert change("constants.passing_distance", 0.7).successful
    assert "from 1 to 20" in change("modes", 50).reason
    assert "within horizon" in change("step", 3.0).reason
    assert "clean up first" in change("frame", "map").reason
    client.until(lambda: paths, lambda: client.send("/legs", pose_array(client.now, [[0, 0]])))
    assert len(paths[-1].points) == 10


def test_two_robots_do_not_interfere(client):
    for robot in "ab":
        client.start("-r", f"__ns:=/{robot}", input_topics="[legs]")
    heard = [client.listen(f"/{robot}/sfm_predictor/paths", PATHS) for robot in "ab"]

    def send():
        client.send("/a/legs", pose_array(client.now, [[0, 0]]))
        client.send("/b/legs", pose_array(client.now, [[3, 0], [6, 0]]))

    client.until(lambda: min(map(len, heard)) > 5, send)
    assert [{len(one.joint_names) for one in paths} for paths in heard] == [{1}, {2}]


def test_diagnostics_say_at_which_stage_forecasts_stop(client):
    client.start(input_topics="[/legs]", horizon=30, step=0.05, modes=20, max_rate=1000)
    diagnostics = client.listen("/diagnostics", "diagnostic_msgs/DiagnosticArray")

    def reaches(text, points=None, frame="odom"):
        diagnostics.clear()
        client.until(
            lambda: any(text in one.status[0].message for one in diagnostics),
            lambda: points is None or client.send("/legs", pose_array(client.now, points, frame)),
        )

    reaches("no publisher")
    client.advertise("/legs", "geometry_msgs/PoseArray")
    reaches("no messages")
    reaches("no transform", [[0, 0]], "laser")
    reaches("forecasting", [[0, 0]])
    reaches("falling behind", np.mgrid[:20, :20].reshape(2, -1).T)


def test_an_output_whose_package_is_missing_is_named(client):
    if is_installed("mpc_planner_msgs/ObstacleArray"):
        pytest.skip("mpc_planner_msgs is installed")
    assert (
        client.start(wait="package mpc_planner_msgs", outputs="[mpc_planner]").popen.wait(PATIENCE)
        == 1
    )


def test_a_grid_that_its_rate_held_back_follows_without_more_input(client):
    client.start(input_topics="[/legs]", keepout_rate=0.5)
    paths, masks = client.listen("paths", PATHS), client.listen("keepout_mask", GRID, latched())
    client.until(
        lambda: paths and masks and max(masks[-1].data) > 0,
        lambda: client.send("/legs", pose_array(client.now, [[-5, 0]])),
    )
    client.send("/legs", pose_array(client.now + 0.1, [[-5, 0], [5, 0]]))
    client.until(lambda: cost_at(masks[-1], 5, 0) > 0)


def test_blank_grids_come_before_anything_slow_and_reach_wherever_the_robot_is(client, tmp_path):
    os.mkfifo(tmp_path / "scene.yaml")  # reading it holds the node up, before it compiles
    local, mask = (client.listen(name, GRID, latched()) for name in ("occupancy", "keepout_mask"))
    node = client.run("node", "--ros-args", "-p", f"scene:={tmp_path}/scene.yaml")
    client.until(lambda: local and mask)
    assert (cost_at(local[0], -5e5, 6e6), set(mask[0].data)) == (0, {-1})
    assert "ready" not in node.log


def test_the_mask_follows_a_rolling_costmap_and_is_not_repeated_while_blank(client):
    def roll(x):
        cells = np.zeros((300, 500))
        client.send("/global_costmap/costmap", grid(cells, "odom", 0.05, (x, 0)), latched())

    roll(40)
    client.start(input_topics="[/legs]", keepout_rate=100)
    paths, masks = client.listen("paths", PATHS), client.listen("keepout_mask", GRID, latched())
    modes = client.listen("unyielding_forecast", CLOUD)
    client.until(lambda: masks and masks[-1].info.width == 500)
    masks.clear()
    roll(41)
    client.until(lambda: len(paths) > 10, lambda: client.send("/legs", pose_array(client.now, [])))
    client.until(
        lambda: masks and modes and modes[-1].width == 6 * 24,
        lambda: client.send("/legs", pose_array(client.now, [[60, 9]])),
    )
    assert (masks[0].info.origin.position.x, cost_at(masks[0], 60, 9)) == (41, 98)
