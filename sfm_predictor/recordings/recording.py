"""The people in a bag or a table, as a stream of frames."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from sfm_predictor.config import Settings
from sfm_predictor.errors import InputError
from sfm_predictor.messages.fields import NANOSECONDS, frame_name
from sfm_predictor.messages.intake import Frame, Intake
from sfm_predictor.messages.trackers import entry_for
from sfm_predictor.recordings.bag import Bag, is_bag
from sfm_predictor.recordings.storage import RawMessage
from sfm_predictor.recordings.table import read_table
from sfm_predictor.tracking.observation import Observation

TF_TYPES = ("tf2_msgs/msg/TFMessage", "tf/msg/tfMessage")


@dataclass(frozen=True)
class Reading:
    """The command line's choices on how to read a recording."""

    topics: tuple[str, ...] = ()
    frame: str = ""


def open_recording(
    path: Path, reading: Reading, settings: Settings, table_frame: str = "map"
) -> "BagRecording | TableRecording":
    """A table names no frame, so its positions are taken to be in `table_frame`."""
    if not path.exists():
        raise InputError(f"{path} does not exist: name a bag or a table")
    if is_bag(path):
        return BagRecording(path, reading, settings)
    return TableRecording(path, reading, settings, table_frame)


class TableRecording:
    def __init__(self, path: Path, reading: Reading, settings: Settings, frame: str) -> None:
        if reading.topics:
            raise InputError(f"{path} is a table, which has no topics: leave out --topic")
        self.path, self.table = path, read_table(path)
        self.intake = Intake(frame_name(reading.frame) or frame, settings.inputs, 0.0)

    def frames(self) -> Iterator[Frame]:
        table = self.table
        order = np.argsort(table.stamps, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(table.stamps[order])) + 1)
        for rows in tqdm(groups, desc=self.path.name, unit=" frames", delay=1, disable=None):
            stamp = int(table.stamps[rows[0]])
            ids = None if table.ids is None else [table.ids[row] for row in rows]
            observation = Observation.of(stamp / NANOSECONDS, ids, table.positions[rows])
            yield Frame(observation, stamp, [stamp] * len(rows))


class BagRecording:
    def __init__(self, path: Path, reading: Reading, settings: Settings) -> None:
        self.path, self.bag = path, Bag(path)
        self.people_topics = [self._checked(one) for one in reading.topics] or [self._only_topic()]
        self.tf_topics = [one.name for one in self.bag.topics.values() if one.type_name in TF_TYPES]
        self.intake = Intake("", settings.inputs, settings.node.transform_timeout)
        self.intake.frame = frame_name(reading.frame) or self._default_frame()
        self.intake.transform_cure = "choose another with --frame"

    def messages(self) -> Iterator[tuple[RawMessage, Any]]:
        """The people and the transforms, parsed, with a progress bar."""
        topics = self.people_topics + self.tf_topics
        total = sum(self.bag.topics[name].messages for name in topics)
        stream = self._parsed(topics)
        yield from tqdm(stream, self.path.name, total, unit=" messages", delay=1, disable=None)

    def _parsed(self, topics: list[str]) -> Iterator[tuple[RawMessage, Any]]:
        for raw in self.bag.messages(topics):
            message = None
            with self.intake.faults.guarding(raw.topic):
                message = self.bag.parse(raw)
            if message is not None:
                yield raw, message

    def frames(self) -> Iterator[Frame]:
        intake = self.intake
        # Latched transforms hold at any time, and may have been recorded late.
        for _, message in self._parsed([name for name in self.tf_topics if is_static(name)]):
            intake.add_transforms(message, static=True)
        people = 0
        for raw, message in self.messages():
            with intake.faults.guarding(raw.topic):
                if raw.topic in self.tf_topics:
                    intake.add_transforms(message, is_static(raw.topic))
                else:
                    type_name = self.bag.topics[raw.topic].type_name
                    intake.add_people(raw.topic, type_name, message, raw.arrival)
            for frame in intake.ready(raw.arrival):
                people += len(frame.stamps)
                yield frame
        for frame in intake.ready(None):
            people += len(frame.stamps)
            yield frame
        if not people and intake.faults.dropped:
            reason = intake.faults.dropped.most_common(1)[0][0]
            raise InputError(f"{self.path}: nobody could be read: {intake.faults.latest[reason]}")

    def _default_frame(self) -> str:
        seen = set()
        for _, message in self._parsed(self.tf_topics):
            for one in message.transforms:
                seen |= {frame_name(one.header.frame_id), frame_name(one.child_frame_id)}
            if "odom" in seen:
                return "odom"
        return "map" if "map" in seen else ""

    def _checked(self, name: str) -> str:
        topic = next(
            (one for one in self.bag.topics.values() if one.name.lstrip("/") == name.lstrip("/")),
            None,
        )
        if topic is None:
            raise InputError(f"{self.path} has no topic {name}: {self._advice()}")
        if entry_for(topic.type_name) is None:
            raise InputError(
                f"{name} is a {topic.type_name}, which holds no people: {self._advice()}"
            )
        return topic.name

    def _only_topic(self) -> str:
        candidates = self._candidates()
        if len(candidates) == 1:
            return candidates[0]
        problem = "several topics that may hold people" if candidates else "no people"
        raise InputError(f"{self.path} has {problem}: {self._advice()}")

    def _candidates(self) -> list[str]:
        return [
            one.name
            for one in self.bag.topics.values()
            if one.messages and entry_for(one.type_name)
        ]

    def _advice(self) -> str:
        names = self._candidates()
        topics = self.bag.topics
        listed = ", ".join(f"{name} ({topics[name].type_name})" for name in sorted(names or topics))
        if names:
            return f"choose with --topic from {listed}"
        return f"record a people tracker's topic; this bag has {listed or 'no topics'}"


def is_static(topic: str) -> bool:
    return topic.endswith("static")
