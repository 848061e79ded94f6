"""`sfm-predictor calibrate`."""

import argparse
import dataclasses

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import judging
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.charts import save_scores
from sfm_predictor.evaluation.metrics import Protocol
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.fitting.examples import collect
from sfm_predictor.fitting.fit import adjust
from sfm_predictor.settings.fitted import parameter_file, shipped
from sfm_predictor.settings.updating import updated_file

SUFFIXES = (".yaml", ".yml", ".png")
FITTED_SHARE = 0.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    judging.add_inputs(parser)
    shared.add_outputs(parser, SUFFIXES, "")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings = shared.settings_of(options)
    config = settings.config
    if config.model != "full":
        raise InputError(f"model is {config.model}, which keeps its paper's values: use full")
    with shared.staged(options.output, SUFFIXES, options.config) as scratch:
        files = scratch[".yaml"] + scratch[".yml"]
        if not files:
            raise InputError("name the parameter file to write, as in -o site.yaml")
        recordings = judging.load_inputs(options, settings)
        splits = [_split_time(one) for one in recordings]
        start = shipped().updated(config.fitted)
        fitted = adjust(
            [collect(one, until=split) for one, split in zip(recordings, splits, strict=True)],
            start,
        )

        protocols = [Protocol(start=split) for split in splits]
        configs = {
            "before": config,
            "calibrated": dataclasses.replace(config, fitted=fitted.parameters()),
        }
        scores = {name: judging.pooled(recordings, one, protocols) for name, one in configs.items()}
        print(f"On the last {1 - FITTED_SHARE:.0%} of each recording, which was not fitted:")
        judging.print_scores(scores)
        before, after = (one.summary()["ade"] for one in scores.values())
        verdict = f"The mean error on the part not fitted went from {before:.3f} to {after:.3f} m"
        if after < before:
            verdict += f", a gain of {1 - after / before:.1%}."
        else:
            fitted, verdict = start, f"{verdict}: no gain, so the earlier values are kept."
        print(verdict)
        if options.config and any(same_file(one, options.config) for one in options.output):
            text = updated_file(options.config, fitted, settings)
        else:
            comment = f"Written by sfm-predictor calibrate. {verdict}"
            text = parameter_file(fitted, comment, settings.changes())
        for path in files:
            path.write_text(text, encoding="utf-8")
        for path in scratch[".png"]:
            save_scores(scores, path)


def _split_time(recorded: Recorded) -> float:
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return float(np.quantile(stamps, FITTED_SHARE)) if stamps else 0.0
