"""What has been seen of one tracker: its rate, its noise, and what its ids are worth."""

import math
from collections import OrderedDict

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import PersonId
from sfm_predictor.tracking.headings import first_agreement
from sfm_predictor.tracking.outliers import usual_habits

# One id twice, this close in metres, is one person reported twice.
SAME_SPOT = 0.2
# Seconds for which an id that was on two people at once is taken to be their class.
SHARED_TIME = 5.0
REMEMBERED = 1000


class Source:
    def __init__(self, stamp: float) -> None:
        self.stamp, self.period, self.habits = stamp, math.inf, usual_habits()
        self.agreement = first_agreement()
        self._shared: dict[PersonId, float] = {}
        # Ids that have lost their track, with its one sample if it had no more.
        self.gone: OrderedDict[PersonId, Floats | None] = OrderedDict()

    def note_frame(self, stamp: float) -> None:
        if (gap := stamp - self.stamp) > 0:
            self.period = gap if self.period == math.inf else (self.period + gap) / 2
        self.stamp = stamp

    def note_gone(self, person: PersonId, only_sample: Floats | None = None) -> None:
        self.gone[person] = only_sample
        if len(self.gone) > REMEMBERED:
            self.gone.popitem(last=False)

    def shared(self, stamp: float, ids: list[PersonId | None], positions: Floats) -> set[PersonId]:
        """Those of a frame's ids that do not tell people apart."""
        if len(set(ids)) < len(ids):
            first: dict[PersonId | None, int] = {}
            for row, person in enumerate(ids):
                twin = first.setdefault(person, row)
                if person is not None and norm(positions[row] - positions[twin]) > SAME_SPOT:
                    self._shared[person] = stamp
        if self._shared:
            self._shared = {
                person: when
                for person, when in self._shared.items()
                if abs(stamp - when) < SHARED_TIME
            }
        return set(self._shared)
