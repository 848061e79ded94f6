"""The command `sfm-predictor calibrate`."""

import argparse
import dataclasses

from sfm_predictor.base.errors import InputError
from sfm_predictor.cli import files, fitting, judging
from sfm_predictor.cli.fitting import HELD_BACK
from sfm_predictor.evaluation.moments import Protocol
from sfm_predictor.fitting.calibration import calibrate
from sfm_predictor.fitting.examples import collect
from sfm_predictor.settings.fitted import shipped

add_arguments = fitting.add_arguments


def run(options: argparse.Namespace) -> None:
    paths, outputs = files.files_of(options)
    written = fitting.parameter_files(outputs, options)
    settings, config = written[0].settings, written[0].settings.config
    with files.staged(outputs, [options.config]) as scratch:
        recordings = [one.recorded for one in judging.load_inputs(paths, options, settings)]
        splits = [fitting.split_time(one, HELD_BACK) for one in recordings]
        pairs = zip(recordings, splits, strict=True)
        sets = [collect(one.without_fixed_things(), until=split) for one, split in pairs]
        fitted = calibrate(sets, shipped().updated(config.fitted))

        calibrated = dataclasses.replace(config, fitted=fitted.parameters())
        configs = {"before": config, "calibrated": calibrated}
        total = fitting.compare_from(splits, recordings, configs)
        if not total or not total.scores["before"].samples:
            needed = Protocol().past + config.times[-1]
            raise InputError(f"nobody is tracked for {needed:g} s: record more, or shorten horizon")
        better, verdict = fitting.judge(total, configs, HELD_BACK, scratch)
        comment = f"Written by sfm-predictor calibrate. {verdict}"
        for file in written:
            file.write(scratch, fitted if better else None, comment)
