"""The command `sfm-predictor nav2`."""

import argparse
import sys

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import same_file
from sfm_predictor.cli import files
from sfm_predictor.settings.nav2_recipe import with_forecasts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "PARAMS", "your Nav2 parameter file", files.YAML, "the parameters")
    parser.add_argument(
        "--critic", action="store_true", help="use the MPPI critic, from sfm_nav2_critic"
    )
    meaning = "let commands reach the collision monitor without passing the guard"
    parser.add_argument("--no-guard", dest="guard", action="store_false", help=meaning)
    parser.add_argument("--namespace", default="", help="that of the predictor's node")


def run(options: argparse.Namespace) -> None:
    (given,), outputs = files.files_of(options)
    text = with_forecasts(given, options.critic, options.namespace, options.guard)
    with files.staged(outputs, [given]) as scratch:
        for output, path in scratch.items():
            in_place = same_file(output, given)
            if not in_place and files.is_edited(output) and output.read_bytes() != text.encode():
                raise InputError(
                    f"{output} may hold edits that {given} lacks: remove it, or name it as the "
                    "input too, to update it in place"
                )
            path.write_text(text if in_place else files.with_checksum(text), encoding="utf-8")
    if not outputs:
        sys.stdout.write(text)
