"""What the commands that score or fit have in common: their inputs, in memory."""

import argparse
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.cli import options as shared
from sfm_predictor.evaluation.trackers import TrackerTraits, describe
from sfm_predictor.evaluation.truth import Recorded
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.bags.topics import is_among
from sfm_predictor.recordings.recording import BagRecording, Recording
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings


class Loaded(NamedTuple):
    """A recording in memory, with its trackers' traits and the bag or table that it is from."""

    recorded: Recorded
    trackers: list[TrackerTraits]
    source: Recording


def load_inputs(
    scenes: Mapping[Path, Scene | None],
    options: argparse.Namespace,
    settings: Settings,
    memory_frame: str = "",
) -> list[Loaded]:
    """Read each recording in its scene's frame, or else in `memory_frame` if it can be."""
    recordings = {
        name: shared.recording_of(path, options, settings, scenes[path], len(scenes) > 1)
        for name, path in named([*scenes]).items()
    }
    bags = [one for one in recordings.values() if isinstance(one, BagRecording)]
    for topic in options.topic:
        if not any(is_among(topic, bag.people_topics) for bag in bags):
            raise InputError(f"none of the recordings has a topic {topic}: check --topic")
    return [
        _load(name, one, scenes[one.path], settings.config.robot_radius, memory_frame)
        for name, one in recordings.items()
    ]


def named(paths: Sequence[Path]) -> dict[str, Path]:
    """The paths by their last parts, or in full if those do not tell them apart."""
    short = {path.name or str(path): path for path in paths}
    return short if len(short) == len(set(paths)) else {str(path): path for path in paths}


def _load(
    name: str, recording: Recording, given: Scene | None, robot_radius: float, memory_frame: str
) -> Loaded:
    scene = recording.with_last_map(given) if isinstance(recording, BagRecording) else given
    intake, frames, delays = recording.intake, [], defaultdict(list)
    target = scene.frame if scene else memory_frame
    for frame in recording.frames():
        pose = intake.to_scene(target, frame.stamp) if target else None
        seen, robot = frame.observation, intake.pose_of(intake.roles.robot, frame.stamp)
        seen = seen if robot is None else intake.without_robot(seen, robot, robot_radius)
        frames.append((seen, pose, None if robot is None else robot.position))
        if frame.arrival is not None:
            delays[frame.observation.source].append((frame.arrival - frame.stamp) / NANOSECONDS)
    placed = [(seen, pose, place) for seen, pose, place in frames if pose is not None]
    if scene and not placed:
        lacking = f"{recording.path} has no transform from '{intake.frame}' to"
        if given:
            raise InputError(f"{lacking} the scene's '{scene.frame}': leave out --scene")
        log.warning(f"{lacking} its map's '{scene.frame}', so forecasts ignore the map")
        scene = None
    scene = scene or Scene(frame=target if placed else intake.frame or "map")
    placed = placed or [(seen, Pose2D(), place) for seen, _, place in frames]
    recorded = Recorded.of(name, scene, (one[:2] for one in placed), (one[2] for one in placed))
    shared.report_drops(intake.faults)
    dropped = {f"dropped ({why})": count for why, count in intake.faults.dropped.items()}
    in_odometry = intake.roles.is_odometry(scene.frame)
    recorded = recorded._replace(repairs={**recorded.repairs, **dropped}, in_odometry=in_odometry)
    return Loaded(recorded, describe(recorded, delays), recording)
