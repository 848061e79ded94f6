"""What Nav2's parameters say of the robot. Where they say nothing, Nav2's defaults hold."""

import logging
import math

from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.settings.ros_file import NodeParameters

_log = logging.getLogger("sfm_predictor")


def number_of(node: NodeParameters, name: str, default: float) -> float:
    """Text is no mistake, since a launch file may yet substitute it."""
    value = node.get(name, default)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        _log.warning(f"{name} is '{value}', which is no number, so the recipe assumes {default:g}")
        return default
    return float(value)


def top_speed(server: NodeParameters, mppi: str) -> float:
    return number_of(server, f"{mppi}.vx_max", 0.5)


def horizon_distance(server: NodeParameters, mppi: str) -> float:
    """How far MPPI's trajectories reach."""
    steps = number_of(server, f"{mppi}.time_steps", 56)
    return top_speed(server, mppi) * steps * number_of(server, f"{mppi}.model_dt", 0.05)


def half_width(costmap: NodeParameters) -> float:
    """Of the footprint, which comes before a radius. 0 if neither can be read."""
    footprint = costmap.get("footprint", "")
    try:
        corners = parse_value(footprint) if isinstance(footprint, str) else footprint
        sides = [abs(float(y)) for _, y in corners]
    except (TypeError, ValueError):
        sides = [math.nan]
    if not all(map(math.isfinite, sides)):
        _log.warning(f"footprint is '{footprint}', which is no list of corners")
        return 0.0
    return max(sides) if sides else number_of(costmap, "robot_radius", 0.0)
