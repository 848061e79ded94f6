"""Turns trackers' messages into observations in one frame. Topics and bags both come this way."""

from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.config import InputConfig
from sfm_predictor.messages.detections import Detection
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.fields import NANOSECONDS, header_of
from sfm_predictor.messages.trackers import entry_for
from sfm_predictor.messages.transforms import TransformBuffer, TransformError
from sfm_predictor.tracking.observation import MAX_COORDINATE, MAX_PEOPLE, Observation

MAX_WAITING = 200


class Frame(NamedTuple):
    """An observation with its exact stamps, which a float of seconds cannot hold."""

    observation: Observation
    stamp: int
    stamps: list[int]  # each person's own


class _Waiting(NamedTuple):
    source: str
    stamp: int
    arrival: int
    detections: list[Detection]


class Intake:
    def __init__(self, frame: str, options: InputConfig, transform_timeout: float) -> None:
        """With an empty `frame`, the first people's own frame is used."""
        self.frame, self.options, self.transform_timeout = frame, options, transform_timeout
        self.transforms = TransformBuffer()
        self.faults = Faults()
        self.transform_cure = "publish it, or choose another frame"
        self._waiting: deque[_Waiting] = deque()

    def add_transforms(self, message: Any, static: bool) -> None:
        if unusable := self.transforms.add_message(message, static):
            self.faults.drop("bad transform", "dropped a transform with NaN or no frame", unusable)

    def add_people(self, topic: str, type_name: str, message: Any, arrival: int) -> None:
        entry = entry_for(type_name)
        assert entry is not None
        detections = entry.decode(message, self.options)
        if len(detections) > MAX_PEOPLE:
            self.faults.drop("too many people", f"{topic} holds over {MAX_PEOPLE} people: dropped")
            return
        detections = [one._replace(stamp=one.stamp or arrival) for one in detections]
        stamp = max((one.stamp for one in detections), default=header_of(message)[0] or arrival)
        self._waiting.append(_Waiting(topic, stamp, arrival, detections))

    def ready(self, now: int | None) -> Iterator[Frame]:
        """The frames whose transforms have come. With no `now`, nothing waits any longer."""
        while self._waiting:
            waiting = self._waiting[0]
            overdue = (
                now is None or abs(now - waiting.arrival) > self.transform_timeout * NANOSECONDS
            )
            overdue |= len(self._waiting) > MAX_WAITING
            try:
                frame = self._transformed(waiting, overdue)
            except TransformError as error:
                if not overdue:
                    return
                self._waiting.popleft()
                self.faults.drop(
                    "no transform", f"{waiting.source}: {error}: {self.transform_cure}"
                )
            else:
                self._waiting.popleft()
                yield frame

    def _transformed(self, waiting: _Waiting, hold: bool) -> Frame:
        people = [
            one for one in waiting.detections if all(abs(v) < MAX_COORDINATE for v in one.position)
        ]
        positions = np.array([one.position for one in people]).reshape(-1, 3)
        for stamp, frame in {(one.stamp, one.frame) for one in people}:
            self.frame = self.frame or frame
            if frame and frame != self.frame:
                matrix = self.transforms.lookup(self.frame, frame, stamp, hold)
                rows = [(one.stamp, one.frame) == (stamp, frame) for one in people]
                positions[rows] = positions[rows] @ matrix[:3, :3].T + matrix[:3, 3]
        if lost := len(waiting.detections) - len(people):
            self.faults.drop(
                "not a number",
                f"{waiting.source}: dropped a position that is NaN or infinite",
                lost,
            )
        ids = [one.id for one in people if one.id is not None]
        observation = Observation.of(
            waiting.stamp / NANOSECONDS,
            ids if len(ids) == len(people) else None,
            positions[:, :2],
            source=waiting.source,
        )
        return Frame(observation, waiting.stamp, [one.stamp for one in people])
