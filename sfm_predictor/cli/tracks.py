"""The command `sfm-predictor tracks`."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from sfm_predictor.base import jit
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album, Backdrop
from sfm_predictor.messages.incoming.intake import Frame, Intake
from sfm_predictor.recordings.recording import BagRecording, Recording, TableRecording
from sfm_predictor.recordings.tables.writer import TrackRows
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config
from sfm_predictor.tracking.tracker import Tracker

SUFFIXES = (".csv", *files.STILLS)
# Plain Python tracks this many readings in about a second, which is less than compiling takes.
WORTH_COMPILING = 5000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files.add_files(
        parser, "INPUT", "a bag, a table, or - for standard input", SUFFIXES, "t,id,x,y"
    )
    shared.add_scene(parser)
    shared.add_span(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    (path,), outputs = files.files_of(options)
    settings, span = shared.settings_of(options.config, options.param), shared.span_of(options)
    drawing = any(one.suffix.lower() in files.STILLS for one in outputs)
    scene = shared.scene_of(options, settings) if drawing else None
    recording = shared.recording_of(path, options, settings, scene)
    if drawing and isinstance(recording, BagRecording):
        scene = recording.with_last_map(scene)
    intake, album, stamp = recording.intake, Album(span, film=False, tracks=True), 0
    with files.staged(outputs) as scratch, contextlib.ExitStack() as stack:
        numbers_runs = isinstance(recording, TableRecording) and any(recording.table.runs)
        rows = stack.enter_context(contextlib.closing(TrackRows(numbers_runs)))
        wanted = scratch.of(".csv") or not outputs
        for frame, ids in _with_ids(recording, settings.config):
            span.advance(frame.observation.stamp)
            positions, stamp = frame.observation.positions, frame.stamp
            if wanted and span.picked:
                rows.add(frame, ids)
            if drawing:
                album.see(ids, positions, intake.pose_of(intake.roles.robot, stamp))
                album.see_scan(frame)
                if album.wants_one():
                    album.snap(None, _placed(scene, intake, stamp))
            if span.is_over():
                break
        span.check_reached()
        rows.write(files.open_tables(stack, scratch, rows.header))
        if drawing:
            from sfm_predictor.drawing import pictures

            album.backdrop = _placed(scene, intake, stamp) if album.trails else None
            pictures.save_album(album, scratch.of(*files.STILLS), [], path.name)
    shared.report_drops(intake.faults)


def _with_ids(recording: Recording, config: Config) -> Iterator[tuple[Frame, Sequence[Any]]]:
    """Each frame with its people's ids, which the tracker gives unless a table or a laser has."""
    identified = isinstance(recording, TableRecording) and recording.table.identified
    tracker, newest = Tracker(config), 0
    # The count starts at the recording's length, so that a long one is compiled from the start.
    if isinstance(recording, TableRecording):
        readings = len(recording.table.stamps)
    else:
        readings = sum(recording.bag.topics[name].messages for name in recording.people_topics)
    for frame in recording.frames():
        if identified or frame.returns is not None:
            yield frame, frame.observation.ids or ()
            continue
        readings += len(frame.stamps)
        with jit.uncompiled() if readings < WORTH_COMPILING else contextlib.nullcontext():
            recording.intake.follow_jumps(tracker, frame, newest)
            ids, newest = tracker.update(frame.observation), frame.stamp
        yield frame, ids


def _placed(scene: Scene | None, intake: Intake, stamp: int) -> Backdrop | None:
    if scene is None:
        return None
    if (pose := intake.to_scene(scene.frame, stamp)) is None:
        lacking = f"no transform from '{intake.frame}' to '{scene.frame}'"
        intake.faults.warn("scene", f"{lacking}, so the map and the scene are not drawn")
        return None
    return Backdrop(scene, pose.inverse())
