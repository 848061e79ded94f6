"""Notices two nodes that publish one frame, and keeps to one of them."""

import math
from collections import deque

from sfm_predictor.messages.wire.fields import NANOSECONDS

# A publisher has stopped after this long, and the other takes over.
SILENCE = NANOSECONDS
# Two poses are of two publishers if this many metres apart, and as many more for each second.
DISAGREE, DISAGREE_RATE = 0.05, 1.5
# There are two if the frame has leapt away and back this many times, within this long.
RETURNS, RETURNS_WITHIN = 3, 5 * NANOSECONDS

Sample = tuple[int, tuple[float, ...]]  # a stamp, and x, y and z with a quaternion


class Rivalry:
    """What is known of the publishers of one frame."""

    def __init__(self) -> None:
        self.other_parent, self.outvoted = "", 0  # and when that was last heard
        self.answered = self.two_parents = False  # whether the kept one has been heard since
        self._samples: deque[Sample] = deque(maxlen=2)
        self._returns: deque[int] = deque(maxlen=RETURNS)
        self._kept: Sample | None = None

    @property
    def two_poses(self) -> bool:
        often = len(self._returns) == RETURNS
        return often and abs(self._samples[-1][0] - self._returns[0]) < RETURNS_WITHIN

    def admits(self, sample: Sample) -> bool:
        """Whether to use a sample. While two disagree, it has to continue the one that is kept."""
        kept = self._kept if self.two_poses else None
        if len(self._samples) == 2:
            before, last = self._samples
            if _leaps(before, last) and _leaps(last, sample) and not _leaps(before, sample):
                self._returns.append(sample[0])
        self._samples.append(sample)
        if kept and abs(sample[0] - kept[0]) < SILENCE and _leaps(kept, sample):
            return False
        self._kept = sample
        return True


def _leaps(first: Sample, second: Sample) -> bool:
    (began, one), (ended, other) = first, second
    cosine = abs(sum(a * b for a, b in zip(one[3:], other[3:], strict=True)))
    apart = max(math.dist(one[:3], other[:3]), math.acos(min(cosine, 1.0)))
    return apart > DISAGREE + DISAGREE_RATE * abs(ended - began) / NANOSECONDS
