"""Arguments that several commands share."""

import argparse
import contextlib
import logging
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import whole_file
from sfm_predictor.base.safeguard import note_input, note_output
from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.messages.faults import Faults
from sfm_predictor.recordings.recording import Reading
from sfm_predictor.recordings.tables.columns import LENGTH_UNITS, TIME_UNITS
from sfm_predictor.recordings.tables.table import TableOptions
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.parameters import number

log = logging.getLogger("sfm_predictor")


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the input")
    group.add_argument("--config", type=Path, metavar="FILE", help="a ROS parameter file")
    group.add_argument("--topic", action="append", default=[], help="a bag's people; may repeat")
    group.add_argument("--frame", default="", help="default: odom, else map, else the people's")
    group.add_argument("--fps", type=float, help="the rate of a table that counts frames")
    group.add_argument("--columns", default="", help="a table's columns, as in frame,id,x,-,y")
    group.add_argument("--time-unit", default="", choices=TIME_UNITS, help="of a table's time")
    group.add_argument("--length-unit", default="", choices=LENGTH_UNITS, help="of its x and y")
    group.add_argument(
        "-p",
        "--param",
        action="append",
        default=[],
        metavar="NAME:=VALUE",
        help="set a parameter; may repeat",
    )


def reading_of(options: argparse.Namespace) -> Reading:
    fps = None if options.fps is None else number("--fps", options.fps, 0.01, 10_000)
    table = TableOptions(fps, options.columns, options.time_unit, options.length_unit)
    return Reading(tuple(options.topic), options.frame, table)


def settings_of(options: argparse.Namespace) -> Settings:
    settings = Settings.load(options.config) if options.config else Settings()
    pairs = [re.split(":?=", one, maxsplit=1) for one in options.param]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("--param takes a name and a value, as in -p horizon:=3")
    changes = {name: parse_value(value) for name, value in pairs}
    fitted = {f"fitted.{name}": value for name, value in settings.config.fitted.items()}
    settings = Settings.from_parameters(settings.changes() | fitted | changes)
    if settings.config.site_memory:
        note_input(Path(settings.config.site_memory).expanduser())
    return settings


def add_scene(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scene", metavar="FILE", help="walls, a map and destinations")


def scene_of(options: argparse.Namespace, settings: Settings) -> Scene | None:
    path = options.scene or settings.node.scene
    return Scene.load(path) if path else None


def add_outputs(parser: argparse.ArgumentParser, suffixes: Sequence[str], default: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        action="extend",
        nargs="+",
        default=[],
        type=Path,
        metavar="OUT",
        help=f"{', '.join(suffixes)}; may repeat"
        + (f" (default: {default} on standard output)" if default else ""),
    )


@contextlib.contextmanager
def staged(
    outputs: Sequence[Path], suffixes: Sequence[str], updated: Path | None = None
) -> Iterator[dict[str, list[Path]]]:
    """Scratch files by suffix, which become the outputs only if the whole block succeeds.

    `updated` is a parameter file, the one input that an output may replace.
    """
    for path in outputs:
        if path.suffix.lower() not in suffixes:
            raise InputError(f"cannot write {path}: end its name with {' or '.join(suffixes)}")
        note_output(path, updated)
    scratch: dict[str, list[Path]] = {suffix: [] for suffix in suffixes}
    unique = list({path.resolve(): path for path in outputs}.values())
    with contextlib.ExitStack() as stack:
        for path in unique:
            scratch[path.suffix.lower()].append(stack.enter_context(whole_file(path)))
        yield scratch
    for path in unique:
        log.info(f"wrote {path}")


def open_tables(
    stack: contextlib.ExitStack, scratch: dict[str, list[Path]], header: str
) -> list[IO[str]]:
    """The CSV outputs, or standard output if there is no output at all."""
    tables: list[IO[str]] = [
        stack.enter_context(path.open("w", encoding="utf-8", newline=""))
        for path in scratch[".csv"]
    ]
    if not any(scratch.values()):
        tables.append(sys.stdout)
    for table in tables:
        table.write(f"{header}\n")
    return tables


def report_drops(faults: Faults) -> None:
    if faults.dropped:
        log.warning("dropped: " + ", ".join(f"{n} ({why})" for why, n in faults.dropped.items()))
