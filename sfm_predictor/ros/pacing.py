"""Decides when to forecast: at once, unless that would exceed `max_rate`."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.clock import Clock, ClockType

# A tracker at exactly `max_rate` jitters round it, so a frame may be this share of a period early.
EARLY = 0.3


def steady_timer(node: Any, period: float, callback: Callable[[], None]) -> Any:
    """A timer that runs on when simulated time stops."""
    return node.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


class Pacer:
    def __init__(self, node: Any, max_rate: float, forecast: Callable[[], None]) -> None:
        self.max_rate = max_rate
        self._node, self._forecast = node, forecast
        self._timer = steady_timer(node, 1.0, self.request)
        self._timer.cancel()
        self._due = -math.inf

    def request(self) -> None:
        now, period = time.monotonic(), 1 / self.max_rate
        early_by = self._due - EARLY * period - now
        if early_by > 0:
            self._timer.timer_period_ns = math.ceil(early_by * 1e9)
            self._timer.reset()
        else:
            self._timer.cancel()
            self._due = max(self._due, now) + period
            self._forecast()

    def close(self) -> None:
        self._node.destroy_timer(self._timer)
