"""`sfm-predictor replay`."""

import argparse
import contextlib
import dataclasses
import itertools
from collections.abc import Sequence
from typing import IO

from sfm_predictor.base.errors import unknown
from sfm_predictor.cli import files
from sfm_predictor.cli import options as shared
from sfm_predictor.drawing.stills import Album, Backdrop
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.bags.viewable import BY_DEFAULT, OUTPUTS, SURROUNDINGS, ViewableBag
from sfm_predictor.recordings.bags.writer import open_mcap
from sfm_predictor.recordings.recording import BagRecording, Recording
from sfm_predictor.recordings.span import Span
from sfm_predictor.recordings.tables import writer

SUFFIXES = (".csv", ".mcap", *files.STILLS, ".gif")
CONTENTS = (*SURROUNDINGS, *OUTPUTS)
SETS = {"default": BY_DEFAULT, "view": (*SURROUNDINGS, "markers")}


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
        default="default",
        metavar="NAMES",
        help=f"what an .mcap holds, of {', '.join(CONTENTS)}; "
        f"'view' is {', '.join(SETS['view'])}, and 'default' is all but typed",
    )
    shared.add_span(parser)
    shared.add_reading(parser)


def run(options: argparse.Namespace) -> None:
    (path,), outputs = files.files_of(options, SUFFIXES)
    span, contents = shared.span_of(options), _contents(options.record)
    settings = shared.settings_of(options.config, options.param, options.model)
    scene = shared.scene_of(options, settings)
    recording = shared.recording_of(path, options, settings, scene)
    replay = _Replay(Forecaster(settings, scene, recording.intake), span, options.all_modes)
    tables_only = all(one.suffix.lower() == ".csv" for one in outputs)
    replay.forecaster.pipeline.best_paths_only = tables_only and not options.all_modes
    with files.staged(outputs, SUFFIXES) as scratch, contextlib.ExitStack() as stack:
        header = writer.MODES_HEADER if options.all_modes else writer.PATHS_HEADER
        replay.tables = files.open_tables(stack, scratch, header)
        if bags := [stack.enter_context(open_mcap(one)) for one in scratch[".mcap"]]:
            replay.bag = ViewableBag(bags, replay.forecaster, contents)
        stills, films = scratch.of(files.STILLS), scratch[".gif"]
        replay.album = Album(span, film=bool(films)) if stills or films else None
        replay.play(recording, moments_only=not (bags or films))
        if replay.album:
            from sfm_predictor.drawing import pictures

            pictures.save_stills(replay.album.highlights(), stills, path.name)
            pictures.save_film(replay.album, films, path.name)
    placement = replay.forecaster.placement
    if placement.file and (learned := placement.unsaved()):
        placement.file.write(learned, placement.kept)
    shared.report_drops(recording.intake.faults)


@dataclasses.dataclass
class _Replay:
    """What comes before the span is watched, so that its forecasts are those of a whole run."""

    forecaster: Forecaster
    span: Span
    all_modes: bool
    tables: Sequence[IO[str]] = ()
    bag: ViewableBag | None = None
    album: Album | None = None

    def play(self, recording: Recording, moments_only: bool) -> None:
        forecaster, span, answered = self.forecaster, self.span, None
        if isinstance(recording, BagRecording):
            recording.on_map = forecaster.use_map
        # A picture also shows what people then did.
        after = forecaster.settings.config.horizon if self.album else 0.0
        source = recording.detections if isinstance(recording, BagRecording) else recording.frames
        for stamp, frames in itertools.groupby(source(), key=lambda frame: frame.stamp):
            span.advance(stamp / NANOSECONDS)
            if span.is_over(after, moments_only) and not span.at_moment:
                break
            for frame in frames:
                self._observe(frame)
            if forecaster.stamp != answered:  # a late frame adds to the tracks, but not to time
                answered = forecaster.stamp
                self._answer()
        span.check_reached()

    def _observe(self, frame: Frame) -> None:
        ids, frame = self.forecaster.observe(frame)
        if self.album:
            self.album.see(ids, frame.observation.positions, self.forecaster.robot.pose)
            self.album.see_scan(frame)
        if self.bag and self.span.within:
            self.bag.add_frame(frame, ids)

    def _answer(self) -> None:
        tables = self.tables if self.span.picked else ()
        bag = self.bag if self.span.within else None
        album = self.album if self.album and self.album.wants_one() else None
        if not (tables or bag or album):
            return
        report = self.forecaster.report()
        write = writer.write_modes if self.all_modes else writer.write_paths
        for table in tables:
            write(table, report.stamp, report.forecast)
        if bag:
            bag.add_forecast(report)
        if album:
            scene, pose = self.forecaster.placement.scene, self.forecaster.from_scene()
            album.snap(report.forecast, Backdrop(scene, pose) if scene and pose else None)


def _contents(names: str) -> set[str]:
    """By name, or as the topic is written."""
    chosen = {name.strip().rpartition("/")[2] for name in names.split(",")}
    if strangers := chosen - {*CONTENTS, *SETS}:
        raise unknown("topic to --record", min(strangers), [*CONTENTS, *SETS])
    return {member for name in chosen for member in SETS.get(name, [name])}
