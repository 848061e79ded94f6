"""The predictor, beside a Nav2 bring-up. Takes the arguments of predictor.launch.py too."""

import tempfile
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource

SHARE = Path(get_package_share_directory("sfm_predictor"))


def merged(own, added):
    if isinstance(own, dict) and isinstance(added, dict):
        return own | {key: merged(own.get(key), value) for key, value in added.items()}
    if isinstance(own, list) and isinstance(added, list):
        return own + [item for item in added if item not in own]
    return added


def include(path, **arguments):
    # In a group, since both files have an argument named params_file.
    source = PythonLaunchDescriptionSource(str(path))
    return GroupAction([IncludeLaunchDescription(source, launch_arguments=arguments.items())])


def actions(context):
    given = context.launch_configurations
    started = [
        include(SHARE / "launch/predictor.launch.py", plan_topic=given.get("plan_topic", "plan"))
    ]
    if given["nav2_params"]:
        fragment = (SHARE / "config/nav2.yaml").read_text()
        if namespace := given.get("namespace", "").strip("/"):
            fragment = fragment.replace(" /sfm_predictor/", f" /{namespace}/sfm_predictor/")
        parameters = merged(
            yaml.safe_load(Path(given["nav2_params"]).read_text()), yaml.safe_load(fragment)
        )
        with tempfile.NamedTemporaryFile("w", suffix=".yaml", delete=False) as file:
            yaml.safe_dump(parameters, file)
        bringup = Path(get_package_share_directory("nav2_bringup"), "launch/bringup_launch.py")
        started.append(include(bringup, params_file=file.name))
    return started


def generate_launch_description():
    description = "Your Nav2 parameters, to start Nav2 with. Empty: Nav2 is started elsewhere"
    return LaunchDescription(
        [
            DeclareLaunchArgument("nav2_params", default_value="", description=description),
            OpaqueFunction(function=actions),
        ]
    )
