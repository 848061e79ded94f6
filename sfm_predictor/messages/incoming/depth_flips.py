"""A depth camera may give the range of the wall behind a person, for several frames on end."""

import math

from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.wire.fields import NANOSECONDS

# A reading is behind someone if it is this many metres further off, and its ray passes within this
# many of them. Both grow at this many m/s while they are not seen.
BEHIND, BESIDE, STRAY_SPEED = 0.8, 0.25, 1.2
# A reading within this many metres of someone is theirs.
SAME_PERSON = 0.5
# After this long, what is seen behind is believed.
LONGEST = NANOSECONDS
# A camera sees no more people than this, and comparing them all takes time.
MOST_PEOPLE = 15


class DepthFlips:
    """Of one topic, whose positions are measured from its sensor."""

    def __init__(self) -> None:
        self._known: list[tuple[int, Detection]] = []  # with when each was last seen

    def without_them(self, people: list[Detection], now: int) -> list[Detection]:
        known = [(then, one) for then, one in self._known if 0 <= now - then < LONGEST]
        if len(people) > MOST_PEOPLE:
            self._known = []
            return people
        missed = [(then, one) for then, one in known if not _is_among(one, people)]
        earlier = [one for _, one in known]
        flipped = [
            (one, (then, front))
            for one in people
            if missed and not _is_among(one, earlier)
            for then, front in missed
            if _is_behind(one, front, STRAY_SPEED * (now - then) / NANOSECONDS)
        ]
        kept = [one for one in people if not any(one is other for other, _ in flipped)]
        self._known = [
            *((now, one) for one in kept),
            *(front for _, front in flipped[:MOST_PEOPLE]),
        ]
        return kept


def _is_among(one: Detection, people: list[Detection]) -> bool:
    return any(math.dist(one.position, other.position) < SAME_PERSON for other in people)


def _is_behind(one: Detection, front: Detection, strayed: float) -> bool:
    far, near = math.hypot(*one.position), math.hypot(*front.position)
    if (one.id, one.frame) != (front.id, front.frame) or far - near < BEHIND + strayed:
        return False
    return (
        math.dist([near / far * axis for axis in one.position], front.position) < BESIDE + strayed
    )
