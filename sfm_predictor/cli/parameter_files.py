"""The parameter files that commands write. What a user has written in one is kept."""

import argparse
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming
from sfm_predictor.base.safeguard import same_file, watching_files
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.settings.config import NODE_NAME, Settings
from sfm_predictor.settings.fitted import Fitted, parameter_file
from sfm_predictor.settings.ros_file import RosFile, updated_file


def settings_for(
    output: Path, options: argparse.Namespace, model: str | None = None, own: Collection[Path] = ()
) -> Settings:
    """What the output holds, with --config and -p. `own` are files that the command names in it."""
    given, held = shared.settings_of(options.config, options.param, model), held_in(output)
    if held == Settings() and not files.is_edited(output):
        return given
    with watching_files():
        overridden = shared.settings_of(output, options.param, model)
    values, kept = given.changes(), overridden.changes()
    for name in edited_in(output, values):
        if not any(_same(kept.get(name), one) for one in (values[name], *map(str, own))):
            raise InputError(
                f"{output} and {options.config} differ in {name}: make them agree, or leave out "
                "--config"
            )
    if files.is_edited(output) or not options.config:
        values |= kept
    # A gain has to be over the values that it replaces.
    fitted = (overridden if held.config.fitted else given).config.fitted
    if given.config.fitted not in ({}, fitted):
        shared.log.info(f"going on from the fitted values in {output}: remove it to start anew")
    return Settings.from_parameters(values | in_full(fitted))


def held_in(output: Path) -> Settings:
    with watching_files(), blaming("the output cannot be updated"):  # it is no input to guard
        return Settings.load(output) if output.is_file() else Settings()


def edited_in(output: Path, names: Collection[str]) -> list[str]:
    """Those of the parameters that a user may have set in the file."""
    if not files.is_edited(output):
        return []
    with watching_files():
        own = RosFile(output).read_by(NODE_NAME)
    return [name for name in names if own.get(name) is not None]


def parameter_text(output: Path, settings: Settings, fitted: Fitted | None, comment: str) -> str:
    """A copy of the shipped values would outlast their upgrades, so none is made."""
    values = _values(output, settings, fitted.rounded() if fitted else settings.config.fitted)
    if not files.is_edited(output):
        return files.with_checksum(parameter_file(None, comment, values))
    held = held_in(output)
    with watching_files():
        return updated_file(output, _values(output, held, held.config.fitted), values)


def _values(output: Path, settings: Settings, fitted: Mapping[str, Any]) -> dict[str, Any]:
    """Weights beside the file are named so that the two can be moved together."""
    if named := fitted.get("estimators"):
        weights = Path(named).absolute()
        beside = weights.parent == output.absolute().parent
        fitted = {**fitted, "estimators": weights.name if beside else str(weights)}
    return settings.changes() | in_full(fitted)


def in_full(fitted: Mapping[str, Any]) -> dict[str, Any]:
    return {f"fitted.{name}": value for name, value in fitted.items()}


def _same(one: Any, other: Any) -> bool:
    """A file may be named in several ways."""
    if isinstance(one, str) and isinstance(other, str):
        return same_file(Path(one), Path(other))
    return bool(one == other)
