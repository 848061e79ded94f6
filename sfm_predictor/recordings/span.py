"""The part of a recording that the user asked for."""

import math
from collections.abc import Sequence

from sfm_predictor.base.errors import InputError
from sfm_predictor.tracking.tracker import REWIND_TIME

# Seconds. No recording is this long, so a larger time is a stamp.
STAMPS_FROM = 1e8
# A stamp since 1970 loses this much as a float.
FLOAT_LOSS = 1e-5


class Span:
    """Times are seconds from the first frame, and run on where the recording's clock restarts."""

    def __init__(
        self, start: float = 0.0, end: float = math.inf, moments: Sequence[float] = ()
    ) -> None:
        self.start, self.end, self.moments = start, end, sorted(moments)
        self.time, self._origin = 0.0, math.nan
        self.restarted = self.at_moment = False  # of the newest frame
        self._reached, self._entered = 0, False

    def advance(self, stamp: float) -> None:
        if math.isnan(self._origin):  # the first frame shows how far along a given stamp is
            given = self.start, self.end, *self.moments
            self.start, self.end, *moments = (one - stamp * (one > STAMPS_FROM) for one in given)
            self._origin, self.moments = stamp, sorted(moments)
        self.restarted = stamp - self._origin < self.time - REWIND_TIME
        if self.restarted:
            self._origin = stamp - self.time
        self.time = max(self.time, stamp - self._origin)
        reached = sum(one <= self.time + FLOAT_LOSS for one in self.moments)
        self.at_moment, self._reached = reached > self._reached, reached
        self._entered |= self.within

    @property
    def within(self) -> bool:
        return self.start - FLOAT_LOSS <= self.time <= self.end + FLOAT_LOSS

    @property
    def picked(self) -> bool:
        """Whether the frame is wanted. Moments, if there are any, stand in for the whole span."""
        return self.at_moment if self.moments else self.within

    def is_over(self, since: float = 0.0, moments_only: bool = True) -> bool:
        """Whether nothing more is wanted, nor was for the last `since` seconds."""
        last = max(self.moments, default=-math.inf)
        last = last if self.moments and moments_only else max(last, self.end)
        return self._reached == len(self.moments) and self.time > last + since + FLOAT_LOSS

    def check_reached(self) -> None:
        """After the last frame, refuse a span that the recording never got to."""
        if self._reached < len(self.moments) or self.start > self.time + FLOAT_LOSS:
            flag = "--start" if self.start > self.time else "--at"
            raise InputError(
                f"{flag} is after the end: give up to {self.time:.1f} s from the first frame"
            )
        if not self._entered and not math.isnan(self._origin):
            raise InputError("no frame falls between --start and --end: widen them")
