"""`sfm-predictor calibrate`."""

import argparse
import dataclasses

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files, judging
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.charts import save_comparison
from sfm_predictor.evaluation.comparison import Comparison, compare, overall
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.evaluation.report import table_lines
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.examples import collect
from sfm_predictor.fitting.fit import adjust
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import parameter_file, shipped
from sfm_predictor.settings.updating import updated_file

FILES = (".yaml", ".yml")
SUFFIXES = (*FILES, *files.STILLS)
FITTED_SHARE = 0.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "bags or tables", SUFFIXES, several=True)
    shared.add_scene(parser)
    shared.add_model(parser, "only full can be calibrated")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    paths, outputs = files.files_of(options, SUFFIXES, several=True)
    settings = shared.settings_of(options.config, options.param, options.model)
    config = settings.config
    if config.model != "full":
        raise InputError(f"model is {config.model}, which keeps its paper's values: use full")
    with files.staged(outputs, SUFFIXES, options.config) as scratch:
        if not scratch.of(FILES):
            raise InputError("name the parameter file to write, as in -o site.yaml")
        recordings = [one.recorded for one in judging.load_inputs(paths, options, settings)]
        splits = [_split_time(one) for one in recordings]
        start = shipped().updated(config.fitted)
        fitted = adjust(
            [collect(one, until=split) for one, split in zip(recordings, splits, strict=True)],
            start,
        )

        configs = {
            "before": config,
            "calibrated": dataclasses.replace(config, fitted=fitted.parameters()),
        }
        total = _compared(recordings, configs, splits)
        title = f"The last {1 - FITTED_SHARE:.0%} of each recording, which was not fitted"
        print(*table_lines({title: total}, configs), sep="\n")
        before, after = (one.summary()["ade"] for one in total.scores.values())
        verdict = f"ADE on the part not fitted went from {before:.3f} to {after:.3f} m"
        if after < before:
            verdict += f", a gain of {1 - after / before:.1%}."
        else:
            fitted, verdict = start, f"{verdict}: no gain, so the earlier values are kept."
        print(verdict)
        if options.config and any(same_file(one, options.config) for one in outputs):
            text = updated_file(options.config, fitted, settings)
        else:
            comment = f"Written by sfm-predictor calibrate. {verdict}"
            text = parameter_file(fitted, comment, settings.changes())
        for path in scratch.of(FILES):
            path.write_text(text, encoding="utf-8")
        save_comparison(total, scratch.of(files.STILLS))


def _compared(
    recordings: list[Recorded], configs: dict[str, Config], splits: list[float]
) -> Comparison:
    pairs = zip(recordings, splits, strict=True)
    found = [*filter(None, (compare(one, configs, Protocol(start=split)) for one, split in pairs))]
    if not any(one.scores["before"].samples for one in found):
        needed = Protocol().past + configs["before"].times[-1]
        raise InputError(f"nobody is tracked for {needed:g} s: record more, or shorten horizon")
    return overall(found)


def _split_time(recorded: Recorded) -> float:
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return float(np.quantile(stamps, FITTED_SHARE)) if stamps else 0.0
