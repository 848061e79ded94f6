"""The people in a bag or a table, as a stream of frames."""

import dataclasses
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import blaming
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.progress import progress
from sfm_predictor.messages.frames.roles import is_affixed
from sfm_predictor.messages.incoming.intake import Frame, Intake
from sfm_predictor.messages.incoming.maps import decode_map
from sfm_predictor.messages.wire.fields import NANOSECONDS, frame_name
from sfm_predictor.messages.wire.names import MAP_TYPE, TF_TYPE
from sfm_predictor.recordings.bags.bag import Bag, is_bag
from sfm_predictor.recordings.bags.namespaces import keep_apart, namespaces_of
from sfm_predictor.recordings.bags.storage import RawMessage, Topic
from sfm_predictor.recordings.bags.topics import choose_topics, is_among
from sfm_predictor.recordings.tables.robot_table import robot_poses, robot_table_beside
from sfm_predictor.recordings.tables.source import is_jupedsim, is_stream
from sfm_predictor.recordings.tables.table import TableOptions, read_table
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.config import Settings
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.tracker import Tracker

TF_TYPES = (TF_TYPE, "tf/msg/tfMessage")


@dataclass(frozen=True)
class Reading:
    """The command line's choices on how to read a recording."""

    topics: tuple[str, ...] = ()
    frame: str = ""
    table: TableOptions = field(default_factory=TableOptions)
    among_several: bool = False  # each recording then takes those of the topics that it has


def open_recording(
    path: Path, reading: Reading, settings: Settings, table_frame: str = "map"
) -> "Recording":
    """The bag or table at `path`. A table names no frame, so it is taken to be in `table_frame`."""
    if not is_stream(path) and path.exists() and is_bag(path) and not is_jupedsim(path):
        return BagRecording(path, reading, settings)
    return TableRecording(path, reading, settings, table_frame)


class TableRecording:
    def __init__(self, path: Path, reading: Reading, settings: Settings, frame: str) -> None:
        if reading.topics and not reading.among_several:
            raise InputError(f"{path} is a table, which has no topics: leave out --topic")
        self.path, self._frame, beside = path, frame, robot_table_beside(path)
        self.table = read_table(path, reading.table, settings.inputs.person_classes)
        if not len(self.table.stamps):
            log.warning(f"{path} holds no people")
        self._robot = robot_poses(beside, reading.table, self.table) if beside.is_file() else None
        self.intake = Intake(frame_name(reading.frame) or frame, settings.inputs, 0.0)
        # --frame only gives the same coordinates another name.
        self.intake.transforms.add(frame, self.intake.frame, 0, (0, 0, 0, 1, 0, 0, 0), static=True)
        self.intake.faults.dropped += self.table.dropped
        self.intake.roles.name_robot(settings.node.robot_frame)

    def frames(self) -> Iterator[Frame]:
        table, place = self.table, self.intake.transforms.place
        changes = np.r_[len(table.stamps), np.diff(table.stamps) | np.diff(table.runs)]
        spans = list(itertools.pairwise([*np.flatnonzero(changes).tolist(), len(table.stamps)]))
        for start, end in progress(spans, self.path.name, "frames"):
            stamp, ids = int(table.stamps[start]), table.ids[start:end]
            named = ids if any(person is not None for person in ids) else None
            more = {name: values[start:end] for name, values in table.optional.items()}
            with blaming(self.path):
                seen = Observation.of(
                    stamp / NANOSECONDS, named, table.positions[start:end], **more
                )
            if self._robot is not None:
                pose = Pose2D(*self._robot[start].tolist())
                place(self._frame, self.intake.roles.robot, None if np.isnan(pose[0]) else pose)
            yield Frame(seen, stamp, [stamp] * len(ids))


