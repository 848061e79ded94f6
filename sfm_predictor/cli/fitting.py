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
from sfm_predictor.cli.parameter_files import ParameterFile
from sfm_predictor.drawing.charts import save_comparison
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.report import table_lines
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.gain import Gain
from sfm_predictor.settings.config import Config

# The share of each recording that is not fitted, and shows the gain.
HELD_BACK = 0.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", (*files.YAML, *files.STILLS), several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "only full has fitted values")
    shared.add_reading(parser)


def parameter_files(outputs: Sequence[Path], options: argparse.Namespace) -> list[ParameterFile]:
    """The outputs that are parameter files. The settings of the first are fitted."""
    unique = {one.resolve(): one for one in outputs if one.suffix.lower() in files.YAML}
    if not unique:
        raise InputError("name the parameter file to write, as in -o site.yaml")
    return [ParameterFile(one, options) for one in unique.values()]


def split_time(recorded: Recorded, held_back: float) -> float:
    """The stamp after which that share of the readings comes."""
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return float(np.quantile(stamps, 1 - held_back)) if stamps and held_back else math.inf


def compare_from(
    splits: Sequence[float], recordings: Sequence[Recorded], configs: dict[str, Config]
) -> Comparison | None:
    """Score the configs after the splits, from an empty site memory, as they were fitted."""
    configs = {name: dataclasses.replace(one, site_memory="") for name, one in configs.items()}
    pairs = zip(recordings, splits, strict=True)
    found = [*filter(None, (compare(one, configs, Protocol(start=split)) for one, split in pairs))]
    return overall(found) if found else None


def judge(
    total: Comparison, configs: dict[str, Config], held_back: float, scratch: files.Scratch
) -> tuple[bool, str]:
    """Whether the second of two configs is to be kept, and why. It prints and draws the scores."""
    title = f"The last {held_back:.0%} of each recording, which was not fitted"
    gain = Gain.of(total, *configs)
    verdict = f"In the part not fitted, {gain}{', so the earlier values stay' * bool(gain.doubt)}."
    print(*table_lines({title: total}, configs), verdict, sep="\n")
    save_comparison(total, scratch.of(*files.STILLS))
    return not gain.doubt, verdict
