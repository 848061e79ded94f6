"""Picks the people from among a detector's objects."""

import re

from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.settings.config import InputConfig

# MobileNet's classes are VOC's, from 1 to 20. YOLO's are COCO's, from 0, in which 15 is a cat.
COCO_PERSON, VOC_PERSON, VOC_CLASSES = "0", "15", range(1, 21)


class Classes:
    def __init__(self, faults: Faults) -> None:
        self._faults = faults
        self.had_people: set[str] = set()
        self._not_voc: set[str] = set()

    def people(self, topic: str, objects: list[Detection], options: InputConfig) -> list[Detection]:
        classes, floor = {"", *map(str.lower, options.person_classes)}, options.min_confidence
        labels = {one.label for one in objects}
        if any(label.isdecimal() and int(label) not in VOC_CLASSES for label in labels):
            self._not_voc.add(topic)
        if topic in self._not_voc and COCO_PERSON in classes:
            classes.discard(VOC_PERSON)
        # ZED's body tracking labels each person Body_<id>.
        human = {one for one in labels if re.sub(r"_\d+$", "", one.lower().strip()) in classes}
        if human:
            self.had_people.add(topic)
        elif labels and topic not in self.had_people:
            found = ", ".join(sorted(labels)[:8])
            self._faults.warn(
                f"{topic} classes",
                f"{topic} has only {found} so far: add any that is a person to person_classes",
                300,
            )
        return [
            one for one in objects if one.label in human and (not floor or one.confidence >= floor)
        ]
