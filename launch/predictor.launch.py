"""The predictor, and optionally RViz."""

import atexit
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, TimerAction
from launch_ros.actions import Node

CONFIG = Path(get_package_share_directory("sfm_predictor"), "config")
RESTART_DELAY = 0.5
ARGUMENTS = {
    "params_file": (str(CONFIG / "params.yaml"), "The parameter file"),
    "input_topics": ("", "Trackers' topics, separated by commas. Empty: as in the file"),
    "frame": ("", "Frame of the outputs. Empty: as in the file"),
    "scene": ("", "Scene file. Empty: as in the file"),
    "plan_topic": ("", "The robot's plan. Empty: as in the file"),
    "namespace": ("", "Namespace of the node"),
    "use_sim_time": ("", "Follow /clock: true or false. Empty: as in the file"),
    "rviz": ("false", "Open RViz"),
    "rviz_frame": ("", "RViz's fixed frame. Empty: the argument frame, or else odom"),
}


def restarted_if_killed(**arguments):
    """Only a new node can wipe a dead one's costs from Nav2. `respawn` would loop on a typo."""

    def on_exit(event, context):
        if event.returncode < 0 and not context.is_shutdown:
            return TimerAction(period=RESTART_DELAY, actions=[restarted_if_killed(**arguments)])
        return None

    return Node(on_exit=on_exit, **arguments)


def view_in(frame):
    """A copy of the RViz file. With `-f`, its map display would still wait for the file's frame."""
    text = (CONFIG / "predictor.rviz").read_text()
    with tempfile.NamedTemporaryFile("w", suffix=".rviz", delete=False) as file:
        file.write(text.replace("Fixed Frame: odom", f"Fixed Frame: {frame}"))
    atexit.register(Path(file.name).unlink, missing_ok=True)
    return file.name


def nodes(context):
    given = {name: context.launch_configurations[name] for name in ARGUMENTS}
    if not Path(given["params_file"]).is_file():  # launch_ros would only warn, and go on
        raise RuntimeError(f"{given['params_file']} does not exist: check params_file")
    clock = (
        {"use_sim_time": given["use_sim_time"].lower() == "true"} if given["use_sim_time"] else {}
    )
    overrides = {
        name: given[name] for name in ("frame", "scene", "plan_topic") if given[name]
    } | clock
    if given["input_topics"]:
        topics = given["input_topics"].strip("[]").split(",")
        overrides["input_topics"] = [topic.strip(" '\"") for topic in topics]
    # As in Nav2, a robot in a namespace has its own transforms there.
    shared = {
        "namespace": given["namespace"],
        "remappings": [("/tf", "tf"), ("/tf_static", "tf_static")],
    }
    actions = [
        restarted_if_killed(
            package="sfm_predictor",
            executable="predictor_node",
            name="sfm_predictor",
            parameters=[given["params_file"], overrides],
            output="screen",
            **shared,
        )
    ]
    if given["rviz"].lower() == "true" and "rviz2" not in get_packages_with_prefixes():
        actions.append(LogInfo(msg="rviz2 is not installed, so the predictor runs without it"))
    elif given["rviz"].lower() == "true":
        view = ["-d", view_in(given["rviz_frame"] or given["frame"] or "odom")]
        actions.append(
            Node(package="rviz2", executable="rviz2", arguments=view, parameters=[clock], **shared)
        )
    return actions


def generate_launch_description():
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
