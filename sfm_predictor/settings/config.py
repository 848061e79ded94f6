"""Every parameter once. The node's declarations, the sample file and the docs derive from here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.yaml_files import flatten, read_yaml
from sfm_predictor.settings.bodies import ON_FOOT_CLASSES, ON_WHEELS
from sfm_predictor.settings.fitted import check_fitted
from sfm_predictor.settings.names import NODE_NAME
from sfm_predictor.settings.parameters import (
    About,
    Names,
    check_fields,
    check_keys,
    checked,
    parameters_of,
)
from sfm_predictor.settings.presets import PRESETS, Constants
from sfm_predictor.settings.upgrades import upgraded_parameters

MAX_STEPS = 600
# Parameters that belong to rclpy, and may stand in any node's file.
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")


@dataclass(frozen=True, kw_only=True)
class Config:
    """What to forecast, and by which model."""

    horizon: Annotated[float, About("How far ahead to forecast", "s", 0.01, 60)] = 4.8
    step: Annotated[float, About("Time between the points of a path", "s", 0.01, 5)] = 0.2
    modes: Annotated[int, About("Alternative futures for each person", "", 1, 20)] = 6
    model: Annotated[str, About("The model", choices=tuple(PRESETS))] = "full"
    occlusion_time: Annotated[float, About("How long a hidden person is kept", "s", 0, 10)] = 1.5
    association_gate: Annotated[
        float, About("How far a detection may be from the track that it joins", "m", 0.05, 5)
    ] = 0.6
    robot_radius: Annotated[float, About("Radius of the robot", "m", 0, 5)] = 0.3
    robot_reaction: Annotated[
        float, About("How firmly people react to it. 0.5: as recorded", "", 0, 10)
    ] = 0.5
    threads: Annotated[int, About("Threads for a forecast of more than 128 people", "", 1, 64)] = 1
    site_memory: Annotated[
        str, About("File that keeps what is learned of the place. Empty: none")
    ] = ""
    floor: Annotated[str, About("Name of the floor in that memory. Empty: known by its map")] = ""
    # Overrides, by name, of the model's constants and of the values that `calibrate` fits.
    constants: Mapping[str, float] = field(default_factory=dict, hash=False)
    fitted: Mapping[str, Any] = field(default_factory=dict, hash=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)
        if self.step > self.horizon:
            raise InputError(f"step is {self.step:g} s: keep it within horizon, {self.horizon:g} s")
        if len(self.times) > MAX_STEPS:
            raise InputError(
                f"horizon / step makes {len(self.times)} steps: keep it within {MAX_STEPS}"
            )
        for name in _GROUPS:
            if not isinstance(getattr(self, name) or {}, Mapping):
                raise InputError(f"{name} must be a mapping of names to values")
        check_keys("constant", self.constants or {}, Constants._fields)
        constants = checked(Constants, self.constants or {})
        vars(self).update(constants=constants, fitted=check_fitted(self.fitted))

    @property
    def times(self) -> Floats:
        """Seconds ahead: whole steps, the last of which reaches the horizon."""
        return self.step * np.arange(1, math.ceil(self.horizon / self.step - 1e-6) + 1)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Config":
        """Read a ROS parameter file. The node's own parameters are checked and left aside."""
        return Settings.load(path).config


@dataclass(frozen=True, kw_only=True)
class InputConfig:
    """Which of a tracker's objects are people."""

    person_classes: Annotated[Names, About("Class names, and numbers, that mean a person")] = (
        *ON_FOOT_CLASSES,
        *(name for name in ON_WHEELS if name != "cart"),  # which is as often a trolley
    )
    min_confidence: Annotated[
        float, About("Objects less certain than this are left out", "", 0, 1)
    ] = 0.0
    input_scale: Annotated[
        float, About("Metres in the tracker's unit: 0.001 for millimetres", "", 1e-6, 1e6)
    ] = 1.0
    depthai_y_up: Annotated[
        bool, About("Take DepthAI 2's y to point up, until its boxes show which way it does")
    ] = True
    marker_namespace: Annotated[
        str, About("Read only the markers in this namespace. Empty: all")
    ] = ""
    custom_type: Annotated[str, About("Your own message type, such as my_msgs/msg/Walkers")] = ""
    custom_items: Annotated[str, About("Its list of people. Empty: the message is one")] = ""
    custom_position: Annotated[str, About("Each one's position, as a dotted path")] = "position"
    custom_id: Annotated[str, About("Each one's id, if any")] = ""
    custom_velocity: Annotated[str, About("Each one's velocity, if any")] = ""
    custom_label: Annotated[str, About("Each one's class, if any")] = ""
    custom_heading: Annotated[str, About("Each one's quaternion, or yaw in radians, if any")] = ""
    custom_radius: Annotated[str, About("Each one's radius in metres, if any")] = ""


@dataclass(frozen=True, kw_only=True)
class NodeConfig:
    """How the node connects to the robot."""

    input_topics: Annotated[
        Names, About("Trackers' and lasers' topics. Empty: the trackers, or else the lasers")
    ] = ()
    frame: Annotated[str, About("Frame of the tracks and of every output")] = "odom"
    robot_frame: Annotated[str, About("Frame of the robot")] = "base_link"
    scene: Annotated[str, About("Scene file, with walls and destinations. Empty: none")] = ""
    map_topic: Annotated[str, About("Live map, used unless the scene has one. Empty: none")] = "map"
    costmap_topic: Annotated[
        str, About("Nav2's global costmap, whose shape the keepout mask takes. Empty: the map's")
    ] = "global_costmap/costmap"
    plan_topic: Annotated[str, About("The robot's plan, a nav_msgs/Path. Empty: none")] = ""
    robot_speed: Annotated[float, About("Nominal speed along that plan", "m/s", 0.01, 20)] = 0.5
    autostart: Annotated[bool, About("Configure and activate without a lifecycle manager")] = True
    max_rate: Annotated[float, About("Most forecasts a second", "Hz", 0.1, 1000)] = 20.0
    input_timeout: Annotated[
        float, About("Silence after which the outputs are emptied", "s", 0.1, 60)
    ] = 1.5
    transform_timeout: Annotated[
        float, About("How long a message waits for its transform", "s", 0, 5)
    ] = 0.5


