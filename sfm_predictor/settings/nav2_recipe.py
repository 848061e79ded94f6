"""Adds the forecasts to a user's Nav2 parameters. docs/planners.md describes both recipes."""

import math
import os
import re
from pathlib import Path

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.settings.names import GUARDED, NODE_NAME
from sfm_predictor.settings.ros_file import NodeParameters, RosFile

STATIC_LAYER = "nav2_costmap_2d::StaticLayer"
# What a costmap loads if the file lists nothing. It knows their types only for this very list.
DEFAULT_LAYERS = {
    "static_layer": STATIC_LAYER,
    "obstacle_layer": "nav2_costmap_2d::ObstacleLayer",
    "inflation_layer": "nav2_costmap_2d::InflationLayer",
}
LAYER, FILTER, CRITIC = "forecast_layer", "forecast_filter", "ForecastCritic"
MONITORED = "cmd_vel_in_topic"
Limits = dict[str, tuple[float, float]]
# The least and the most that each recipe allows of MPPI's values. None of its defaults is within.
GOAL_LIMITS = {  # or, having stepped aside, it takes the goal's heading early and settles beside it
    "GoalAngleCritic.threshold_to_consider": (0.0, 0.25),
    "PathAngleCritic.threshold_to_consider": (0.0, 0.25),
}
GRID_LIMITS = GOAL_LIMITS | {
    # With less, keeping to the path outweighs any forecast. With much more, it balks at doors.
    "CostCritic.cost_weight": (9.0, math.inf),
    "CostCritic.near_goal_distance": (0.0, 0.5),  # within which it drives into a walker's way
    "CostCritic.near_collision_cost": (0, 170),  # which counts even there
}
CRITIC_LIMITS = GOAL_LIMITS | {
    "PathAlignCritic.cost_weight": (0.0, 4.0),  # or the robot steps aside too late
    "wz_std": (0.7, math.inf),
}
# The least `vx_std` and `vy_std`, over the top speed. With less it is slow to stop and to go on.
SPEED_NOISE = 0.7
# MPPI slows down unless it sees this many times as far as its trajectories reach.
SIGHT = 1.2
# Nav2's defaults.
TOP_SPEED, TIME_STEPS, MODEL_DT = 0.5, 56, 0.05
PRUNE_DISTANCE, COSTMAP_SIDE, OBSTACLE_RANGE = 1.5, 5, 2.5
LYRICAL_PRUNE_DISTANCE = 2.0


def with_forecasts(
    path: Path, critic: bool = False, namespace: str = "", guard: bool = True
) -> str:
    """The text of the file at `path`, with one recipe added."""
    file = RosFile(path)
    home = "/".join(["", *filter(None, namespace.split("/")), NODE_NAME])
    local, wide = file.nodes("local_costmap"), file.nodes("global_costmap")
    lyrical = _is_from_lyrical_on(file)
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
        _route_commands(file, guard)
        if critic:
            log.info("the critic takes the robot's shape from the local costmap's footprint")
            for server, name in controllers:
                _add_critic(server, name, home)
                _see_far_enough(server, name, local, lyrical)
        else:
            for costmap in local:
                _add_layer(costmap, home, lyrical)
            _weigh_the_grid(controllers)
    for name, found in (("global_costmap", wide), ("local_costmap", local or critic)):
        if not found:
            log.warning(f"{path} sets up no {name}, so that one gets no forecast")
    return file.text()


def guarded_topic(file: RosFile) -> str:
    """The topic of the commands that go through the guard to the collision monitor, if any do."""
    topics = (str(one.get(MONITORED, "")) for one in file.nodes("collision_monitor"))
    return next((one.removesuffix(GUARDED) for one in topics if one.endswith(GUARDED)), "")


def _is_from_lyrical_on(file: RosFile) -> bool:
    """By the file's plugins, or else by the sourced ROS, whose names run in alphabetical order."""
    named = re.search(r"path_handler_plugins|PathHandler|mppi::\w+MotionModel", str(file.values))
    return bool(named) or os.environ.get("ROS_DISTRO", "") >= "lyrical"


def _route_commands(file: RosFile, guard: bool) -> None:
    """Have the collision monitor read the guard's commands, or else the smoother's again."""
    monitors = [one for one in file.nodes("collision_monitor") if one.get(MONITORED)]
    for monitor in monitors:
        topic = str(monitor.get(MONITORED))
        if (wanted := topic.removesuffix(GUARDED) + GUARDED * guard) != topic:
            _retune(monitor, MONITORED, wanted)
    if guard and not monitors:
        log.warning(
            f"no collision_monitor has a {MONITORED}, so the guard is only put in by "
            "nav2.launch.py, or by hand"
        )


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


