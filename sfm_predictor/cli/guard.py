"""The command `sfm-predictor guard`."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [--ros-args -p NAME:=VALUE ... --params-file FILE]"


def run(options: argparse.Namespace) -> None:
    from sfm_predictor.ros.guard import GuardNode
    from sfm_predictor.ros.process import log_through, ros_running, spin

    with ros_running(options.ros_args):
        log_through(node := GuardNode())
        spin(node)