@dataclass(frozen=True, kw_only=True)
class OutputConfig:
    """What planners are given."""

    outputs: Annotated[
        Names,
        About(
            "Extra outputs",
            choices=(
                "teb",
                "mpc_planner",
                "cohan",
                "autoware",
                "predicted_objects",
                "collision_monitor",
            ),
        ),
    ] = ()
    max_forecast_bytes: Annotated[
        int, About("Size above which ~/forecast is thinned in time", "B", 1000, 1e8)
    ] = 250_000
    grid_size: Annotated[float, About("Side of ~/occupancy, round the robot", "m", 4, 100)] = 20.0
    grid_resolution: Annotated[float, About("Its cell", "m", 0.02, 1)] = 0.1
    cost_half_life: Annotated[float, About("Time ahead at which cost halves", "s", 0.1, 100)] = 3.0
    occupancy_rate: Annotated[float, About("Most ~/occupancy grids a second", "Hz", 0.1, 100)] = 5.0
    keepout_rate: Annotated[float, About("Most ~/keepout_mask grids a second", "Hz", 0.01, 100)] = (
        1.0
    )
    keepout_margin: Annotated[
        float, About("Further clearance that ~/keepout_mask gives to people", "m", 0, 2)
    ] = 0.15
    collision_horizon: Annotated[
        float, About("Time ahead in the collision monitor's cloud", "s", 0, 5)
    ] = 1.0
    mpc_step: Annotated[float, About("mpc_planner's integrator_step", "s", 0.01, 5)] = 0.2
    mpc_steps: Annotated[int, About("mpc_planner's N", "", 1, MAX_STEPS)] = 30
    mpc_frame: Annotated[str, About("mpc_planner's world frame. Empty: as frame")] = ""


SECTIONS: tuple[type, ...] = (NodeConfig, Config, InputConfig, OutputConfig)
DEFAULTS = {name: getattr(one, name) for one in SECTIONS for name in parameters_of(one)}
_GROUPS = ("constants", "fitted")


@dataclass(frozen=True)
class Settings:
    """All that a parameter file can hold."""

    config: Config = field(default_factory=Config)
    inputs: InputConfig = field(default_factory=InputConfig)
    node: NodeConfig = field(default_factory=NodeConfig)
    outputs: OutputConfig = field(default_factory=OutputConfig)

    def __post_init__(self) -> None:
        for section in (self.inputs, self.node, self.outputs):
            check_fields(section)
        if not self.node.frame.strip("/"):
            raise InputError("frame is empty: name a frame, such as odom")

    def changes(self, fitted: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """The parameters that differ from their defaults. The fitted values are those given."""
        values = vars(self.node) | vars(self.config) | vars(self.inputs) | vars(self.outputs)
        changed = {name: values[name] for name in DEFAULTS if values[name] != DEFAULTS[name]}
        return changed | flatten({"constants": self.config.constants, "fitted": fitted or {}})

    @classmethod
    def from_parameters(cls, values: Mapping[str, Any]) -> "Settings":
        """From ROS parameters by their full, dotted names."""
        groups: dict[str, Any] = {name: {} for name in _GROUPS}
        for name, value in values.items():
            group, _, member = name.partition(".")
            if group in groups and member:
                groups[group][member] = value
            elif group not in _ROS_OWN:
                check_keys("parameter", [name], DEFAULTS)
        node, config, inputs, outputs = (checked(section, values) for section in SECTIONS)
        forecast = Config(**config, **groups)
        return cls(forecast, InputConfig(**inputs), NodeConfig(**node), OutputConfig(**outputs))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Settings":
        content = read_yaml(Path(path), upgraded_parameters)
        with blaming(path):
            values = _own_parameters(flatten(content))
            if beside := values.get("fitted.estimators"):
                values["fitted.estimators"] = str(Path(path).absolute().parent / str(beside))
            return cls.from_parameters(values)


def _own_parameters(flat: dict[str, Any]) -> dict[str, Any]:
    """This node's part of a file that may serve several nodes, or be a bare list of parameters."""
    nodes: dict[str, dict[str, Any]] = {}
    for key, value in flat.items():
        node, found, name = key.partition(".ros__parameters")
        if found and not name and value is not None:
            raise InputError("'ros__parameters:' must be followed by lines of 'name: value'")
        if found:
            nodes.setdefault(node, {}).update({name[1:]: value} if name else {})
    if not nodes:
        if any(key.startswith((f"{NODE_NAME}.", "/")) for key in flat):
            raise InputError("the node's name must be followed by a line 'ros__parameters:'")
        return flat
    if stray := [key for key in flat if ".ros__parameters" not in key]:
        raise InputError(f"'{stray[0]}' stands outside 'ros__parameters': indent it under that")
    wildcards = [node for node in nodes if node.endswith("*")]
    named = [node for node in nodes if node.replace(".", "/").split("/")[-1] == NODE_NAME]
    if len(named) > 1 or (not named and not wildcards and len(nodes) > 1):
        raise InputError(f"it configures {', '.join(nodes)}: keep one node named {NODE_NAME}")
    chosen = wildcards + named or list(nodes)
    return {name: value for node in chosen for name, value in nodes[node].items()}
