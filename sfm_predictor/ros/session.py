"""The node at work, from activation to deactivation."""

import time
from typing import Any

from sfm_predictor.messages.fields import NANOSECONDS
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.robot_state import PATH_TYPE
from sfm_predictor.ros.diagnostics import Diagnostics
from sfm_predictor.ros.inputs import Inputs
from sfm_predictor.ros.interfaces import ANY_PUBLISHER
from sfm_predictor.ros.map_feed import MapFeed
from sfm_predictor.ros.pacing import Pacer, steady_timer
from sfm_predictor.ros.publishers import Publishers
from sfm_predictor.ros.saver import Saver

HOUSEKEEPING_PERIOD = 0.25
TICKS_A_DIAGNOSTIC = 4


class Session:
    def __init__(self, node: Any, forecaster: Forecaster, publishers: Publishers) -> None:
        self._node, self._forecaster, self._publishers = node, forecaster, publishers
        settings, intake = forecaster.settings.node, forecaster.intake
        self._inputs = Inputs(node, settings.input_topics, intake, self._observe)
        self._diagnostics = Diagnostics(node, self._inputs, intake.faults)
        self._pacer = Pacer(node, settings.max_rate, self._forecast)
        self._timer = steady_timer(node, HOUSEKEEPING_PERIOD, self._keep_house)
        self._maps = MapFeed(self._inputs, forecaster)
        if settings.plan_topic:
            self._inputs.subscribe(
                settings.plan_topic, PATH_TYPE, ANY_PUBLISHER, forecaster.robot.follow
            )
        self._saver = Saver(forecaster.placement)
        self._last_frame: float | None = None
        self._ticks = 0
        self._inputs.discover()

    def close(self) -> None:
        self._publishers.clear()
        self._node.destroy_timer(self._timer)
        for part in (self._pacer, self._diagnostics, self._inputs, self._maps, self._saver):
            part.close()

    def _observe(self) -> None:
        began = time.monotonic()
        intake = self._forecaster.intake
        with intake.faults.guarding("input"):
            for frame in intake.ready(self._inputs.now()):
                self._forecaster.observe(frame)
                self._last_frame = began
                self._pacer.request(cheap=not len(self._forecaster.pipeline.tracker.tracks.serials))
        self._diagnostics.note_work(time.monotonic() - began)

    def _forecast(self) -> None:
        began = time.monotonic()
        try:
            report = self._forecaster.report(self._inputs.now())
            self._publishers.publish(report)
        except Exception as error:  # no input may end the node
            self._forecaster.intake.faults.drop("forecast failed", f"a forecast failed: {error!r}")
            return
        delay = (self._inputs.now() - report.stamp) / NANOSECONDS
        self._diagnostics.note_forecast(len(report.forecast.ids), delay)
        self._diagnostics.note_work(time.monotonic() - began)

    def _keep_house(self) -> None:
        self._observe()
        shape = self._forecaster.map_shape
        self._maps.poll()
        if shape != self._forecaster.map_shape and self._last_frame is None:
            self._publishers.clear()  # the blank mask takes the map's geometry too
        self._pacer.max_rate = self._forecaster.settings.node.max_rate
        timeout = self._forecaster.settings.node.input_timeout
        if self._last_frame is not None and time.monotonic() - self._last_frame > timeout:
            self._last_frame = None
            self._publishers.clear()
        self._ticks += 1
        due = self._ticks % TICKS_A_DIAGNOSTIC == 0
        if due or not self._inputs.topics:
            self._inputs.discover()
        if due:
            self._saver.save_if_due()
            self._diagnostics.publish(self._last_frame is None, timeout)
