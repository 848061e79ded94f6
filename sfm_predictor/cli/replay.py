"""`sfm-predictor replay`."""

import argparse
import contextlib
import itertools
from pathlib import Path

from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.outgoing.topics import STANDARD, RateLimits
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording, open_recording
from sfm_predictor.recordings.tables.writer import write_forecast_rows
from sfm_predictor.settings.config import NODE_NAME

SUFFIXES = (".csv", ".mcap", ".png", ".gif")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="a bag, a table, or - for standard input")
    shared.add_scene(parser)
    shared.add_outputs(parser, SUFFIXES, "the table")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings = shared.settings_of(options)
    scene = shared.scene_of(options, settings)
    reading = shared.reading_of(options)
    recording = open_recording(options.input, reading, settings, scene.frame if scene else "map")
    forecaster = Forecaster(settings, scene, recording.intake)
    if isinstance(recording, BagRecording):
        recording.on_map = forecaster.use_map
    with (
        shared.staged(options.output, SUFFIXES) as scratch,
        contextlib.ExitStack() as stack,
    ):
        tables = shared.open_tables(stack, scratch, "t,id,ahead,x,y,intention,destination")
        bags = [stack.enter_context(open_mcap(path)) for path in scratch[".mcap"]]
        album = Album(film=bool(scratch[".gif"])) if scratch[".png"] or scratch[".gif"] else None
        answered, limits = None, RateLimits()
        for _, frames in itertools.groupby(recording.frames(), key=lambda frame: frame.stamp):
            for frame in frames:
                ids, positions = forecaster.observe(frame)
                if album:
                    album.see(frame.observation.stamp, ids, positions)
            if forecaster.stamp == answered:  # a late frame adds to the tracks, but not to time
                continue
            report, answered = forecaster.report(), forecaster.stamp
            for table in tables:
                write_forecast_rows(table, report.stamp, report.forecast)
            for output in STANDARD.values() if bags else ():
                if limits.allows(output, settings.outputs, report.forecast.stamp):
                    data = b""
                    with recording.intake.faults.guarding(output.topic, "not published"):
                        data = output.encode(report)
                    for bag in bags if data else ():
                        bag.write(
                            output.topic.replace("~", f"/{NODE_NAME}"),
                            output.type_name,
                            report.stamp,
                            data,
                            latched=bool(output.rate),
                        )
            if album:
                album.snap(report.forecast, forecaster.from_scene())
        if album:
            from sfm_predictor.drawing import pictures

            scene = forecaster.placement.scene
            title = f"{options.input.name}: {settings.config.horizon:g} s ahead, in metres"
            for path in scratch[".png"]:
                pictures.save_highlights(album, scene, path, title)
            for path in scratch[".gif"]:
                pictures.save_film(album, scene, path)
    if forecaster.placement.file and (learned := forecaster.placement.unsaved()):
        forecaster.placement.file.save(learned)
    shared.report_drops(recording.intake.faults)
