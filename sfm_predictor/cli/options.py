"""Arguments that several commands share: what to read, how, and which part of it."""

import argparse
import math
import re
from pathlib import Path
from typing import Any

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import home_expanded
from sfm_predictor.base.safeguard import note_input
from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.messages.faults import Faults
from sfm_predictor.recordings.recording import Reading, Recording, open_recording
from sfm_predictor.recordings.span import STAMPS_FROM, Span
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS
from sfm_predictor.recordings.tables.table import TableOptions
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.parameters import number
from sfm_predictor.settings.presets import PRESETS


def add_reading(parser: argparse.ArgumentParser, config: bool = True) -> None:
    group = parser.add_argument_group("reading the input")
    if config:
        group.add_argument("--config", type=Path, metavar="FILE", help="a ROS parameter file")
    group.add_argument("--topic", action="append", default=[], help="a bag's people; may repeat")
    group.add_argument("--frame", default="", help="default: odom, else map, else the people's")
    group.add_argument("--fps", type=float, help="the rate of a table that counts frames")
    group.add_argument("--columns", default="", help="a table's columns, as in frame,id,x,-,y")
    group.add_argument("--time-unit", default="", choices=TIME_UNITS, help="of a table's time")
    group.add_argument("--length-unit", default="", choices=LENGTH_UNITS, help="of its x and y")
    add_parameters(group, "set a parameter; may repeat")


def add_parameters(group: Any, meaning: str) -> None:
    group.add_argument(
        "-p", "--param", action="append", default=[], metavar="NAME:=VALUE", help=meaning
    )


def recording_of(
    path: Path,
    options: argparse.Namespace,
    settings: Settings,
    scene: Scene | None,
    among_several: bool = False,
) -> Recording:
    """Open a bag or a table as the flags of `add_reading` say."""
    fps = None if options.fps is None else number("--fps", options.fps, 0.01, 10_000)
    table = TableOptions(fps, options.columns.strip(), options.time_unit, options.length_unit)
    reading = Reading(tuple(options.topic), options.frame, table, among_several)
    return open_recording(path, reading, settings, scene.frame if scene else "map")


def add_model(parser: argparse.ArgumentParser, remark: str = "default: full", **more: Any) -> None:
    described = f"{', '.join(PRESETS)} ({remark})"
    parser.add_argument("--model", choices=PRESETS, metavar="NAME", help=described, **more)


def settings_of(file: Path | None, parameters: list[str], model: str | None = None) -> Settings:
    """The settings in the file, with those of -p and --model on top."""
    settings = Settings.load(file) if file else Settings()
    pairs = [re.split(":?=", one, maxsplit=1) for one in parameters]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("--param takes a name and a value, as in -p horizon:=3")
    changes = {name: parse_value(value) for name, value in pairs}
    changes |= {"model": model} if model else {}
    settings = Settings.from_parameters(settings.changes(settings.config.fitted) | changes)
    if settings.config.site_memory:
        note_input(home_expanded(settings.config.site_memory))
    return settings


def add_scene(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scene", metavar="FILE", help="walls, a map and destinations")


def scene_of(options: argparse.Namespace, settings: Settings) -> Scene | None:
    path = options.scene or settings.node.scene
    return Scene.load(path) if path else None


def add_span(parser: argparse.ArgumentParser, moments: bool = True) -> None:
    group = parser.add_argument_group("choosing the time, in seconds from the first frame")
    group.add_argument("--start", type=float, default=0.0, metavar="S")
    group.add_argument("--end", type=float, default=math.inf, metavar="S")
    parser.set_defaults(at=[])
    if moments:
        meaning = "only this moment, in tables and still pictures; may repeat"
        group.add_argument("--at", type=float, action="append", metavar="S", help=meaning)


def span_of(options: argparse.Namespace) -> Span:
    start, moments = number("--start", options.start, 0), options.at
    end = options.end if options.end == math.inf else number("--end", options.end, 0)
    if end < start and (start > STAMPS_FROM) == (end > STAMPS_FROM):
        raise InputError("--end is before --start: swap them")
    return Span(start, end, [number("--at", one, 0) for one in moments])


def report_drops(faults: Faults) -> None:
    if faults.dropped:
        log.warning("dropped: " + ", ".join(f"{n} ({why})" for why, n in faults.dropped.items()))
