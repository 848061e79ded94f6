"""The command `sfm-predictor calibrate`. `train` takes, judges and writes its files alike."""

import argparse
import dataclasses
from collections.abc import Sequence
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.cli import files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.cli.parameter_files import ParameterFile
from sfm_predictor.drawing.charts import save_comparison
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.report import table_lines
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.gain import HELD_BACK, Gain, split_time
from sfm_predictor.fitting.site import calibrated
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import Fitted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", (*files.YAML, *files.STILLS), several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "only full has fitted values")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    paths, outputs = files.files_of(options)
    settings = (file := parameter_output(outputs, options)).settings
    with files.staged(outputs, [options.config]) as scratch:
        scenes = dict.fromkeys(paths, shared.scene_of(options, settings))
        recordings = [one.recorded for one in judging.load_inputs(scenes, options, settings)]
        fitted = calibrated(recordings, settings.config)
        better, verdict = judge(recordings, settings.config, fitted, scratch)
        file.write(scratch, fitted if better else None, verdict)


def parameter_output(outputs: Sequence[Path], options: argparse.Namespace) -> ParameterFile:
    named = {one.resolve(): one for one in outputs if one.suffix.lower() in files.YAML}
    if len(named) != 1:
        raise InputError("name one parameter file to write, as in -o site.yaml")
    return ParameterFile(named.popitem()[1], options)


def compare_held_back(
    recordings: Sequence[Recorded], configs: dict[str, Config], share: float
) -> Comparison:
    """Score the last share of each recording, from an empty site memory, as it was fitted."""
    configs = {name: dataclasses.replace(one, site_memory="") for name, one in configs.items()}
    each = [compare(one, configs, Protocol(start=split_time(one, share))) for one in recordings]
    if not any(each):
        raise InputError("nobody is tracked for 1 s in the part held back: record for longer")
    return overall([*filter(None, each)])


def judge(
    recordings: Sequence[Recorded],
    config: Config,
    fitted: Fitted,
    scratch: files.Scratch,
    share: float = HELD_BACK,
) -> tuple[bool, str]:
    """Whether the fitted values are to be kept, and why. It prints and draws the scores."""
    configs = {"before": config, "after": dataclasses.replace(config, fitted=fitted.parameters())}
    total = compare_held_back(recordings, configs, share)
    title = f"The last {share:.0%} of each recording, which was not fitted"
    gain = Gain.of(total, *configs)
    verdict = f"In the part not fitted, {gain}{', so the earlier values stay' * bool(gain.doubt)}."
    print(*table_lines({title: total}, configs), verdict, sep="\n")
    save_comparison(total, scratch.of(*files.STILLS))
    return not gain.doubt, verdict
