"""Counts what was dropped, and warns of it without flooding."""

import contextlib
import logging
import math
import time
from collections import Counter
from collections.abc import Iterator

WARNING_PERIOD = 30.0
# Most of a topic's people are dropped at this share, of this many. Each message's counts then fade.
MOST, ENOUGH, FADING = 2 / 3, 10, 0.97


class Faults:
    def __init__(self) -> None:
        self.dropped: Counter[str] = Counter()
        self.latest: dict[str, str] = {}
        self.standing: dict[str, str] = {}  # what is wrong now, until it is put right
        self._warned: dict[str, float] = {}
        self._tallies: dict[tuple[str, str], tuple[float, float]] = {}

    def drop(self, reason: str, explanation: str, count: int = 1) -> None:
        """An explanation that begins with a topic and a colon is throttled for that topic alone."""
        self.dropped[reason] += count
        self.latest[reason] = explanation
        topic, named, _ = explanation.partition(": ")
        self.warn(f"{reason} {topic * bool(named)}", explanation)

    def stands(self, kind: str, explanation: str) -> None:
        self.standing[kind] = explanation
        self.warn(kind, explanation)

    def judge(self, kind: str, explanation: str, warned: bool = False) -> None:
        """It stands, unless the explanation is empty."""
        if not explanation:
            self.standing.pop(kind, None)
        elif warned:
            self.standing[kind] = explanation
        else:
            self.stands(kind, explanation)

    def tally(self, topic: str, cause: str, dropped: int, of: int) -> None:
        """For what is harmless now and then, and a fault if it takes nearly everyone."""
        before = self._tallies.get((topic, cause), (0, 0))
        lost, total = FADING * before[0] + dropped, FADING * before[1] + of
        self._tallies[topic, cause] = lost, total
        most = total > ENOUGH and lost > MOST * total
        self.judge(f"{topic} {cause}", f"{topic}: most of its people are dropped, {cause}" * most)

    def mention(self, kind: str, text: str) -> None:
        """Once, for what was put right."""
        self.warn(kind, text, math.inf)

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

    def warn(self, kind: str, text: str, period: float = WARNING_PERIOD) -> bool:
        """Whether it was said."""
        now = time.monotonic()
        if due := kind not in self._warned or now - self._warned[kind] > period:
            self._warned[kind] = now
            logging.getLogger("sfm_predictor").warning(text)
        return due
