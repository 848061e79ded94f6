"""Counts what was dropped, and warns of it without flooding."""

import contextlib
import math
import time
from collections import Counter
from collections.abc import Iterator

from sfm_predictor.base.errors import log

WARNING_PERIOD = 30.0
# Most of a topic's people are dropped at this share, of this many. Each message's counts then fade.
MOST_DROPPED, ENOUGH, TALLY_KEPT = 2 / 3, 10, 0.97


class Faults:
    """What has gone wrong, for the log and for /diagnostics."""

    def __init__(self) -> None:
        self.dropped: Counter[str] = Counter()
        self.latest: dict[str, str] = {}
        self.standing: dict[str, str] = {}  # what is wrong now, until it is put right
        self._warned: dict[str, float] = {}
        self._tallies: dict[tuple[str, str], tuple[float, float]] = {}

    def drop(self, reason: str, explanation: str = "", count: int = 1) -> None:
        """Counts, and warns unless the drop is harmless and so has no explanation.

        An explanation that begins with a topic and a colon is throttled for that topic alone.
        """
        if count:
            self.dropped[reason] += count
        if count and explanation:
            self.latest[reason] = explanation
            topic, named, _ = explanation.partition(": ")
            self.warn(f"{reason} {topic * bool(named)}", explanation)

    def judge(self, kind: str, explanation: str, warned: bool = False) -> None:
        """A fault of this kind stands, and is warned of, until its explanation is empty."""
        if not explanation:
            self.standing.pop(kind, None)
            return
        self.standing[kind] = explanation
        if not warned:
            self.warn(kind, explanation)

    def withdraw(self, prefix: str) -> None:
        """Ends the standing faults of a topic or a sensor, whose kinds begin with its name."""
        for kind in [kind for kind in self.standing if kind.startswith(prefix)]:
            del self.standing[kind]

    def tally(self, topic: str, cause: str, dropped: int, of: int) -> None:
        """Counts a drop that is harmless now and then, and a fault if it takes nearly everyone."""
        before = self._tallies.get((topic, cause), (0, 0))
        lost, total = TALLY_KEPT * before[0] + dropped, TALLY_KEPT * before[1] + of
        self._tallies[topic, cause] = lost, total
        most = total > ENOUGH and lost > MOST_DROPPED * total
        self.judge(f"{topic} {cause}", f"{topic}: most of its people are dropped, {cause}" * most)

    def mention(self, text: str) -> None:
        """Says once what was put right."""
        self.warn(text, text, math.inf)

    def main_reason(self, counts: Counter[str]) -> str:
        """The explanation of the commonest among `counts`, leaving out harmless ones."""
        return next((self.latest[why] for why, _ in counts.most_common() if why in self.latest), "")

    @contextlib.contextmanager
    def guarding(self, topic: str, reason: str = "unreadable") -> Iterator[None]:
        """Drops a message that cannot be read. A damaged one can fail in any way."""
        try:
            yield
        except Exception as error:
            self.drop(reason, f"{topic}: dropped a message: {error}")

    def warn(self, kind: str, text: str, period: float = WARNING_PERIOD) -> None:
        """Logs `text`, unless this kind was logged within `period`."""
        now = time.monotonic()
        if kind not in self._warned or now - self._warned[kind] > period:
            self._warned[kind] = now
            log.warning(text)
