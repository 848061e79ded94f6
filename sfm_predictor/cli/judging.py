"""What `evaluate` and `calibrate` have in common."""

import argparse
import functools
import operator
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation.metrics import PAST_STRIDES, Protocol, Scores, evaluate
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.recordings.recording import open_recording
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Config, Settings
from sfm_predictor.tracking.observation import Observation

_ROWS = {
    "ade": "mean error (m)",
    "fde": "final error (m)",
    "min_ade": "mean error, best mode (m)",
    "min_fde": "final error, best mode (m)",
    "inside_50": "inside the 50 % region",
    "inside_90": "inside the 90 % region",
    "collisions": "paths that collide",
    "in_wall": "paths that enter a wall",
    "destination": "right destination",
}


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help="bags or tables")
    shared.add_scene(parser)


def load_inputs(options: argparse.Namespace, settings: Settings) -> list[Recorded]:
    scene = shared.scene_of(options, settings)
    return [_load(path, options, settings, scene) for path in options.inputs]


def _load(
    path: Path, options: argparse.Namespace, settings: Settings, scene: Scene | None
) -> Recorded:
    recording = open_recording(
        path, shared.reading_of(options), settings, scene.frame if scene else "map"
    )
    forecaster = Forecaster(settings, scene, recording.intake)

    def frames() -> Iterator[tuple[Observation, Pose2D]]:
        for frame in recording.frames():
            pose = (
                forecaster.pose(scene.frame, recording.intake.frame, frame.stamp)
                if scene
                else Pose2D()
            )
            if pose is not None:
                yield frame.observation, pose

    recorded = Recorded.of(path.name, scene, frames())
    if scene and not recorded.observations:
        raise InputError(
            f"{path} has no transform from '{recording.intake.frame}' to the scene's "
            f"'{scene.frame}': leave out --scene"
        )
    shared.report_drops(recording.intake.faults)
    return recorded


def pooled(recordings: Sequence[Recorded], config: Config, protocols: Sequence[Protocol]) -> Scores:
    parts = [
        evaluate(one, config, protocol) for one, protocol in zip(recordings, protocols, strict=True)
    ]
    scores = functools.reduce(operator.add, parts)
    if not len(scores.of("ranks")):
        needed = PAST_STRIDES * protocols[0].stride + config.times[-1]
        raise InputError(f"nobody is tracked for {needed:g} s: record more, or shorten horizon")
    return scores


def print_scores(columns: Mapping[str, Scores]) -> None:
    summaries = {name: scores.summary() for name, scores in columns.items()}
    first = next(iter(summaries.values()))
    straight = {
        key.removeprefix("best_").removeprefix("cv_"): first[key]
        for key in sorted(first, reverse=True)
        if "cv_" in key
    }
    summaries["constant velocity"] = straight
    print(
        f"{first['samples']:.0f} forecasts".ljust(28) + "".join(f"{name:>19}" for name in summaries)
    )
    for key, title in _ROWS.items():
        if key in first:
            cells = (f"{one[key]:19.3f}" if key in one else " " * 19 for one in summaries.values())
            print(f"{title:28}{''.join(cells)}".rstrip())
