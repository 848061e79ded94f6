"""Plays a bag or a table to the predictor. Takes predictor.launch.py's arguments too."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from sfm_predictor.recordings.bags.bag import is_bag

TABLE_TOPIC = "/people"


def actions(context):
    given = context.launch_configurations
    # The first start compiles the model, so the player waits long for its subscriber.
    arguments = ["play", given["bag"], "--rate", given["rate"], "--wait", "120"]
    path, topic = Path(given["bag"]), TABLE_TOPIC
    if path.exists() and is_bag(path):
        topic = given["topic"]
        arguments += ["--topic", topic]
    if given.get("frame"):
        arguments += ["--frame", given["frame"]]
    predictor = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(Path(__file__).with_name("predictor.launch.py"))),
        launch_arguments={"input_topics": topic, "use_sim_time": "true"}.items(),
    )
    player = Node(
        package="sfm_predictor",
        executable="sfm-predictor",
        arguments=arguments,
        remappings=[
            (name, f"{given.get('namespace', '')}{name}") for name in ("/tf", "/tf_static")
        ],
        output="screen",
        on_exit=Shutdown(),
    )
    return [predictor, player]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("bag", description="A bag or a table"),
            DeclareLaunchArgument("topic", default_value="/people", description="The bag's people"),
            DeclareLaunchArgument("rate", default_value="1.0", description="Times real time"),
            OpaqueFunction(function=actions),
        ]
    )
