"""`sfm-predictor nav2`."""

import argparse
import sys
from pathlib import Path

from sfm_predictor.cli import options as shared
from sfm_predictor.settings.nav2_recipe import with_forecasts

SUFFIXES = (".yaml", ".yml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="your Nav2 parameter file")
    parser.add_argument(
        "--critic", action="store_true", help="use the MPPI critic, from sfm_nav2_critic"
    )
    parser.add_argument("--namespace", default="", help="that of the predictor's node")
    shared.add_outputs(parser, SUFFIXES, "the parameters")


def run(options: argparse.Namespace) -> None:
    text = with_forecasts(options.input, options.critic, options.namespace)
    with shared.staged(options.output, SUFFIXES, options.input) as scratch:
        for path in scratch[".yaml"] + scratch[".yml"]:
            path.write_text(text, encoding="utf-8")
    if not options.output:
        sys.stdout.write(text)
