"""Decides when to forecast: promptly, within `max_rate`, and never while input is queueing."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import Clock, ClockType

# Input that never pauses delays a forecast by no more than this.
LONGEST_DRAIN = 0.1
# A tracker at exactly `max_rate` jitters round it, so a frame may be this share of a period early.
EARLY = 0.3


def steady_timer(node: Any, period: float, callback: Callable[[], None]) -> Any:
    """A timer that runs on when simulated time stops."""
    return node.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


class Pacer:
    def __init__(self, node: Any, max_rate: float, forecast: Callable[[], None]) -> None:
        self.max_rate = max_rate
        self._node, self._forecast = node, forecast
        self._wake = node.create_guard_condition(self._on_wake)
        self._timer = steady_timer(node, 1.0, self._on_wake)
        self._timer.cancel()
        self._pending_since: float | None = None
        self._more_came = False
        self._due = -math.inf

    def request(self, cheap: bool) -> None:
        """A frame has been observed. A `cheap` answer is not worth a turn of the executor."""
        self._more_came = self._pending_since is not None
        if self._pending_since is None:
            self._pending_since = time.monotonic()
        if cheap:
            self._on_wake()
        else:
            self._wake.trigger()

    def close(self) -> None:
        self._node.destroy_timer(self._timer)
        self._node.destroy_guard_condition(self._wake)

    def _on_wake(self) -> None:
        self._timer.cancel()
        if self._pending_since is None:
            return
        now, period = time.monotonic(), 1 / self.max_rate
        early_by = self._due - EARLY * period - now
        if early_by > 0:
            self._timer.timer_period_ns = math.ceil(early_by * 1e9)
            self._timer.reset()
        elif self._more_came and now - self._pending_since < LONGEST_DRAIN:
            # The executor takes one message a turn, so wait for a turn that brings none.
            self._more_came = False
            self._wake.trigger()
        else:
            self._pending_since, self._due = None, max(self._due, now) + period
            self._forecast()
