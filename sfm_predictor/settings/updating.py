"""Puts newly fitted values into the parameter file that they began from."""

from pathlib import Path

from sfm_predictor.settings.config import NODE_NAME, SECTIONS, Settings
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.parameters import parameters_of
from sfm_predictor.settings.ros_file import RosFile, in_brackets


def updated_file(path: Path, fitted: Fitted | None, settings: Settings) -> str:
    """Its text, in which only those values change, and any that `settings` overrode."""
    file = RosFile(path)
    own, before, after = file.read_by(NODE_NAME), Settings.load(path).changes(), settings.changes()
    defaults = {name: getattr(one, name) for one in SECTIONS for name in parameters_of(one)}
    for name in before | after:
        if before.get(name) != after.get(name):
            value = after.get(name, defaults.get(name))
            own.set(name, in_brackets(value or [""]) if isinstance(value, tuple) else value)
    if fitted is None:
        return file.text()
    values = {f"fitted.{name}": value for name, value in fitted.parameters().items()}
    own.keep_only("fitted", values)
    for name, value in values.items():
        if isinstance(value, tuple):
            own.set(name, in_brackets(round(float(one), 3) + 0.0 for one in value))
        elif isinstance(value, float):
            own.set(name, round(float(value), 4) + 0.0)
        elif not isinstance(value, str) or value != settings.config.fitted.get("estimators", ""):
            own.set(name, value)  # a path that has not changed stays as it was typed
    return file.text()
