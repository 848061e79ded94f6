"""Puts every topic's stamps on one clock. Sound stamps are left exactly as they are."""

from typing import NamedTuple

from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.edges import REWIND
from sfm_predictor.messages.wire.fields import NANOSECONDS

# Further off than any tracker's delay, or than the future-dating of a localiser's transform.
MOST_BEHIND, MOST_AHEAD = 2 * NANOSECONDS, NANOSECONDS
FROZEN = NANOSECONDS // 4


class ClockTime(NamedTuple):
    """A clock's time, and when it was heard."""

    stamp: int
    arrival: int

    def at(self, arrival: int) -> int:
        return self.stamp + arrival - self.arrival

    def allows(self, stamp: int, arrival: int) -> bool:
        """The clock may have stood still since, as it does while a bag is paused."""
        return self.stamp - MOST_BEHIND < stamp < max(self.at(arrival), self.stamp) + MOST_AHEAD


class Clocks:
    """The topics' clocks. Each is judged by the transforms that it needs, or the leading topic."""

    def __init__(self, faults: Faults) -> None:
        self._faults = faults
        self._last: dict[str, ClockTime] = {}  # each topic's last new stamp
        self._shifts: dict[str, int] = {}
        self._leader, self._lead, self._authority = "", ClockTime(0, 0), -1
        self.are_one = False  # the newest stamp, as it came, is on the clock of the arrivals

    def guess(self, topic: str, arrival: int) -> int | None:
        """The time on the common clock, by a topic's last sound stamp."""
        last = self._last.get(topic)
        return last.at(arrival) + self._shifts[topic] if last and last.stamp else None

    def forget(self, topic: str) -> None:
        """A topic that is no longer read leaves it to another to lead."""
        if topic == self._leader:
            self._leader, self._authority = "", -1

    def correction(self, topic: str, stamp: int, arrival: int, transforms: ClockTime | None) -> int:
        """What to add to a message's stamp."""
        last, shift = self._last.get(topic, ClockTime(0, 0)), self._shifts.get(topic, 0)
        reference = transforms or (self._lead if self._leader not in ("", topic) else None)
        if 0 < stamp < last.stamp - REWIND:
            # A loop or a restart. The reference may not have followed yet, so it cannot judge.
            reference, self._leader, self._authority = None, "", -1
        last = last if stamp == last.stamp else ClockTime(stamp, arrival)

        if not stamp:
            result = reference.at(arrival) if reference else arrival
        else:
            result = stamp
            if arrival - last.arrival > FROZEN:
                self._faults.warn(
                    f"{topic} frozen", f"{topic}: the stamp has stopped, so arrival times are used"
                )
                result = last.at(arrival)
            if reference and reference.allows(result, arrival):
                shift = 0
            elif reference and not reference.allows(result + shift, arrival):
                shift = reference.at(arrival) - result
                self._faults.warn(
                    f"{topic} clock",
                    f"{topic} is {-shift / NANOSECONDS:+.1f} s from the "
                    f"{'transforms' if transforms else self._leader} clock, and is shifted to "
                    "match: synchronise the clocks, or check use_sim_time",
                )
            result += shift

        self._last[topic], self._shifts[topic] = last, shift
        authority = 2 if transforms else 1 if stamp else 0
        if topic == self._leader or authority > self._authority:
            self._leader, self._lead, self._authority = topic, ClockTime(result, arrival), authority
        self.are_one = result == stamp and ClockTime(arrival, arrival).allows(stamp, arrival)
        return result - stamp
