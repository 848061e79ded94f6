"""Says on /diagnostics whether forecasts are flowing and, if not, at which stage they stop."""

import logging
import time
from collections import Counter
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from sfm_predictor.base.jit import why_uncompiled
from sfm_predictor.evaluation.scorecard import Score
from sfm_predictor.messages.faults import Faults
from sfm_predictor.ros.inputs import Inputs
from sfm_predictor.ros.interfaces import publisher_of

# The node is falling behind if it is at work for more than this share of the time.
BUSY = 0.8
WORSE = (
    "a Kalman filter has forecast better for five minutes: record a bag, and run "
    "'sfm-predictor evaluate' and 'learn' on it"
)


class Diagnostics:
    def __init__(self, node: Any, inputs: Inputs, faults: Faults) -> None:
        self._node, self._inputs, self._faults = node, inputs, faults
        self._publisher = publisher_of(node, DiagnosticArray, "/diagnostics", 10)
        self._since, self._received = time.monotonic(), 0
        self._dropped: Counter[str] = Counter()
        self._forecasts, self._working, self._people = 0, 0.0, 0
        self._delay: float | None = None
        self._has_forecast = False

    def note_work(self, seconds: float) -> None:
        self._working += seconds

    def note_forecast(self, people: int, delay: float | None) -> None:
        self._forecasts += 1
        self._people, self._delay = people, delay
        if people and not self._has_forecast:
            self._has_forecast = True
            logging.getLogger("sfm_predictor").info(f"sent the first forecast, of {people} in view")

    def publish(self, stale: bool, input_timeout: float, score: Score | None) -> None:
        elapsed = time.monotonic() - self._since
        self._faults.judge("score", WORSE if score and score.worse_for_long else "")
        level, text = self._verdict(self._working / elapsed, input_timeout)
        values = {
            "inputs": ", ".join(self._inputs.topics),
            "messages received": self._inputs.received,
            "input rate (Hz)": f"{(self._inputs.received - self._received) / elapsed:.1f}",
            "forecast rate (Hz)": f"{self._forecasts / elapsed:.1f}",
            **({} if self._delay is None else {"delay (ms)": f"{1000 * self._delay:.1f}"}),
            "load (%)": f"{100 * self._working / elapsed:.0f}",
            "people": 0 if stale else self._people,
            **(_figures(score) if score else {}),
            "dropped": sum(self._faults.dropped.values()),
            **{f"dropped: {reason}": count for reason, count in self._faults.dropped.items()},
        }
        if (model := self._faults.standing.get("model")) and model not in text:
            level, text = max(level, DiagnosticStatus.WARN), f"{text}; {model}"
        if uncompiled := why_uncompiled():
            level, text = max(level, DiagnosticStatus.WARN), f"{text}; {uncompiled}"
        name = self._node.get_fully_qualified_name().lstrip("/")
        status = DiagnosticStatus(
            level=level, name=f"{name}: forecasts", message=text, hardware_id=name
        )
        status.values = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
        message = DiagnosticArray(status=[status])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)
        self._since, self._received = time.monotonic(), self._inputs.received
        self._dropped, self._forecasts, self._working = self._faults.dropped.copy(), 0, 0.0

    def close(self) -> None:
        self._node.destroy_publisher(self._publisher)

    def _verdict(self, load: float, input_timeout: float) -> tuple[bytes, str]:
        inputs = self._inputs
        # A node that is too busy to read its input cannot tell that it has stopped.
        silent = load <= BUSY and time.monotonic() - inputs.last_message > input_timeout
        dropping = self._faults.main_reason(self._faults.dropped - self._dropped)
        if inputs.problems:
            level = DiagnosticStatus.ERROR if silent else DiagnosticStatus.WARN
            return level, "; ".join(inputs.problems.values())
        if silent:
            return DiagnosticStatus.WARN, f"no messages on {', '.join(inputs.topics)}"
        if dropping:
            level = DiagnosticStatus.WARN if self._forecasts else DiagnosticStatus.ERROR
            return level, dropping
        if self._faults.standing:
            return DiagnosticStatus.WARN, "; ".join(self._faults.standing.values())
        if load > BUSY:
            return DiagnosticStatus.WARN, "falling behind: lower modes or max_rate, or raise step"
        return DiagnosticStatus.OK, "forecasting"


def _figures(score: Score) -> dict[str, object]:
    return {
        "forecasts scored": score.forecasts,
        "error (m)": f"{score.error:.3f}",
        "Kalman filter's error (m)": f"{score.filters_error:.3f}",
        "inside the 90 % region (%)": f"{100 * score.inside_90:.0f}",
    }