def _add_layer(costmap: NodeParameters, home: str, lyrical: bool) -> None:
    layers = costmap.names("plugins", tuple(DEFAULT_LAYERS))
    types = {
        name: costmap.get(f"{name}.plugin", DEFAULT_LAYERS.get(name))
        for name in layers
        if name != LAYER
    }
    # The layer would resize a fixed costmap. And taking the maximum would put unknown over a map.
    hides_map = STATIC_LAYER in types.values() and costmap.is_true("track_unknown_space")
    # A layer with no type stands for a list that a launch file will put in place of ours.
    untyped = ", ".join(name for name in types if not types[name])
    # Lyrical's container needs use_maximum off, and a late map would then erase what is under it.
    late_map = lyrical and costmap.is_true("use_maximum") and STATIC_LAYER in [*types.values()][1:]
    causes = {
        "is no rolling window": not costmap.is_true("rolling_window"),
        "tracks unknown space under a map": hides_map,
        "needs use_maximum for its map": late_map,
        f"leaves {untyped} to a launch file": untyped,
    }
    if cause := next(filter(causes.get, causes), ""):
        log.warning(f"the local costmap {cause}, so it gets the keepout mask, at keepout_rate")
        _add_filter(costmap, home)
        return
    _append(costmap, "plugins", LAYER, tuple(layers))
    for name, kind in types.items():
        if costmap.get(f"{name}.plugin") is None:
            costmap.set(f"{name}.plugin", kind)
    layer = LAYER
    if lyrical:  # whose controller waits after each new grid, unless a container hides the layer
        costmap.set(f"{LAYER}.plugin", "nav2_costmap_2d::PluginContainerLayer")
        costmap.set(f"{LAYER}.plugins", ["grid"])
        costmap.set(f"{LAYER}.combination_method", 2)  # the maximum, with unknown cells kept
        layer += ".grid"
    # Without it the grid's zeros would erase obstacles. With it a container would show no cost.
    costmap.set("use_maximum", not lyrical)
    costmap.set("trinary_costmap", False)  # or every cost below lethal would be free
    costmap.set(f"{layer}.plugin", STATIC_LAYER)
    costmap.set(f"{layer}.map_topic", f"{home}/occupancy")
    costmap.set(f"{layer}.map_subscribe_transient_local", True)
    costmap.set(f"{layer}.footprint_clearing_enabled", False)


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
    model = server.get(f"{name}.motion_model", "")
    is_omni = (
        "omni" in str(server.get(f"{name}.{model}.plugin", model)).lower()
    )  # Lyrical's has one
    limits = dict(CRITIC_LIMITS)
    for axis in ("vx", "vy") if is_omni else ("vx",):
        top = server.number(f"{name}.{axis}_max", TOP_SPEED)
        limits[f"{axis}_std"] = round(SPEED_NOISE * top, 2), math.inf
    _keep_within(limits, server, name)


def _see_far_enough(
    server: NodeParameters, name: str, costmaps: list[NodeParameters], lyrical: bool
) -> None:
    step = server.number(f"{name}.vx_max", TOP_SPEED) * server.number(f"{name}.model_dt", MODEL_DT)
    reach = step * server.number(f"{name}.time_steps", TIME_STEPS)
    sight, side = round(SIGHT * reach, 1), math.ceil(2 * reach - 1e-6)
    usual, default = ("PathHandler", LYRICAL_PRUNE_DISTANCE) if lyrical else (name, PRUNE_DISTANCE)
    for pruner in server.names("path_handler_plugins", (usual,)):
        if server.number(key := f"{pruner}.prune_distance", default) < sight:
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


def _keep_within(limits: Limits, server: NodeParameters, name: str) -> None:
    for key, (least, most) in limits.items():
        own = server.get(f"{name}.{key}")
        if not (isinstance(own, int | float) and least <= own <= most):
            _retune(server, f"{name}.{key}", least or most)


def _retune(node: NodeParameters, key: str, value: float | str) -> None:
    """Set a value and say so, since it also changes how the robot drives with nobody about."""
    log.info(f"changed {key} from {node.get(key, 'its default')} to {value}")
    node.set(key, value)
