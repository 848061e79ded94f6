"""`sfm-predictor node`."""

import argparse
import itertools
from pathlib import Path

from sfm_predictor.base.files import require_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [--ros-args -p NAME:=VALUE ... --params-file FILE]"


def run(options: argparse.Namespace) -> int:
    for flag, value in itertools.pairwise(options.ros_args):
        if flag == "--params-file":
            require_file(Path(value))
    from sfm_predictor.ros.process import run_node

    return run_node(options.ros_args)
