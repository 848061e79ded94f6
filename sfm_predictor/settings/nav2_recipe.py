"""Adds the forecasts to a user's Nav2 parameters. docs/planners.md describes both recipes."""

import math
from pathlib import Path

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.settings.config import NODE_NAME
from sfm_predictor.settings.ros_file import NodeParameters, RosFile

STATIC_LAYER = "nav2_costmap_2d::StaticLayer"
# What a costmap loads if the file lists nothing. It knows their types only for this very list.
DEFAULT_LAYERS = {
    "static_layer": STATIC_LAYER,
    "obstacle_layer": "nav2_costmap_2d::ObstacleLayer",
    "inflation_layer": "nav2_costmap_2d::InflationLayer",
}
LAYER, FILTER, CRITIC = "forecast_layer", "forecast_filter", "ForecastCritic"
# The least and the most that each recipe allows of MPPI's values. None of its defaults is within.
GRID_LIMITS = {
    "CostCritic.cost_weight": (15.0, math.inf),  # or keeping to the path outweighs any forecast
    "CostCritic.near_goal_distance": (0.0, 0.5),  # within which it drives into a walker's way
}
CRITIC_LIMITS = {
    "PathAlignCritic.cost_weight": (0.0, 4.0),  # or the robot steps aside too late
    "wz_std": (0.7, math.inf),
}
# The least `vx_std`, as a share of the top speed. With less it is slow to stop and to go on again.
SPEED_NOISE = 0.7
# Metres between the robot's side and a pedestrian's centre.
BESIDE_ROBOT = 0.28
# MPPI slows down unless it sees this many times as far as its trajectories reach.
SIGHT = 1.2
# Nav2's defaults.
VX_MAX, TIME_STEPS, MODEL_DT = 0.5, 56, 0.05
PRUNE_DISTANCE, COSTMAP_SIDE, OBSTACLE_RANGE = 1.5, 5, 2.5


def with_forecasts(path: Path, critic: bool = False, namespace: str = "") -> str:
    """The text of the file at `path`, with one recipe added."""
    file = RosFile(path)
    home = "/".join(["", *filter(None, namespace.split("/")), NODE_NAME])
    local, wide = file.nodes("local_costmap"), file.nodes("global_costmap")
    with blaming(path):
        if not (local or wide):
            raise InputError("it sets up no local_costmap or global_costmap: give Nav2's file")
        controllers = [
            (server, group)
            for server in file.nodes("controller_server")
            for name in server.names("controller_plugins", ("FollowPath",))
            if (group := _mppi_group(server, name))
        ]
        if critic and not controllers:
            raise InputError("the critic needs Nav2's MPPI controller: use that, or no critic")
        for costmap in wide:
            _add_filter(costmap, home)
        if critic:
            for server, name in controllers:
                _add_critic(server, name, home)
                _give_clearance(server, name, local or wide)
                _see_far_enough(server, name, local)
        else:
            for costmap in local:
                _add_layer(costmap, home)
            _weigh_the_grid(controllers)
    for name, found in (("global_costmap", wide), ("local_costmap", local or critic)):
        if not found:
            log.warning(f"{path} sets up no {name}, so that one gets no forecast")
    return file.text()


def _mppi_group(server: NodeParameters, name: str) -> str:
    """The group that holds MPPI's values, if any. Behind a rotation shim, Lyrical nests them."""
    behind = f"{name}.primary_controller"
    for group, key in ((name, f"{name}.plugin"), (behind, f"{behind}.plugin"), (name, behind)):
        if isinstance(plugin := server.get(key), str) and "MPPI" in plugin:
            return group
    return ""


def _append(node: NodeParameters, name: str, item: str, default: tuple[str, ...] = ()) -> None:
    node.set(name, list(dict.fromkeys([*node.names(name, default), item])))


def _add_filter(costmap: NodeParameters, home: str) -> None:
    _append(costmap, "filters", FILTER)
    costmap.set(f"{FILTER}.plugin", "nav2_costmap_2d::KeepoutFilter")
    costmap.set(f"{FILTER}.filter_info_topic", f"{home}/keepout_filter_info")


