"""The command `sfm-predictor node`."""

import argparse

from sfm_predictor.settings.names import NODE_NAME
from sfm_predictor.settings.presets import PRESETS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [--model NAME] [--ros-args -p NAME:=VALUE ... --params-file FILE]"
    meaning = f"{', '.join(PRESETS)} (default: full)"
    parser.add_argument("--model", choices=PRESETS, metavar="NAME", help=meaning)


def run(options: argparse.Namespace) -> int:
    from sfm_predictor.ros.node import run_node

    # With the node's name, since a file's section for that name comes before a bare -p.
    model = ["--ros-args", "-p", f"{NODE_NAME}:model:={options.model}"] if options.model else []
    return run_node([*options.ros_args, *model])