class BagRecording:
    def __init__(self, path: Path, reading: Reading, settings: Settings) -> None:
        self.path, self.bag, self._config = path, Bag(path), settings.config
        asked = reading.topics
        if reading.among_several:
            asked = tuple(name for name in asked if is_among(name, self.bag.topics)) or asked
        with blaming(path):
            self.people_topics = choose_topics(self.bag.topics, asked, settings.inputs)
            for topic in self.people_topics:
                self.bag.parser(topic)
        topics = self.bag.topics.values()
        self.tf_topics = [one.name for one in topics if one.type_name in TF_TYPES]
        self.map_topics = _map_topics(topics, settings.node.map_topic, self.people_topics[0])
        self.on_map: Callable[[Any], None] | None = None
        intake = self.intake = Intake("", settings.inputs, settings.node.transform_timeout)
        intake.transform_cure = "choose another with --frame"
        intake.aliases = keep_apart(self.people_topics, self.tf_topics, self._edges, intake.faults)
        intake.roles.frame = frame_name(reading.frame) or self._default_frame()
        intake.roles.may_change = False  # a table or a picture has one frame
        intake.roles.name_robot(settings.node.robot_frame)

    def messages(self, maps: bool) -> Iterator[tuple[RawMessage, Any]]:
        """The people, the transforms and perhaps the maps, parsed, with a progress bar."""
        topics = self.people_topics + self.tf_topics + (self.map_topics if maps else [])
        total = sum(self.bag.topics[name].messages for name in topics)
        yield from progress(self._parsed(topics), self.path.name, "messages", total)

    def frames(self) -> Iterator[Frame]:
        """The frames of people. Those of a scan hold only the confirmed ones, with their ids."""
        tracker, newest = Tracker(self._config), 0
        for frame in self.detections():
            if frame.returns is not None:
                self.intake.follow_jumps(tracker, frame, newest)
                ids, newest = tracker.update(frame.observation), frame.stamp
                seen = dataclasses.replace(frame.observation, ids=[*ids], is_empty=None)
                frame = frame._replace(observation=seen, drift=Pose2D())
                frame = frame.rows(tracker.people_of_frame())
                frame.observation.reported["evidence"] = np.nan
            yield frame

    def detections(self) -> Iterator[Frame]:
        """The frames as the node has them, in which a scan's people are not yet confirmed."""
        intake, people = self.intake, 0
        # Latched transforms hold at any time, and may have been recorded late.
        for raw, message in self._parsed([name for name in self.tf_topics if is_static(name)]):
            intake.add_transforms(message, True, raw.arrival, raw.topic)
        for raw, message in self.messages(maps=self.on_map is not None):
            with intake.faults.guarding(raw.topic):
                if raw.topic in self.tf_topics:
                    intake.add_transforms(message, is_static(raw.topic), raw.arrival, raw.topic)
                elif self.on_map and raw.topic in self.map_topics:
                    self.on_map(message)
                else:
                    type_name = self.bag.topics[raw.topic].type_name
                    intake.add_people(raw.topic, type_name, message, raw.arrival)
            for frame in intake.ready(raw.arrival):
                people += len(frame.stamps)
                yield frame
        for frame in intake.ready(None):
            people += len(frame.stamps)
            yield frame
        if not people and (reason := intake.faults.main_reason(intake.faults.dropped)):
            raise InputError(f"{self.path}: nobody could be read: {reason}")
        if not people:
            intake.faults.warn("nobody", f"{', '.join(self.people_topics)} held no people")

    def with_last_map(self, given: Scene | None) -> Scene | None:
        """The scene with the bag's last map in it, unless it has its own or another frame."""
        if given is None or given.map is None:
            for raw in deque(self.bag.messages(self.map_topics), maxlen=1):
                with self.intake.faults.guarding(raw.topic):
                    frame, grid = decode_map(self.bag.parse(raw))
                    if given is None:
                        return Scene(frame=frame, map=grid)
                    if frame == given.frame or is_affixed(frame, given.frame):
                        return given.with_map(grid)
        return given

    def _parsed(self, topics: list[str]) -> Iterator[tuple[RawMessage, Any]]:
        for raw in self.bag.messages(topics):
            with self.intake.faults.guarding(raw.topic):
                yield raw, self.bag.parse(raw)

    def _edges(self, topics: list[str]) -> Iterator[tuple[str, str]]:
        for raw, message in self._parsed(topics):
            aliases = self.intake.aliases.get(raw.topic, {})
            for one in message.transforms:
                parent, child = frame_name(one.header.frame_id), frame_name(one.child_frame_id)
                yield aliases.get(parent, parent), aliases.get(child, child)

    def _default_frame(self) -> str:
        seen: set[str] = set()
        for edge in self._edges(self.tf_topics):
            if "odom" in edge:
                return "odom"
            seen.update(edge)
        # Which robot's prefix it has shows when the people come.
        prefixed = (name for name in ("odom", "map") if any(is_affixed(one, name) for one in seen))
        return "map" if "map" in seen else next(prefixed, "")


Recording = BagRecording | TableRecording


def _map_topics(topics: Iterable[Topic], wanted: str, people_topic: str) -> list[str]:
    """The map of a node in the people's namespace, or of the nearest above it that has one."""
    maps = {"/" + one.name.lstrip("/"): one.name for one in topics if one.type_name == MAP_TYPE}
    homes = [""] if wanted.startswith("/") else namespaces_of(people_topic)
    names = (f"{home}/{wanted.lstrip('/')}" for home in homes)
    return [maps[name] for name in names if name in maps][:1]


def is_static(topic: str) -> bool:
    return topic.endswith("static")
