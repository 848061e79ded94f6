"""ROS4HRI: a topic lists who is there, perhaps only once, and the transforms say where."""

from collections.abc import Iterator
from typing import Any

from sfm_predictor.messages.frames.edges import ROTATION, TRANSLATION
from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import forward

_PREFIXES = {"persons": "person", "faces": "face", "voices": "voice"}
# REP 155 points the x of these forward, and gives the others' orientation no meaning.
_ORIENTED = ("body_", "face_")


class Rosters:
    def __init__(self) -> None:
        self._frames: dict[str, dict[str, str]] = {}  # by topic and id
        self._read: dict[str, int] = {}  # the stamp last read from each frame

    def update(self, topic: str, message: Any) -> None:
        prefix = next((_PREFIXES[part] for part in topic.split("/") if part in _PREFIXES), "body")
        self._frames[topic] = {person: f"{prefix}_{person}" for person in message.ids}
        listed = {frame for frames in self._frames.values() for frame in frames.values()}
        self._read = {frame: stamp for frame, stamp in self._read.items() if frame in listed}

    def lists_anyone(self) -> bool:
        return any(self._frames.values())

    def moved(self, transforms: TransformBuffer) -> Iterator[tuple[str, list[Detection]]]:
        """For each topic, the listed people who have a transform that has not been read."""
        for topic, frames in self._frames.items():
            people = []
            for person, frame in frames.items():
                edge = transforms.edges.get(frame)
                if edge is not None and self._read.get(frame) != edge.stamps[-1]:
                    self._read[frame] = edge.stamps[-1]
                    x, y, z = edge.poses[-1][TRANSLATION].tolist()
                    heading = forward(*edge.poses[-1][ROTATION].tolist())
                    known = {"heading": heading} if heading and frame.startswith(_ORIENTED) else {}
                    people.append(Detection(edge.stamps[-1], edge.parent, person, (x, y, z), known))
            if people:
                yield topic, people
