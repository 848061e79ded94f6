"""The predictor and the guard, with Nav2. Takes the arguments of predictor.launch.py too."""

import atexit
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node, SetRemap

from sfm_predictor.settings.names import GUARD_NAME
from sfm_predictor.settings.nav2_recipe import guarded_topic, with_forecasts
from sfm_predictor.settings.ros_file import RosFile

SHARE = Path(get_package_share_directory("sfm_predictor"))
ARGUMENTS = {
    "nav2_params": ("", "Your Nav2 parameters, to start Nav2 with. Empty: it is started elsewhere"),
    "critic": ("false", "Use the MPPI critic, not the local grid"),
    "guard": ("true", "Slow the commands before people"),
}
# With no collision monitor, as on Humble, these come before the bring-up's own remappings. They
# lead all commands through the smoother, and stop those from going straight to the wheels.
TO_THE_GUARD = {"behavior_server:cmd_vel": "cmd_vel_nav", "cmd_vel_smoothed": "cmd_vel_smoothed"}


def include(path, remappings=(), **arguments):
    # In a group, since both files have an argument named params_file.
    source = PythonLaunchDescriptionSource(str(path))
    included = IncludeLaunchDescription(source, launch_arguments=arguments.items())
    return GroupAction([*(SetRemap(*one) for one in remappings), included])


def guard(given, **topics):
    clock = given.get("use_sim_time", "").lower()
    return Node(
        package="sfm_predictor",
        executable="sfm-predictor",
        arguments=["guard"],
        name=GUARD_NAME,
        namespace=given.get("namespace", ""),
        parameters=[
            given.get("params_file", str(SHARE / "config/params.yaml")),
            topics | ({"use_sim_time": clock == "true"} if clock else {}),
        ],
        output="screen",
        respawn=True,
    )


def nav2(given):
    critic, guarded = (given[name].lower() == "true" for name in ("critic", "guard"))
    if critic:  # without it, Nav2's whole bring-up would fail, and say less
        get_package_share_directory("sfm_nav2_critic")
    folder = Path(get_package_share_directory("nav2_bringup"), "launch")
    monitored = "collision_monitor" in (folder / "navigation_launch.py").read_text()
    path, namespace = Path(given["nav2_params"]), given.get("namespace", "")
    text = with_forecasts(path, critic, namespace, guarded and monitored)
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".yaml", delete=False) as file:
        file.write(text)
    atexit.register(Path(file.name).unlink, missing_ok=True)
    remappings = TO_THE_GUARD.items() if guarded and not monitored else ()
    # Humble and Jazzy leave Nav2 outside the namespace without it.
    pushed = given.get("use_namespace", str(bool(namespace)))
    arguments = {"params_file": file.name, "use_namespace": pushed}
    if "map" in given:  # Humble requires it, and an inherited value does not count
        arguments["map"] = given["map"]
    yield include(folder / "bringup_launch.py", remappings, **arguments)
    if remappings:
        yield guard(given, output_topic="cmd_vel")
    elif topic := guarded_topic(RosFile(path, text)):
        yield guard(given, input_topic=topic)


def actions(context):
    given = context.launch_configurations
    # In any other frame RViz drops the map, and AMCL ignores an initial pose.
    defaults = {"plan_topic": "plan", "rviz_frame": "map"}
    arguments = {name: given.get(name, default) for name, default in defaults.items()}
    predictor = include(SHARE / "launch/predictor.launch.py", **arguments)
    # Nav2 comes first: launch leaves running what it was starting when a later file raises.
    return [*(nav2(given) if given["nav2_params"] else ()), predictor]


def generate_launch_description():
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=actions)])
