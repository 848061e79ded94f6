"""The predictor, beside a Nav2 bring-up. Takes the arguments of predictor.launch.py too."""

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

from sfm_predictor.settings.nav2_recipe import with_forecasts

SHARE = Path(get_package_share_directory("sfm_predictor"))


def include(path, **arguments):
    # In a group, since both files have an argument named params_file.
    source = PythonLaunchDescriptionSource(str(path))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def actions(context):
    given = context.launch_configurations
    # In any other frame RViz drops the map, and AMCL ignores an initial pose.
    defaults = {"plan_topic": "plan", "rviz_frame": "map"}
    arguments = {name: given.get(name, default) for name, default in defaults.items()}
    started = [include(SHARE / "launch/predictor.launch.py", **arguments)]
    if given["nav2_params"]:
        critic = given["critic"].lower() == "true"
        if critic:  # without it, Nav2's whole bring-up would fail, and say less
            get_package_share_directory("sfm_nav2_critic")
        text = with_forecasts(Path(given["nav2_params"]), critic, given.get("namespace", ""))
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", suffix=".yaml", delete=False
        ) as file:
            file.write(text)
        atexit.register(Path(file.name).unlink, missing_ok=True)
        bringup = Path(get_package_share_directory("nav2_bringup"), "launch/bringup_launch.py")
        # Humble and Jazzy leave Nav2 outside the namespace without it.
        pushed = given.get("use_namespace", str(bool(given.get("namespace"))))
        started.append(include(bringup, params_file=file.name, use_namespace=pushed))
    return started


def generate_launch_description():
    description = "Your Nav2 parameters, to start Nav2 with. Empty: Nav2 is started elsewhere"
    return LaunchDescription(
        [
            DeclareLaunchArgument("nav2_params", default_value="", description=description),
            DeclareLaunchArgument(
                "critic",
                default_value="false",
                description="Use the MPPI critic, not the local grid",
            ),
            OpaqueFunction(function=actions),
        ]
    )
