"""Picks the people from among a detector's objects."""

import functools
import math
from collections import defaultdict

from sfm_predictor.base.errors import log
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.quirks import LEG_CLASS
from sfm_predictor.settings.bodies import class_of, is_listed
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.settings.parameters import Names
from sfm_predictor.settings.upgrades import upgraded_class
from sfm_predictor.tracking.observation import Sensor

# MobileNet's classes are VOC's, from 1 to 20. YOLO's are COCO's, from 0, in which 15 is a cat.
COCO_PERSON, VOC_PERSON, VOC_CLASSES = "0", "15", range(1, 21)
# Beyond this many on one topic, labels are not classes.
MOST_CLASSES = 200
_CURE = "add any that is a person to person_classes"
# A track gains 1 for a frame as a person, up to the most, and loses this much for one as anything
# else. It stays a person while it has more than the least, and moves no more than these metres.
DEBIT, LEAST_CREDIT, MOST_CREDIT, SAME_TRACK = 0.25, 2, 30, 1.0


class Classes:
    """The classes that each topic has shown, and that each of its ids has had."""

    def __init__(self, faults: Faults) -> None:
        self._faults = faults
        self.had_people: set[str] = set()
        self._named: dict[str, set[str]] = defaultdict(set)
        self._not_voc: set[Sensor] = set()
        # For each id, its last reading as a person, and its credit.
        self._tracks: dict[Sensor, dict[PersonId | None, tuple[Detection, float]]] = {}

    def people(
        self, sensor: Sensor, objects: list[Detection], options: InputConfig
    ) -> list[Detection]:
        labels, least = {one.label for one in objects}, options.min_confidence
        if any(label.isdecimal() and int(label) not in VOC_CLASSES for label in labels):
            self._not_voc.add(sensor)
        listed, not_voc = tuple(options.person_classes), sensor in self._not_voc
        human = {label for label in labels if _is_person(label, listed, not_voc)}
        if human:
            self.had_people.add(sensor[0])
        found = self._held(sensor, objects, human) if any(labels) else objects
        self._name(sensor[0], {*map(class_of, labels - human)})
        kept = [one for one in found if not least or one.confidence >= least]
        cause = "as they are less certain than min_confidence: lower it"
        self._faults.tally(sensor[0], cause, len(found) - len(kept), len(found))
        return kept

    def _held(self, sensor: Sensor, objects: list[Detection], human: set[str]) -> list[Detection]:
        """The people, and those whose track has mostly been a person's, under that class."""
        earlier, people = self._tracks.get(sensor, {}), []
        tracks = self._tracks[sensor] = {}
        for one in objects:
            last, credit = earlier.get(one.id, (one, 0.0))
            # Some trackers give an id to another object as soon as it is free.
            credit *= one.id is not None and math.dist(last.position, one.position) <= SAME_TRACK
            credit = min(credit + 1, MOST_CREDIT) if one.label in human else credit - DEBIT
            if one.label in human or credit > LEAST_CREDIT:
                people.append(one if one.label in human else one._replace(label=last.label))
                tracks[one.id] = people[-1], credit
        return people

    def _name(self, topic: str, left_out: set[str]) -> None:
        """Logs each class once. Leaving out a chair is a fault only if there is nothing else."""
        named = self._named[topic]
        if new := sorted(left_out - named)[: MOST_CLASSES - len(named)]:
            named.update(new)
            log.info(f"{topic}: leaving out {', '.join(new)}: {_CURE}")
        # leg_detector's people come on another topic than its legs.
        harmless = topic in self.had_people or (named == {LEG_CLASS} and len(self._named) > 1)
        only = "" if harmless else ", ".join(sorted(named)[:8])
        self._faults.judge(f"{topic} classes", only and f"{topic} has only {only} so far: {_CURE}")


@functools.lru_cache(1024)
def _is_person(label: str, person_classes: Names, not_voc: bool) -> bool:
    classes = {upgraded_class(name.lower()) for name in person_classes}
    if not_voc and COCO_PERSON in classes:
        classes.discard(VOC_PERSON)
    return not label.strip() or is_listed(label, classes)
