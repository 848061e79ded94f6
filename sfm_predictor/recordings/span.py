"""The part of a recording that the user asked for."""

import math
from collections.abc import Sequence

from sfm_predictor.base.errors import InputError
from sfm_predictor.tracking.tracker import REWIND_TIME

# Seconds. No recording is this long, so a larger time is a stamp.
STAMPS_FROM = 1e8
# A stamp since 1970 loses this much as a float.
ROUNDING = 1e-5


class Span:
    """Times are seconds from the first frame, and run on where the recording's clock restarts."""

    def __init__(
        self, start: float = 0.0, end: float = math.inf, moments: Sequence[float] = ()
    ) -> None:
        self._given = start, end, moments
        self.start, self.end, self.moments = start, end, sorted(moments)
        self.time = 0.0
        self.restarted = self.at_moment = False  # of the newest frame
        self._origin = math.nan
        self._reached, self._entered = 0, False

    def advance(self, stamp: float) -> None:
        if math.isnan(self._origin):
            self._begin(stamp)
        self.restarted = stamp - self._origin < self.time - REWIND_TIME
        if self.restarted:
            self._origin = stamp - self.time
        self.time = max(self.time, stamp - self._origin)
        reached = sum(one <= self.time + ROUNDING for one in self.moments)
        self.at_moment, self._reached = reached > self._reached, reached
        self._entered |= self.within

    @property
    def within(self) -> bool:
        return self.start - ROUNDING <= self.time <= self.end + ROUNDING

    @property
    def picked(self) -> bool:
        """Moments, if there are any, stand in for the whole span."""
        return self.at_moment if self.moments else self.within

    def is_over(self, since: float = 0.0, moments_only: bool = True) -> bool:
        """Whether nothing more is wanted, nor was for the last `since` seconds."""
        last = max(self.moments, default=-math.inf)
        last = last if self.moments and moments_only else max(last, self.end)
        return self._reached == len(self.moments) and self.time > last + since + ROUNDING

    def check_reached(self) -> None:
        """After the last frame."""
        if self._reached < len(self.moments) or self.start > self.time + ROUNDING:
            flag = "--start" if self.start > self.time else "--at"
            raise InputError(
                f"{flag} is after the end: give up to {self.time:.1f} s from the first frame"
            )
        if not self._entered and not math.isnan(self._origin):
            raise InputError("no frame falls between --start and --end: widen them")

    def _begin(self, stamp: float) -> None:
        def from_first(time: float) -> float:
            return time - stamp if time > STAMPS_FROM else time

        start, end, moments = self._given
        self._origin, self.start, self.end = stamp, from_first(start), from_first(end)
        self.moments = sorted(map(from_first, moments))
