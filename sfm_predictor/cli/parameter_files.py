"""The parameter files that commands write. What a user has written in one is kept."""

import argparse
from collections.abc import Collection
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.base.safeguard import same_file, watching_files
from sfm_predictor.base.yaml_files import flatten
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.names import NODE_NAME
from sfm_predictor.settings.ros_file import RosFile, parameter_file, updated_file


class ParameterFile:
    """An output as it was before the command, and the `settings` that it is to have."""

    def __init__(self, path: Path, options: argparse.Namespace, own: Collection[Path] = ()) -> None:
        """`own` are files that the command itself names in it."""
        self.path, self.edited, self._command = path, files.is_edited(path), options.command
        self.given = given = shared.settings_of(options.config, options.param, options.model)
        with watching_files(), blaming("the output cannot be updated"):  # it is no input to guard
            file = path if path.is_file() else None
            self.held = shared.settings_of(file, [])
            self._stated = RosFile(path).read_by(NODE_NAME) if self.edited else None
            overridden = shared.settings_of(file, options.param, options.model)
        values, kept = given.changes(), overridden.changes()
        for name in filter(self.states, values):
            if not any(_same(kept.get(name), one) for one in (values[name], *map(str, own))):
                cure = "make them agree, or leave out --config"
                raise InputError(f"{path} and {options.config} differ in {name}: {cure}")
        if self.edited or not options.config:
            values |= kept
        # A gain has to be over the values that it replaces.
        fitted = (overridden if self.held.config.fitted else given).config.fitted
        if given.config.fitted not in ({}, fitted):
            log.info(f"going on from the fitted values in {path}: remove it to start anew")
        self.settings = Settings.from_parameters(values | flatten({"fitted": fitted}))
        if (model := self.settings.config.model) != "full":
            raise InputError(f"model is {model}, which keeps its paper's values: use full")

    def states(self, name: str) -> bool:
        """Whether a user may have set this parameter in the file."""
        return self._stated is not None and self._stated.get(name) is not None

    def write(self, scratch: files.Scratch, fitted: Fitted | None, verdict: str) -> None:
        """Write `settings`, with the new fitted values if there are any, else with their own."""
        values = self._values(self.settings, fitted)
        if self.edited:
            with watching_files():
                text = updated_file(self.path, self._values(self.held), values)
        else:
            comment = f"Written by sfm-predictor {self._command}. {verdict}"
            text = files.with_checksum(parameter_file(comment, values))
        scratch[self.path].write_text(text, encoding="utf-8")

    def _values(self, settings: Settings, fitted: Fitted | None = None) -> dict[str, Any]:
        values = settings.changes(fitted.rounded() if fitted else settings.config.fitted)
        if named := values.get("fitted.estimators"):
            # Weights beside the file are named so that the two can be moved together.
            weights = Path(named).absolute()
            beside = weights.parent == self.path.absolute().parent
            values["fitted.estimators"] = weights.name if beside else str(weights)
        return values


def _same(one: Any, other: Any) -> bool:
    """Whether two values are equal, or two names of one file."""
    if isinstance(one, str) and isinstance(other, str):
        return same_file(Path(one), Path(other))
    return bool(one == other)