def _add_layer(costmap: NodeParameters, home: str) -> None:
    layers = costmap.names("plugins", tuple(DEFAULT_LAYERS))
    types = {
        name: costmap.get(f"{name}.plugin", DEFAULT_LAYERS.get(name))
        for name in layers
        if name != LAYER
    }
    # The layer would resize a fixed costmap. And taking the maximum would put unknown over a map.
    hides_map = STATIC_LAYER in types.values() and costmap.is_true("track_unknown_space")
    if hides_map or not costmap.is_true("rolling_window"):
        cause = "tracks unknown space under a map" if hides_map else "is no rolling window"
        log.warning(f"the local costmap {cause}, so it gets the keepout mask, at keepout_rate")
        _add_filter(costmap, home)
        return
    _append(costmap, "plugins", LAYER, tuple(layers))
    for name, kind in types.items():
        if kind and costmap.get(f"{name}.plugin") is None:
            costmap.set(f"{name}.plugin", kind)
    costmap.set("use_maximum", True)  # or the grid's zeros would erase obstacles
    costmap.set("trinary_costmap", False)  # or every cost below lethal would be free
    costmap.set(f"{LAYER}.plugin", STATIC_LAYER)
    costmap.set(f"{LAYER}.map_topic", f"{home}/occupancy")
    costmap.set(f"{LAYER}.map_subscribe_transient_local", True)
    costmap.set(f"{LAYER}.footprint_clearing_enabled", False)


def _weigh_the_grid(controllers: list[tuple[NodeParameters, str]]) -> None:
    weighing = [
        (one, name) for one, name in controllers if "CostCritic" in one.names(f"{name}.critics")
    ]
    for server, name in weighing:
        _keep_within(GRID_LIMITS, server, name)
    if not weighing:
        log.warning(
            "no controller uses MPPI's CostCritic: raise the weight that yours gives to the "
            "local costmap, or the forecast there will count for little"
        )


def _add_critic(server: NodeParameters, name: str, home: str) -> None:
    _append(server, f"{name}.critics", CRITIC)
    server.set(f"{name}.{CRITIC}.forecast_topic", f"{home}/unyielding_forecast")
    noise = round(SPEED_NOISE * server.number(f"{name}.vx_max", VX_MAX), 2)
    _keep_within(CRITIC_LIMITS | {"vx_std": (noise, math.inf)}, server, name)


def _give_clearance(server: NodeParameters, name: str, costmaps: list[NodeParameters]) -> None:
    if server.get(key := f"{name}.{CRITIC}.clearance") is not None:
        return
    if widths := [width for costmap in costmaps if (width := _half_width(costmap))]:
        server.set(key, round(max(widths) + BESIDE_ROBOT, 2))
    else:
        log.warning(f"no costmap gives the robot's size: set {key} to its radius + {BESIDE_ROBOT}")


def _see_far_enough(server: NodeParameters, name: str, costmaps: list[NodeParameters]) -> None:
    step = server.number(f"{name}.vx_max", VX_MAX) * server.number(f"{name}.model_dt", MODEL_DT)
    reach = step * server.number(f"{name}.time_steps", TIME_STEPS)
    sight, side = round(SIGHT * reach, 1), math.ceil(2 * reach - 1e-6)
    for pruner in server.names("path_handler_plugins", (name,)):  # MPPI itself, before Lyrical
        if server.number(key := f"{pruner}.prune_distance", PRUNE_DISTANCE) < sight:
            _retune(server, key, sight)
    for costmap in costmaps:
        for key in ("width", "height") if costmap.is_true("rolling_window") else ():
            if costmap.number(key, COSTMAP_SIDE) < side:
                _retune(costmap, key, side)
        # Only the user knows how far their sensors can be trusted.
        for layer in costmap.names("plugins", tuple(DEFAULT_LAYERS)):
            for source in str(costmap.get(f"{layer}.observation_sources", "")).split():
                key = f"{layer}.{source}.obstacle_max_range"
                if costmap.number(key, OBSTACLE_RANGE) < reach:
                    log.warning(
                        f"MPPI looks {reach:.1f} m ahead: raise the local costmap's {key} to "
                        f"{sight:g}, and its raytrace_max_range beyond that"
                    )


def _keep_within(limits: dict[str, tuple[float, float]], server: NodeParameters, name: str) -> None:
    for key, (least, most) in limits.items():
        own = server.get(f"{name}.{key}")
        if not (isinstance(own, int | float) and least <= own <= most):
            _retune(server, f"{name}.{key}", least or most)


def _retune(node: NodeParameters, key: str, value: float) -> None:
    """Set a value and say so, since it also changes how the robot drives with nobody about."""
    log.info(f"changed {key} from {node.get(key, 'its default')} to {value}")
    node.set(key, value)


def _half_width(costmap: NodeParameters) -> float:
    """Half the width of the footprint, else the radius, else 0."""
    footprint = costmap.get("footprint", "")
    try:
        corners = parse_value(footprint) if isinstance(footprint, str) else footprint
        sides = [abs(float(y)) for _, y in corners]
    except (TypeError, ValueError):
        sides = [math.nan]
    if not all(map(math.isfinite, sides)):
        log.warning(f"footprint is '{footprint}', which is no list of corners")
        return 0.0
    return max(sides) if sides else costmap.number("robot_radius", 0.0)
