"""What `calibrate` and `train` have in common."""

import argparse
import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.report import table_lines
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.settings.fitted import Fitted, parameter_file
from sfm_predictor.settings.updating import updated_file

FILES = (".yaml", ".yml")
SUFFIXES = (*FILES, *files.STILLS)
HELD_BACK = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", SUFFIXES, several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "only full has fitted values")
    shared.add_reading(parser)


def read_arguments(options: argparse.Namespace) -> tuple[list[Path], list[Path], Settings]:
    """The inputs, the outputs, and the settings to start from."""
    paths, outputs = files.files_of(options, SUFFIXES, several=True)
    settings = shared.settings_of(options.config, options.param, options.model)
    if (model := settings.config.model) != "full":
        raise InputError(f"model is {model}, which keeps its paper's values: use full")
    if all(one.suffix.lower() in files.STILLS for one in outputs):
        raise InputError("name the parameter file to write, as in -o site.yaml")
    return paths, outputs, settings


def split_time(recorded: Recorded, held_back: float) -> float:
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return float(np.quantile(stamps, 1 - held_back)) if stamps and held_back else math.inf


def compare_from(
    splits: Sequence[float], recordings: Sequence[Recorded], configs: dict[str, Config]
) -> Comparison | None:
    """From an empty site memory, as the values were fitted."""
    configs = {name: dataclasses.replace(one, site_memory="") for name, one in configs.items()}
    pairs = zip(recordings, splits, strict=True)
    found = [*filter(None, (compare(one, configs, Protocol(start=split)) for one, split in pairs))]
    return overall(found) if found else None


def print_table(comparison: Comparison, configs: dict[str, Config], held_back: float) -> None:
    title = f"The last {held_back:.0%} of each recording, which was not fitted"
    print(*table_lines({title: comparison}, configs), sep="\n")


def verdict_on(measure: str, before: float, after: float) -> str:
    verdict = f"{measure} on the part not fitted went from {before:.3f} to {after:.3f} m"
    if after < before:
        return f"{verdict}, a gain of {1 - after / before:.1%}."
    return f"{verdict}: no gain, so the earlier values are kept."


def parameter_text(
    output: Path,
    options: argparse.Namespace,
    settings: Settings,
    fitted: Fitted | None,
    verdict: str,
) -> str:
    if options.config and same_file(output, options.config):
        return updated_file(options.config, fitted, settings)
    comment = f"Written by sfm-predictor {options.command}. {verdict}"
    return parameter_file(fitted, comment, settings.changes())
