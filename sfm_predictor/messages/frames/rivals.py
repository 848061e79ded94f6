"""Notices two nodes that publish one frame, and keeps to one of them."""

from collections import deque
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.frames.edges import difference
from sfm_predictor.messages.wire.fields import NANOSECONDS

# A publisher has stopped after this long, and the other takes over.
SILENCE = NANOSECONDS
# Two poses are of two publishers if this many metres apart, and as many more for each second.
# A radian counts as the last figure's metres.
DISAGREE, DISAGREE_RATE, RADIAN = 0.05, 1.5, 0.5
# There are two if the frame has leapt away and back this many times, within this long.
RETURNS, RETURNS_WITHIN = 3, 5 * NANOSECONDS


class Sample(NamedTuple):
    """What one publisher says of a frame."""

    parent: str
    rank: int  # of two parents, the higher is kept
    pose: Floats
    stamp: int
    arrival: int


class Rivalry:
    """What is known of the publishers of one frame."""

    def __init__(self) -> None:
        self._heard: deque[Sample] = deque(maxlen=2)
        self._returns: deque[int] = deque(maxlen=RETURNS)
        self._parents: set[str] = set()  # of the two publishers
        self._kept: Sample | None = None

    def admits(self, sample: Sample) -> bool:
        """Whether to use a sample. While two disagree, it has to continue the one that is kept."""
        kept, disputed = self._kept or sample, self._is_disputed(sample.arrival)
        if len(self._heard) == 2:
            before, last = self._heard
            if _leaps(last, sample) and _leaps(before, last) and not _leaps(before, sample):
                self._returns.append(sample.arrival)
                self._parents = {last.parent, sample.parent}
        self._heard.append(sample)
        is_rival = (disputed or sample.parent != kept.parent) and _leaps(kept, sample)
        if is_rival and sample.rank <= kept.rank and abs(sample.arrival - kept.arrival) < SILENCE:
            return False
        self._kept = sample
        return True

    def problem(self, child: str, now: int) -> str:
        if not (self._kept and self._is_disputed(now)):
            return ""
        if others := self._parents - {parent := self._kept.parent}:
            return (
                f"'{child}' has two parents, '{parent}' and '{min(others)}', and the second is "
                "ignored: a localiser should publish to odom, not to the robot"
            )
        return (
            f"two nodes publish '{parent}' to '{child}', and disagree. One is ignored where they "
            "can be told apart: stop the other"
        )

    def _is_disputed(self, now: int) -> bool:
        return len(self._returns) == RETURNS and abs(now - self._returns[0]) < RETURNS_WITHIN


def _leaps(first: Sample, second: Sample) -> bool:
    tolerance = DISAGREE + DISAGREE_RATE * abs(second.stamp - first.stamp) / NANOSECONDS
    return first.parent != second.parent or difference(first.pose, second.pose, RADIAN) > tolerance
