"""The node at work, from activation to deactivation."""

import time
from typing import Any

from sfm_predictor.evaluation.scorecard import Scorecard
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.frames.robot_state import PATH_TYPE
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.ros.diagnostics import Diagnostics
from sfm_predictor.ros.inbox import Inbox
from sfm_predictor.ros.inputs import Inputs
from sfm_predictor.ros.interfaces import best_effort
from sfm_predictor.ros.map_feed import MapFeed
from sfm_predictor.ros.pacing import Pacer, steady_timer
from sfm_predictor.ros.path_service import PathService
from sfm_predictor.ros.publishers import Publishers
from sfm_predictor.ros.saver import Saver

HOUSEKEEPING_PERIOD = 0.25
DIAGNOSTIC_PERIOD = 1.0
# Input that never pauses delays a forecast by no more than this.
LONGEST_DRAIN = 0.1


class Session:
    def __init__(self, node: Any, forecaster: Forecaster, publishers: Publishers) -> None:
        self._node, self._forecaster, self._publishers = node, forecaster, publishers
        settings, intake = forecaster.settings.node, forecaster.intake
        self._inbox = Inbox(node, intake.faults, self._wake)
        self._inputs = Inputs(node, settings.input_topics, intake, self._inbox)
        self._diagnostics = Diagnostics(node, self._inputs, intake.faults)
        self._pacer = Pacer(node, settings.max_rate, self._forecast)
        self._timer = steady_timer(node, HOUSEKEEPING_PERIOD, self._wake)
        self._maps = MapFeed(self._inbox, forecaster)
        if settings.plan_topic:
            self._inbox.subscribe(
                settings.plan_topic, PATH_TYPE, best_effort(), forecaster.robot.follow
            )
        self._saver = Saver(forecaster.placement)
        self._service = PathService(node, self._current_report)
        self._scorecard, self._scored = Scorecard(), forecaster.pipeline.config
        self._mask_size = forecaster.live_map.mask_size
        self._last_frame: float | None = None
        self._tidied = self._diagnosed = time.monotonic()
        self._inputs.discover()

    def close(self) -> None:
        self._publishers.clear()
        self._node.destroy_timer(self._timer)
        for part in (self._pacer, self._diagnostics, self._inbox, self._saver, self._service):
            part.close()

    def _wake(self) -> None:
        """While input comes, housekeeping follows it, and costs no wake-ups of its own."""
        self._catch_up()
        if time.monotonic() - self._tidied > 0.6 * HOUSEKEEPING_PERIOD:
            self._timer.reset()
            self._keep_house()

    def _catch_up(self) -> None:
        """Observe all that has come, and forecast once, so that no backlog can build."""
        began = time.monotonic()
        observed, more = 0, True
        while more:
            more = time.monotonic() - began < LONGEST_DRAIN and self._inbox.read_more()
            observed += self._observe()
        self._diagnostics.note_work(time.monotonic() - began)
        if observed:
            self._last_frame = began
            self._pacer.request()

    def _observe(self) -> int:
        intake, frames = self._forecaster.intake, 0
        with intake.faults.guarding("input"):
            for frame in intake.ready(self._inputs.now()):
                self._forecaster.observe(frame)
                frames += 1
        return frames

    def _forecast(self) -> None:
        began = time.monotonic()
        try:
            report = self._forecaster.report(self._inputs.now())
            self._publishers.publish(report)
            delay = self._forecaster.intake.age_of(report.stamp, self._inputs.now())
            self._keep_score(report.forecast)
        except Exception as error:  # no input may end the node
            self._forecaster.intake.faults.drop("forecast failed", f"a forecast failed: {error!r}")
            return
        self._diagnostics.note_forecast(len(report.forecast.ids), delay)
        self._diagnostics.note_work(time.monotonic() - began)

    def _keep_score(self, forecast: Forecast) -> None:
        pipeline = self._forecaster.pipeline
        if pipeline.config != self._scored:
            self._scorecard, self._scored = Scorecard(), pipeline.config
        if not pipeline.compiling:
            self._scorecard.note(forecast, pipeline.tracker)

    def _current_report(self) -> Report | None:
        return None if self._last_frame is None else self._forecaster.report(self._inputs.now())

    def _keep_house(self) -> None:
        self._maps.poll()
        before, self._mask_size = self._mask_size, self._forecaster.live_map.mask_size
        if before != self._mask_size and self._last_frame is None:
            self._publishers.clear()  # a blank mask has to be as large as any other
        self._pacer.max_rate = self._forecaster.settings.node.max_rate
        timeout = self._forecaster.settings.node.input_timeout
        if self._last_frame is not None and time.monotonic() - self._last_frame > timeout:
            self._last_frame = None
            self._publishers.clear()
        self._tidied = now = time.monotonic()
        due = now - self._diagnosed > DIAGNOSTIC_PERIOD - HOUSEKEEPING_PERIOD / 2
        if due or not self._inputs.topics:
            self._inputs.discover()
        if due:
            self._diagnosed = now
            with self._forecaster.intake.faults.guarding("site memory", "not merged"):
                self._saver.save_if_due()
            if file := self._forecaster.placement.file:
                self._forecaster.intake.faults.judge("site memory", file.failure, warned=True)
            self._diagnostics.publish(self._last_frame is None, timeout, self._scorecard.score())
