"""What Nav2's parameters say of the robot. Where they say nothing, Nav2's defaults hold."""

import math

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.settings.ros_file import NodeParameters


def number_of(node: NodeParameters, name: str, default: float) -> float:
    value = node.get(name, default)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{name} is '{value}': give a number")
    return float(value)


def top_speed(server: NodeParameters, mppi: str) -> float:
    return number_of(server, f"{mppi}.vx_max", 0.5)


def horizon_distance(server: NodeParameters, mppi: str) -> float:
    """How far MPPI's trajectories reach."""
    steps = number_of(server, f"{mppi}.time_steps", 56)
    return top_speed(server, mppi) * steps * number_of(server, f"{mppi}.model_dt", 0.05)


def half_width(costmap: NodeParameters) -> float:
    """Of the footprint, which comes before a radius. 0 if there is neither."""
    footprint = costmap.get("footprint", "")
    try:
        corners = parse_value(footprint) if isinstance(footprint, str) else footprint
        sides = [abs(float(y)) for _, y in corners]
    except (TypeError, ValueError):
        sides = [math.nan]
    if not all(map(math.isfinite, sides)):
        raise InputError(f"footprint is '{footprint}': give its corners, as in [[0.3, 0.2], …]")
    return max(sides) if sides else number_of(costmap, "robot_radius", 0.0)
