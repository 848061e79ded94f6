"""The node's topics. `replay` writes the same ones to a bag."""

from collections.abc import Callable
from typing import NamedTuple

from sfm_predictor.messages import encoders
from sfm_predictor.messages.forecaster import Report
from sfm_predictor.messages.markers import encode_markers


class Output(NamedTuple):
    name: str
    type_name: str
    encode: Callable[[Report], bytes]


# In the order of sending: the small and urgent first, since large messages hold up the rest.
OUTPUTS = (
    Output("paths", "trajectory_msgs/msg/MultiDOFJointTrajectory", encoders.encode_paths),
    Output("nearest_path", "nav_msgs/msg/Path", encoders.encode_nearest_path),
    Output("destinations", "sensor_msgs/msg/PointCloud2", encoders.encode_destinations),
    Output("forecast", "sensor_msgs/msg/PointCloud2", encoders.encode_forecast),
    Output("markers", "visualization_msgs/msg/MarkerArray", encode_markers),
)
