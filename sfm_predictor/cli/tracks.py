"""`sfm-predictor tracks`."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from sfm_predictor.cli import options as shared
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.recordings.recording import BagRecording, TableRecording, open_recording
from sfm_predictor.recordings.tables.writer import cell, seconds
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.tracker import Tracker

SUFFIXES = (".csv",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="a bag, a table, or - for standard input")
    shared.add_outputs(parser, SUFFIXES, "the table")
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    settings = shared.settings_of(options)
    recording = open_recording(options.input, shared.reading_of(options), settings)
    with (
        shared.staged(options.output, SUFFIXES) as scratch,
        contextlib.ExitStack() as stack,
    ):
        tables = shared.open_tables(stack, scratch, "t,id,x,y")
        for frame, ids in _with_ids(recording, settings.config):
            rows = zip(frame.stamps, ids, frame.observation.positions.tolist(), strict=True)
            text = "".join(f"{seconds(t)},{cell(one)},{x:.4f},{y:.4f}\n" for t, one, (x, y) in rows)
            for table in tables:
                table.write(text)
    shared.report_drops(recording.intake.faults)


def _with_ids(
    recording: BagRecording | TableRecording, config: Config
) -> Iterator[tuple[Frame, Sequence[PersonId | None]]]:
    # Tracking would take half of the time, and only give back the same ids.
    identified = isinstance(recording, TableRecording) and recording.table.identified
    tracker, newest = Tracker(config), 0
    for frame in recording.frames():
        if identified:
            yield frame, frame.observation.ids or ()
        else:
            recording.intake.follow_jumps(tracker, frame, newest)
            newest = frame.stamp
            yield frame, tracker.update(frame.observation)
