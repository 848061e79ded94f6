"""What `calibrate` and `train` have in common."""

import argparse
import dataclasses
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.parameter_files import settings_for
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.report import table_lines
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.gain import Gain
from sfm_predictor.settings.config import Config, Settings

FILES = (".yaml", ".yml")
SUFFIXES = (*FILES, *files.STILLS)
HELD_BACK = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", SUFFIXES, several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "only full has fitted values")
    shared.add_reading(parser)


def read_arguments(
    options: argparse.Namespace,
) -> tuple[list[Path], list[Path], dict[Path, Settings]]:
    """The inputs, the outputs, and each parameter file's settings. The first's are fitted."""
    paths, outputs = files.files_of(options, SUFFIXES, several=True)
    files.check_suffixes(outputs, SUFFIXES)
    written = [one for one in outputs if one.suffix.lower() in FILES]
    if not (each := {one: settings_for(one, options, options.model) for one in written}):
        raise InputError("name the parameter file to write, as in -o site.yaml")
    if (model := each[written[0]].config.model) != "full":
        raise InputError(f"model is {model}, which keeps its paper's values: use full")
    return paths, outputs, each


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


def judge(comparison: Comparison, configs: dict[str, Config], held_back: float) -> tuple[bool, str]:
    """Whether the second of the two is to be kept, and the reason. Both are printed."""
    title = f"The last {held_back:.0%} of each recording, which was not fitted"
    gain = Gain.of(comparison, *configs)
    verdict = f"In the part not fitted, {gain}{', so the earlier values stay' * bool(gain.doubt)}."
    print(*table_lines({title: comparison}, configs), verdict, sep="\n")
    return not gain.doubt, verdict
