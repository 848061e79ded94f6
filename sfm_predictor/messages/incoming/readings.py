"""Weeds out what a topic sends in place of a new sighting."""

import math
from collections import deque
from typing import Any

from sfm_predictor.base.geometry import MAX_COORDINATE
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import NANOSECONDS, Vector3

# How many messages back an exact repeat is still recognised.
REMEMBERED = 10
# A topic is stuck once none of its readings has been of use for this long.
STUCK = 3 * NANOSECONDS
# Metres. Someone who was this near to the origin may really be on it.
NEAR_ORIGIN = 0.3
# A topic sends its results again if this many in a row were repeated, each for no longer than this,
# and the next had then moved by this many metres, which no rounding explains.
RESENT_RUNS, SLOWEST, MOVED_ON = 2, 2.5 * NANOSECONDS, 0.05
# A result that has lasted this many times as long as the last is of people who stand.
OVERDUE = 1.5


class Readings:
    """The last messages of one sensor."""

    def __init__(self, topic: str, frame: str, faults: Faults) -> None:
        self._topic, self._faults, self._stuck = topic, faults, f"{topic} {frame} stuck"
        self._recent: deque[set[tuple[Any, ...]]] = deque(maxlen=REMEMBERED)
        self._news: int | None = None  # when there last was any
        self._away: set[PersonId | None] = set()  # the ids last seen away from the origin
        self._has_height = False
        self._result: list[Vector3] = []
        self._changed = self._lasted = self._runs = 0
        self._repeated = False

    def fresh(self, people: list[Detection], arrival: int) -> list[Detection] | None:
        """The new sightings, or None if there is no news, not even that nobody is there."""
        usable = self._without_repeats(people)
        seen = self._without_stand_ins(usable) if usable or not people else []
        if seen or not people or self._news is None:
            self._news = arrival
        cause = "exactly zero" if usable else "repeats of one message, or NaN"
        stuck = f"{self._topic}: all its positions are {cause}: check its tracker"
        self._faults.judge(self._stuck, stuck * (arrival - self._news > STUCK))
        if (people and not usable) or self._is_sent_again(seen, arrival):
            return None
        return seen

    def _without_repeats(self, people: list[Detection]) -> list[Detection]:
        sound = [one for one in people if math.hypot(*one.position) < MAX_COORDINATE]
        problem = f"{self._topic}: dropped a position that is NaN or infinite"
        self._faults.drop("not a number", problem, len(people) - len(sound))
        unique = {(one.stamp, one.frame, one.id, one.position): one for one in sound}
        new = set(unique).difference(*self._recent)
        self._recent.append(set(unique))
        usable = [one for key, one in unique.items() if key in new or not one.stamp]
        self._faults.drop("exact repeat", count=len(sound) - len(usable))
        return usable

    def _without_stand_ins(self, people: list[Detection]) -> list[Detection]:
        """Exact zeros mean "not seen", but for a simulated person who walks or stands there."""
        self._has_height = self._has_height or any(one.position[2] for one in people)
        zeros = [one.id for one in people if not any(one.position)]
        away = {one.id for one in people if math.hypot(*one.position) > NEAR_ORIGIN}
        self._away = (away | self._away.intersection(zeros)) - {None}
        if not zeros or not (len(zeros) > 1 or self._has_height or zeros[0] in self._away):
            return people
        self._faults.drop("at the origin", count=len(zeros))
        self._faults.mention(f"{self._topic}: positions of exactly zero are taken to mean not seen")
        return [one for one in people if any(one.position)]

    def _is_sent_again(self, people: list[Detection], arrival: int) -> bool:
        result, lasted = [one.position for one in people], arrival - self._changed
        if result and result == self._result:
            self._repeated = True
            if stale := self._runs >= RESENT_RUNS and lasted < OVERDUE * self._lasted:
                self._faults.drop("sent again", count=len(result))
                text = f"{self._topic} sends each result again under new stamps, which are ignored"
                self._faults.mention(text)
            return stale
        if not self._repeated:
            self._runs = 0
        elif 0 < lasted < SLOWEST:
            steps = map(math.dist, result, self._result)
            self._runs, self._lasted = self._runs + (max(steps, default=0) > MOVED_ON), lasted
        self._result, self._changed, self._repeated = result, arrival, False
        return False
