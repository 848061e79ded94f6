"""Puts new values into a parameter file that is already there."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from sfm_predictor.settings.config import NODE_NAME, SECTIONS
from sfm_predictor.settings.parameters import parameters_of
from sfm_predictor.settings.ros_file import RosFile, in_brackets


def updated_file(path: Path, before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """Its text, in which only what differs changes. Both leave out what is at its default."""
    file = RosFile(path)
    own = file.read_by(NODE_NAME)
    own.keep_only("fitted", after)
    defaults = {name: getattr(one, name) for one in SECTIONS for name in parameters_of(one)}
    for name in {**before, **after}:
        value = after.get(name, defaults.get(name))
        if value is not None and value != before.get(name):
            own.set(name, _quoted(value))
    return file.text()


def _quoted(value: Any) -> Any:
    """ROS would read a bare floor called `no` as false."""
    if isinstance(value, tuple):
        return in_brackets(map(_quoted, value or [""]))
    return DoubleQuotedScalarString(value) if isinstance(value, str) else value
