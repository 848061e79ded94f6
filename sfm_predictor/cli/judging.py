"""What the commands that score or fit have in common: their inputs, in memory."""

import argparse
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from sfm_predictor.base.errors import InputError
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
    """A recording in memory, with what was found on reading it."""

    recorded: Recorded
    trackers: list[TrackerTraits]
    repairs: dict[str, int]  # and what was dropped
    frame: str  # that the tracks were made in
    topics: list[str]  # none for a table


def load_inputs(
    paths: Sequence[Path],
    options: argparse.Namespace,
    settings: Settings,
    own_scenes: Mapping[Path, Scene | None] = {},
    memory_frame: str = "",
) -> list[Loaded]:
    """Read the recordings, each in its scene's frame, or else in `memory_frame` if it can be."""
    common = shared.scene_of(options, settings) if {*paths} - {*own_scenes} else None
    scenes = {name: own_scenes.get(path, common) for name, path in named(paths).items()}
    recordings = {
        name: shared.recording_of(path, options, settings, scenes[name], len(paths) > 1)
        for name, path in named(paths).items()
    }
    bags = [one for one in recordings.values() if isinstance(one, BagRecording)]
    for topic in options.topic:
        if not any(is_among(topic, bag.people_topics) for bag in bags):
            raise InputError(f"none of the recordings has a topic {topic}: check --topic")
    return [
        _load(name, one, scenes[name], settings.config.robot_radius, memory_frame)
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
        shared.log.warning(f"{lacking} its map's '{scene.frame}', so forecasts ignore the map")
        scene = None
    scene = scene or Scene(frame=target if placed else intake.frame or "map")
    placed = placed or [(seen, Pose2D(), place) for seen, _, place in frames]
    recorded = Recorded.of(name, scene, (one[:2] for one in placed), (one[2] for one in placed))
    shared.report_drops(intake.faults)
    dropped = {f"dropped ({why})": count for why, count in intake.faults.dropped.items()}
    topics = [*recording.people_topics] if isinstance(recording, BagRecording) else []
    repairs = {**recorded.repairs, **dropped}
    recorded = recorded._replace(in_odometry=intake.roles.is_odometry(scene.frame))
    return Loaded(recorded, describe(recorded, delays), repairs, intake.frame, topics)
