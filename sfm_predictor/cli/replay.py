"""`sfm-predictor replay`."""

import argparse
import contextlib
import dataclasses
import functools
import itertools
from collections.abc import Callable, Sequence
from pathlib import Path

from sfm_predictor.base.errors import unknown
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album, Backdrop
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.recordings.bags.viewable import CONTENTS, SURROUNDINGS, ViewableBag
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording, Recording
from sfm_predictor.recordings.span import Span
from sfm_predictor.recordings.tables import writer
from sfm_predictor.settings.config import Settings

SUFFIXES = (".csv", ".mcap", *files.STILLS, ".gif")
VIEW = (*SURROUNDINGS, "markers")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "a bag, a table, or - for standard input", SUFFIXES, "a table")
    shared.add_scene(parser)
    shared.add_model(parser)
    parser.add_argument(
        "--all-modes",
        action="store_true",
        help="tables hold every mode with its covariance, in place of the best path",
    )
    parser.add_argument(
        "--record",
        default=",".join(CONTENTS),
        metavar="NAME,…",
        help=f"what an .mcap holds, of {', '.join(CONTENTS)}; "
        f"'view' is {', '.join(VIEW)} (default: all)",
    )
    shared.add_span(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    (path,), outputs = files.files_of(options, SUFFIXES)
    settings = shared.settings_of(options.config, options.param, options.model)
    if not options.all_modes and all(one.suffix.lower() == ".csv" for one in outputs):
        settings = _for_best_paths(settings)
    scene, span, contents = (
        shared.scene_of(options, settings),
        shared.span_of(options),
        _contents(options.record),
    )
    recording = shared.recording_of(path, options, settings, scene)
    forecaster = Forecaster(settings, scene, recording.intake)
    if isinstance(recording, BagRecording):
        recording.on_map = forecaster.use_map
    with files.staged(outputs, SUFFIXES) as scratch, contextlib.ExitStack() as stack:
        header = writer.MODES_HEADER if options.all_modes else writer.PATHS_HEADER
        write = writer.write_modes if options.all_modes else writer.write_paths
        tables = files.open_tables(stack, scratch, header)
        bags = [stack.enter_context(open_mcap(one)) for one in scratch[".mcap"]]
        stills, films = scratch.of(files.STILLS), scratch[".gif"]

        def to_tables(report: Report) -> None:
            for table in tables:
                write(table, report.stamp, report.forecast)

        bag = ViewableBag(bags, forecaster, contents) if bags else None
        album = Album(span, film=bool(films)) if stills or films else None
        _replay(
            recording,
            forecaster,
            span,
            to_tables if tables else None,
            bag,
            album,
            bool(bags or films),
        )
        if album:
            _draw(
                album,
                stills,
                films,
                path.name,
            )
    if forecaster.placement.file and (learned := forecaster.placement.unsaved()):
        forecaster.placement.file.save(learned)
    shared.report_drops(recording.intake.faults)


def _replay(
    recording: Recording,
    forecaster: Forecaster,
    span: Span,
    to_tables: Callable[[Report], None] | None,
    bag: ViewableBag | None,
    album: Album | None,
    whole_span: bool,
) -> None:
    """What comes before the span is watched, so that its forecasts are those of a whole run."""
    # A picture also shows what people then did.
    answered, after = None, forecaster.settings.config.horizon if album else 0.0
    for _, group in itertools.groupby(recording.frames(), key=lambda frame: frame.stamp):
        frames = list(group)
        span.advance(frames[0].observation.stamp)
        if span.is_over(after, moments_only=not whole_span) and not span.at_moment:
            break
        for frame in frames:
            ids, positions = forecaster.observe(frame)
            if album:
                album.see(ids, positions, forecaster.robot.pose)
            if bag and span.within:
                bag.add_people(frame)
        if forecaster.stamp == answered:  # a late frame adds to the tracks, but not to time
            continue
        answered, report = forecaster.stamp, functools.cache(forecaster.report)
        if to_tables and span.picked:
            to_tables(report())
        if bag and span.within:
            bag.add_forecast(report())
        if album and album.wants_one():
            scene, pose = forecaster.placement.scene, forecaster.from_scene()
            album.snap(report().forecast, Backdrop(scene, pose) if scene and pose else None)
    span.check_reached()


def _draw(album: Album, stills: Sequence[Path], films: Sequence[Path], title: str) -> None:
    from sfm_predictor.drawing import pictures

    pictures.save_stills(album.highlights(), stills, title)
    pictures.save_film(album, films, title)


def _contents(names: str) -> set[str]:
    """By name, or as the topic is written."""
    chosen = {name.strip().rpartition("/")[2] for name in names.split(",")}
    for name in sorted(chosen - {*CONTENTS, "view"}):
        raise unknown("topic to --record", name, [*CONTENTS, "view"])
    return chosen | set(VIEW) if "view" in chosen else chosen


def _for_best_paths(settings: Settings) -> Settings:
    """They depend on neither the modes nor the spread, which would take a fifth of the time."""
    config = settings.config
    if config.site_memory:  # which keeps what is learned of the spread
        return settings
    config = dataclasses.replace(config, modes=1, constants={**config.constants, "audit": 0})
    return dataclasses.replace(settings, config=config)
