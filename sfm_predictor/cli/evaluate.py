"""`sfm-predictor evaluate`."""

import argparse
import json

from sfm_predictor.cli import judging
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.charts import save_scores
from sfm_predictor.evaluation.metrics import Protocol

SUFFIXES = (".json", ".png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    judging.add_inputs(parser)
    parser.add_argument("--cold", action="store_true", help="show only 2.8 s before each forecast")
    shared.add_outputs(parser, SUFFIXES, "a summary")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings = shared.settings_of(options)
    with shared.staged(options.output, SUFFIXES) as scratch:
        recordings = judging.load_inputs(options, settings)
        scores = judging.pooled(
            recordings, settings.config, [Protocol(cold=options.cold)] * len(recordings)
        )
        judging.print_scores({settings.config.model: scores})
        for path in scratch[".json"]:
            path.write_text(json.dumps(scores.summary(), indent=2) + "\n")
        for path in scratch[".png"]:
            save_scores({settings.config.model: scores}, path)
