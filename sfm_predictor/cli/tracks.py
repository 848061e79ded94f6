"""`sfm-predictor tracks`."""

import argparse
import contextlib
from pathlib import Path

from sfm_predictor.cli import options as shared
from sfm_predictor.recordings.recording import open_recording
from sfm_predictor.recordings.tables.writer import cell, seconds
from sfm_predictor.tracking.tracker import Tracker

SUFFIXES = (".csv",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="a bag, a table, or - for standard input")
    shared.add_outputs(parser, SUFFIXES, "the table")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings = shared.settings_of(options)
    recording = open_recording(options.input, shared.reading_of(options), settings)
    tracker, newest = Tracker(settings.config), 0
    with (
        shared.staged(options.output, SUFFIXES) as scratch,
        contextlib.ExitStack() as stack,
    ):
        tables = shared.open_tables(stack, scratch, "t,id,x,y")
        for frame in recording.frames():
            recording.intake.follow_jumps(tracker, frame, newest)
            newest = frame.stamp
            ids = tracker.update(frame.observation)
            rows = zip(frame.stamps, ids, frame.observation.positions.tolist(), strict=True)
            text = "".join(f"{seconds(t)},{cell(one)},{x:.4f},{y:.4f}\n" for t, one, (x, y) in rows)
            for table in tables:
                table.write(text)
    shared.report_drops(recording.intake.faults)
