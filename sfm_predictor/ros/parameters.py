"""Declares the node's parameters from `config`, and reads them back."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor

from sfm_predictor.settings.config import SECTIONS, Settings
from sfm_predictor.settings.parameters import parameters_of
from sfm_predictor.settings.presets import Constants


def declare_parameters(node: Any) -> None:
    """Declare every parameter with a dynamic type, so that 5 is as good as 5.0."""

    def declare(name: str, default: Any, description: str) -> None:
        descriptor = ParameterDescriptor(description=description, dynamic_typing=True)
        node.declare_parameter(name, default, descriptor)

    for section in SECTIONS:
        for name, parameter in parameters_of(section).items():
            default = getattr(section, name)
            # rclpy takes an empty list for bytes.
            default = list(default or [""]) if isinstance(default, tuple) else default
            declare(name, default, parameter.about.describe())
    for name, parameter in parameters_of(Constants).items():
        declare(f"constants.{name}", None, f"{parameter.about.describe()} Unset: the model's own.")
    # rclpy has no public list of what was given, and would ignore a misspelt name in silence.
    for name in getattr(node, "_parameter_overrides", ()):
        if not node.has_parameter(name):
            declare(name, None, "")


def read_settings(node: Any, changes: Iterable[Any] = ()) -> Settings:
    """The node's settings, as they would be after `changes`."""
    parameters = [*node.get_parameters_by_prefix("").values(), *changes]
    values = {parameter.name: parameter.value for parameter in parameters}
    if isinstance(weights := values.get("fitted.estimators"), str):
        beside = (file.parent / weights for file in reversed(node.parameter_files))
        values["fitted.estimators"] = str(next(filter(Path.is_file, beside), weights))
    return Settings.from_parameters({name: one for name, one in values.items() if one is not None})
