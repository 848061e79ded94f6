"""Picks the people from among a detector's objects."""

import functools
import logging
import math
from collections import defaultdict
from typing import NamedTuple

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.autoware import NUMBERED_LABELS
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.quirks import LEG_CLASS
from sfm_predictor.messages.wire.fields import Vector3
from sfm_predictor.settings.bodies import class_of, is_listed
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.settings.parameters import Names
from sfm_predictor.tracking.observation import Sensor

# MobileNet's classes are VOC's, from 1 to 20. YOLO's are COCO's, from 0, in which 15 is a cat.
COCO_PERSON, VOC_PERSON, VOC_CLASSES = "0", "15", range(1, 21)
# Beyond this many on one topic, labels are not classes.
MOST_CLASSES = 200
_CURE = "add any that is a person to person_classes"
# A track gains 1 for a frame as a person, up to the most, and loses this much for one as anything
# else. It stays a person while it has more than the least, and moves no more than these metres.
DEBIT, LEAST_CREDIT, MOST_CREDIT, SAME_TRACK = 0.25, 2, 30, 1.0


class _Track(NamedTuple):
    """A tracker's id: its last class as a person, and how much of late it has been one."""

    label: str
    credit: float
    position: Vector3


class Classes:
    """The classes that each topic has shown, and that each of its ids has had."""

    def __init__(self, faults: Faults) -> None:
        self._faults = faults
        self.had_people: set[str] = set()
        self._named: dict[str, set[str]] = {}
        self._not_voc: set[Sensor] = set()
        self._tracks: dict[Sensor, dict[PersonId | None, _Track]] = defaultdict(dict)

    def people(
        self, topic: str, frame: str, objects: list[Detection], options: InputConfig
    ) -> list[Detection]:
        labels, sensor = {one.label for one in objects}, (topic, frame)
        floor = options.min_confidence
        if any(label.isdecimal() and int(label) not in VOC_CLASSES for label in labels):
            self._not_voc.add(sensor)
        listed, not_voc = tuple(options.person_classes), sensor in self._not_voc
        human = {label for label in labels if _is_person(label, listed, not_voc)}
        if human:
            self.had_people.add(topic)
        found = self._held(sensor, objects, human) if any(labels) else objects
        self._name(topic, {*map(class_of, labels - human)})
        kept = [one for one in found if not floor or one.confidence >= floor]
        cause = "as they are less certain than min_confidence: lower it"
        self._faults.tally(topic, cause, len(found) - len(kept), len(found))
        return kept

    def _held(self, sensor: Sensor, objects: list[Detection], human: set[str]) -> list[Detection]:
        """The people, and those whose track has mostly been a person's, under that class."""
        earlier, people = self._tracks[sensor], []
        tracks = self._tracks[sensor] = {}
        for one in objects:
            track = earlier.get(one.id) if one.id is not None else None
            # Some trackers give an id to another object as soon as it is free.
            if track is None or math.dist(track.position, one.position) > SAME_TRACK:
                track = _Track(one.label, 0, one.position)
            if one.label in human:
                track = _Track(one.label, min(track.credit + 1, MOST_CREDIT), one.position)
            else:
                track = _Track(track.label, track.credit - DEBIT, one.position)
            if one.label in human or track.credit > LEAST_CREDIT:
                tracks[one.id] = track
                people.append(one._replace(label=track.label))
        return people

    def _name(self, topic: str, left_out: set[str]) -> None:
        """Logs each class once. Leaving out a chair is a fault only if there is nothing else."""
        named = self._named.setdefault(topic, set())
        new = sorted(left_out - named)[: MOST_CLASSES - len(named)]
        named.update(new)
        # leg_detector's people come on another topic than its legs.
        if topic in self.had_people or (named == {LEG_CLASS} and len(self._named) > 1):
            self._faults.judge(f"{topic} classes", "")
        elif left_out:
            found = sorted(left_out)[:8]
            warning = f"{topic} has only {', '.join(found)} so far: {_CURE}"
            self._faults.judge(f"{topic} classes", warning, warned=True)
            if self._faults.warn(f"{topic} classes", warning, 300):
                new = [one for one in new if one not in found]
        if new:
            logging.getLogger("sfm_predictor").info(
                f"{topic}: leaving out {', '.join(new)}: {_CURE}"
            )


@functools.lru_cache(1024)
def _is_person(label: str, person_classes: Names, not_voc: bool) -> bool:
    classes = {NUMBERED_LABELS.get(name, name) for name in map(str.lower, person_classes)}
    if not_voc and COCO_PERSON in classes:
        classes.discard(VOC_PERSON)
    return not label.strip() or is_listed(label, classes)
