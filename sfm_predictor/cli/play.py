"""The command `sfm-predictor play`."""

import argparse
from pathlib import Path

from sfm_predictor.cli import options as shared
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.parameters import number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="a bag, or a table to publish on /people")
    parser.add_argument("--rate", type=float, default=1.0, help="times real time (default: 1)")
    parser.add_argument("--loop", action="store_true", help="start again at the end")
    parser.add_argument(
        "--wait", type=float, default=5.0, metavar="S", help="for a subscriber (default: 5)"
    )
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    rate = number("--rate", options.rate, 0.01, 1000)
    settings = shared.settings_of(options.config, options.param)
    recording = shared.recording_of(
        options.input, options, settings, Scene(frame=settings.node.frame)
    )
    shared.report_drops(recording.intake.faults)
    from sfm_predictor.ros.player import play

    play(recording, rate, options.loop, options.wait, options.ros_args)
