"""Says on /diagnostics whether forecasts are flowing and, if not, at which stage they stop."""

import time

from diagnostic_msgs.msg import DiagnosticStatus

from sfm_predictor.base.errors import log
from sfm_predictor.base.jit import why_uncompiled
from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.ros.inputs import InputTopics
from sfm_predictor.ros.interfaces import DIAGNOSTICS, Entities, ros_now, status_message

# The node is falling behind if it is at work for more than this share of the time.
BUSY = 0.8
WORSE = (
    "a Kalman filter has forecast better for five minutes: record a bag, and run "
    "'sfm-predictor evaluate' and 'learn' on it"
)


class Diagnostics:
    """The node's figures since the last status, and its score."""

    def __init__(self, entities: Entities, inputs: InputTopics, forecaster: Forecaster) -> None:
        self._node, self._inputs, self._forecaster = entities.node, inputs, forecaster
        self._faults = forecaster.intake.faults
        self._publisher = entities.publisher(DIAGNOSTICS, "/diagnostics", 10)
        self._scorecard, self._scored_config = Scorecard(), forecaster.pipeline.config
        self._people: int | None = None  # in the last forecast, once there has been anyone
        self._delay: float | None = None
        self._start_period()

    def _start_period(self) -> None:
        self._since, self._received = time.monotonic(), self._inputs.received
        self._dropped, self._forecasts = self._faults.dropped.copy(), 0
        self.working = 0.0  # the seconds for which the node has been at work

    def note_forecast(self, report: Report) -> None:
        pipeline, people = self._forecaster.pipeline, len(report.forecast.ids)
        self._forecasts += 1
        self._delay = self._forecaster.intake.age_of(report.stamp, ros_now(self._node))
        if people and self._people is None:
            log.info(f"sent the first forecast, of {people} in view")
        if people or self._people:
            self._people = people
        if pipeline.config != self._scored_config:
            self._scorecard, self._scored_config = Scorecard(), pipeline.config
        if not pipeline.compiling:
            self._scorecard.note(report.forecast, pipeline.tracker)

    def publish(self, stale: bool) -> None:
        elapsed, score = time.monotonic() - self._since, self._scorecard.score()
        self._faults.judge("score", WORSE if score and score.worse_for_long else "")
        level, text = self._verdict(load := self.working / elapsed)
        values = {
            "inputs": ", ".join(self._inputs.topics),
            "messages received": self._inputs.received,
            "input rate (Hz)": f"{(self._inputs.received - self._received) / elapsed:.1f}",
            "forecast rate (Hz)": f"{self._forecasts / elapsed:.1f}",
            **({} if self._delay is None else {"delay (ms)": f"{1000 * self._delay:.1f}"}),
            "load (%)": f"{100 * load:.0f}",
            "people": 0 if stale else self._people or 0,
            "dropped": sum(self._faults.dropped.values()),
            **{f"dropped: {reason}": count for reason, count in self._faults.dropped.items()},
        }
        if score:
            values["forecasts scored"] = score.forecasts
            values["error (m)"] = f"{score.error:.3f}"
            values["Kalman filter's error (m)"] = f"{score.filters_error:.3f}"
            values["inside the 90 % region (%)"] = f"{100 * score.inside_90:.0f}"
        # What holds the whole model back is said whatever else is wrong.
        for fault in (self._faults.standing.get("model"), why_uncompiled()):
            if fault and fault not in text:
                level, text = max(level, DiagnosticStatus.WARN), f"{text}; {fault}"
        self._publisher.publish(status_message(self._node, "forecasts", level, text, values))
        self._start_period()

    def _verdict(self, load: float) -> tuple[bytes, str]:
        """The level and the text, for the earliest stage at which something is wrong."""
        inputs, input_timeout = self._inputs, self._forecaster.settings.node.input_timeout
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
