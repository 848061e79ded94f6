"""Counts what was dropped, and warns of it without flooding."""

import contextlib
import logging
import time
from collections import Counter
from collections.abc import Iterator

WARNING_PERIOD = 30.0


class Faults:
    def __init__(self) -> None:
        self.dropped: Counter[str] = Counter()
        self.latest: dict[str, str] = {}
        self.standing: dict[str, str] = {}  # what is wrong now, until it is put right
        self._warned: dict[str, float] = {}

    def drop(self, reason: str, explanation: str, count: int = 1) -> None:
        self.dropped[reason] += count
        self.latest[reason] = explanation
        self.warn(reason, explanation)

    def stands(self, kind: str, explanation: str) -> None:
        self.standing[kind] = explanation
        self.warn(kind, explanation)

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
