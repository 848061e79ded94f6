"""`sfm-predictor nav2`."""

import argparse
import sys

from sfm_predictor.cli import files
from sfm_predictor.settings.nav2_recipe import with_forecasts

SUFFIXES = (".yaml", ".yml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "PARAMS", "your Nav2 parameter file", SUFFIXES, "the parameters")
    parser.add_argument(
        "--critic", action="store_true", help="use the MPPI critic, from sfm_nav2_critic"
    )
    parser.add_argument("--namespace", default="", help="that of the predictor's node")


def run(options: argparse.Namespace) -> None:
    (given,), outputs = files.files_of(options, SUFFIXES)
    text = with_forecasts(given, options.critic, options.namespace)
    with files.staged(outputs, SUFFIXES, [given]) as scratch:
        for path in scratch.of(SUFFIXES):
            path.write_text(text, encoding="utf-8")
    if not outputs:
        sys.stdout.write(text)
