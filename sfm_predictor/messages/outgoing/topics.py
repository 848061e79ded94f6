"""The node's topics. `replay` writes the same ones to a bag."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sfm_predictor.messages.outgoing import nav2, standard
from sfm_predictor.messages.outgoing.autoware import encode_autoware
from sfm_predictor.messages.outgoing.cohan import encode_cohan
from sfm_predictor.messages.outgoing.collision_monitor import encode_collision_cloud
from sfm_predictor.messages.outgoing.markers import encode_markers
from sfm_predictor.messages.outgoing.mpc_planner import encode_mpc
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.teb import encode_teb
from sfm_predictor.messages.outgoing.typed import encode_typed
from sfm_predictor.messages.wire.names import MAP_TYPE, MARKERS, PATH_TYPE
from sfm_predictor.settings.config import OutputConfig

# Frames jitter, so a grid may go out this share of its period early.
EARLY_SHARE = 0.1
CLOUD = "sensor_msgs/msg/PointCloud2"
PREDICTED = "autoware_perception_msgs/msg/PredictedObjects"


class Output(NamedTuple):
    """A topic, and how its message is made."""

    topic: str
    type_name: str
    encode: Callable[[Report], bytes]
    rate: str = ""  # the parameter that limits it. Those that have one are Nav2's, and latched


# In the order of sending: the small and urgent first, since large messages hold up the rest.
STANDARD = {
    "paths": Output(
        "~/paths", "trajectory_msgs/msg/MultiDOFJointTrajectory", standard.encode_paths
    ),
    "nearest_path": Output("~/nearest_path", PATH_TYPE, standard.encode_nearest_path),
    "destinations": Output("~/destinations", CLOUD, standard.encode_destinations),
    "forecast": Output("~/forecast", CLOUD, standard.encode_forecast),
    "occupancy": Output("~/occupancy", MAP_TYPE, nav2.encode_occupancy, "occupancy_rate"),
    "markers": Output("~/markers", MARKERS, encode_markers),
    "keepout_mask": Output("~/keepout_mask", MAP_TYPE, nav2.encode_keepout, "keepout_rate"),
}
# These are only sent live, since in a bag they would all but repeat ~/forecast.
FOR_THE_CRITIC = Output("~/unyielding_forecast", CLOUD, standard.encode_unyielding)
FOR_THE_GUARD = Output("~/local_forecast", CLOUD, standard.encode_local_forecast)
# This is only sent where its package is installed.
TYPED = Output("~/people", "sfm_predictor_msgs/msg/Forecast", encode_typed)
# Each is on the topic that its consumer reads by default, if there is one, in the node's namespace.
ON_REQUEST = {
    "teb": Output("obstacles", "costmap_converter_msgs/msg/ObstacleArrayMsg", encode_teb),
    "mpc_planner": Output(
        "pedestrian_simulator/trajectory_predictions",
        "mpc_planner_msgs/msg/ObstacleArray",
        encode_mpc,
    ),
    "cohan": Output(
        "agent_path_prediction/external_agent_paths", "cohan_msgs/msg/AgentPathArray", encode_cohan
    ),
    "autoware": Output("perception/object_recognition/objects", PREDICTED, encode_autoware),
    "predicted_objects": Output(
        "~/predicted_objects", PREDICTED, lambda report: encode_autoware(report, report.frame)
    ),
    "collision_monitor": Output("~/collision_cloud", CLOUD, encode_collision_cloud),
}


class RateLimits:
    """The times at which the outputs that have a rate are next due, on any one clock."""

    def __init__(self) -> None:
        self._due: dict[str, float] = {}

    def allows(self, output: Output, options: OutputConfig, now: float) -> bool:
        if not output.rate:
            return True
        period, due = 1 / getattr(options, output.rate), self._due.get(output.topic, -math.inf)
        if (
            EARLY_SHARE * period < due - now < 2 * period
        ):  # any earlier, and the clock has gone back
            return False
        # A late one does not delay the next, or 8 frames a second would give 4 grids and not 5.
        self._due[output.topic] = (due if abs(now - due) < period else now) + period
        return True
