"""The command `sfm-predictor replay`."""

import argparse
import contextlib
import functools
import itertools

from sfm_predictor.base.errors import InputError, unknown
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album, Backdrop
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.bags.viewable import BY_DEFAULT, OUTPUTS, SURROUNDINGS, ViewableBag
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording
from sfm_predictor.recordings.tables import writer

SUFFIXES = (".csv", ".mcap", *files.STILLS, ".gif")
CONTENTS = (*SURROUNDINGS, *OUTPUTS)
SETS = {"default": BY_DEFAULT, "view": (*SURROUNDINGS, "markers")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(parser, "INPUT", "a bag, a table, or - for standard input", SUFFIXES, "a table")
    shared.add_scene(parser)
    shared.add_model(parser)
    meaning = "tables hold every mode with its covariance, in place of the best path"
    parser.add_argument("--all-modes", action="store_true", help=meaning)
    meaning = f"what an .mcap holds, of {', '.join(CONTENTS)}; "
    meaning += f"'view' is {', '.join(SETS['view'])}, and 'default' is all but typed"
    parser.add_argument("--record", default="default", metavar="NAMES", help=meaning)
    shared.add_span(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    (path,), outputs = files.files_of(options)
    span, contents = shared.span_of(options), _contents(options.record)
    settings = shared.settings_of(options.config, options.param, options.model)
    scene = shared.scene_of(options, settings)
    recording = shared.recording_of(path, options, settings, scene)
    forecaster, answered = Forecaster(settings, scene, recording.intake), None
    if isinstance(recording, BagRecording):
        recording.on_map = forecaster.use_map
    every = recording.detections() if isinstance(recording, BagRecording) else recording.frames()
    tables_only = all(one.suffix.lower() == ".csv" for one in outputs)
    forecaster.pipeline.best_paths_only = tables_only and not options.all_modes
    write = writer.write_modes if options.all_modes else writer.write_paths
    with files.staged(outputs) as scratch, contextlib.ExitStack() as stack:
        header = writer.MODES_HEADER if options.all_modes else writer.PATHS_HEADER
        tables = files.open_tables(stack, scratch, header)
        bags = [stack.enter_context(open_mcap(one)) for one in scratch.of(".mcap")]
        bag = ViewableBag(bags, forecaster, contents) if bags else None
        stills, films = scratch.of(*files.STILLS), scratch.of(".gif")
        album = Album(span, film=bool(films)) if stills or films else None
        after = settings.config.horizon if album else 0.0  # a picture shows what people then did
        # What comes before the span is watched too, so that its forecasts are a whole run's.
        for stamp, frames in itertools.groupby(every, key=lambda frame: frame.stamp):
            span.advance(stamp / NANOSECONDS)
            if span.is_over(after, moments_only=not (bags or films)) and not span.at_moment:
                break
            for ids, frame in map(forecaster.observe, frames):
                if album:
                    album.see(ids, frame.observation.positions, forecaster.robot)
                    album.see_scan(frame)
                if bag and span.within:
                    bag.add_frame(frame, ids)
            if forecaster.stamp == answered:  # a late frame adds to the tracks, but not to time
                continue
            answered, report = forecaster.stamp, functools.cache(forecaster.report)
            for table in tables if span.picked else ():
                write(table, report().stamp, report().forecast)
            if bag and span.within:
                bag.add_forecast(report())
            if album and album.wants_one():
                scene, pose = forecaster.placement.scene, forecaster.from_scene()
                album.snap(report().forecast, Backdrop(scene, pose) if scene and pose else None)
        span.check_reached()
        if album:
            from sfm_predictor.drawing import pictures

            pictures.save_album(album, stills, films, path.name)
    placement = forecaster.placement
    file, learned = placement.file, placement.unsaved()
    if file and learned and not file.save(learned, placement.kept) and file.writable:
        raise InputError(file.failure)
    shared.report_drops(recording.intake.faults)


def _contents(names: str) -> set[str]:
    """The topics that --record names: by a set, by their short names or in full."""
    chosen = {name.strip().rpartition("/")[2] for name in names.split(",")}
    if strangers := chosen - {*CONTENTS, *SETS}:
        raise unknown("topic to --record", min(strangers), [*CONTENTS, *SETS])
    return {member for name in chosen for member in SETS.get(name, [name])}
