"""The node at work, from activation to deactivation."""

import contextlib
import gc
import math
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait

from sfm_predictor.base import jit
from sfm_predictor.base.errors import log
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import TYPED
from sfm_predictor.messages.wire.names import PATH_TYPE
from sfm_predictor.ros.diagnostics import Diagnostics
from sfm_predictor.ros.inbox import Inbox
from sfm_predictor.ros.inputs import InputTopics
from sfm_predictor.ros.interfaces import Entities, best_effort, is_installed, ros_now
from sfm_predictor.ros.map_feed import MapFeed
from sfm_predictor.ros.path_service import PathService
from sfm_predictor.ros.publishers import Publishers
from sfm_predictor.ros.warm_up import COMPILING

HOUSEKEEPING_PERIOD = 0.25
DIAGNOSTIC_PERIOD = 1.0
SAVE_PERIOD = 60.0
# Input that never pauses delays a forecast by no more than this.
LONGEST_DRAIN = 0.1
# A tracker at exactly `max_rate` jitters round it, so a frame may be this share of a period early.
EARLY = 0.3


class Session:
    """The active node, which observes and forecasts until `entities` is closed."""

    def __init__(
        self,
        entities: Entities,
        forecaster: Forecaster,
        publishers: Publishers,
        rehearsal: Future[None],
    ) -> None:
        self._node, self._forecaster, self._publishers = entities.node, forecaster, publishers
        settings, self._faults = forecaster.settings.node, forecaster.intake.faults
        self._last_frame: float | None = None  # when it came, unless the input has stopped
        self._unanswered = False  # whether a frame has come since the last forecast
        self._due = -math.inf  # when `max_rate` allows the next forecast
        self._inbox = Inbox(entities, self._faults, self._catch_up)
        self._inputs = InputTopics(self._inbox, settings.input_topics, forecaster.intake)
        self._diagnostics = Diagnostics(entities, self._inputs, forecaster)
        self._maps = MapFeed(self._inbox, forecaster)
        if topic := settings.plan_topic:
            self._inbox.subscribe(topic, PATH_TYPE, best_effort(), forecaster.use_path)
        self._saver, self._saved_clock = ThreadPoolExecutor(1), forecaster.placement.clock()
        self._saving: Future[object] = self._saver.submit(lambda: None)
        entities.callback(self._save_at_last)
        entities.timer(SAVE_PERIOD, self._save)
        if is_installed(TYPED.type_name):
            entities.callback(PathService(self._node, self._current_report).close)
        entities.callback(publishers.clear)
        entities.timer(HOUSEKEEPING_PERIOD, self._keep_house)
        entities.timer(DIAGNOSTIC_PERIOD, self._diagnose)
        self._delayed_forecast = entities.timer(1.0, self._catch_up)
        self._delayed_forecast.cancel()
        self._inputs.discover()

        self._rehearsal, forecaster.pipeline.compiling = rehearsal, True
        self._uncompiled = entities.enter_context(contextlib.ExitStack())
        self._uncompiled.enter_context(jit.uncompiled())
        if not rehearsal.done():
            log.info("until the model is compiled, forecasts are straight lines")
        self._use_the_model()

    def _use_the_model(self) -> None:
        """Go over from straight lines to the model, if the rehearsal has compiled it."""
        if not self._rehearsal.done():
            self._faults.judge("model", COMPILING, warned=True)
        elif error := self._rehearsal.exception():
            self._faults.judge("model", f"forecasts are straight lines: the model raised {error!r}")
        else:
            self._faults.judge("model", "")
            self._uncompiled.close()
            self._forecaster.pipeline.compiling = False
            # Later collections would walk all of numba and scipy, and hold a forecast up for 0.1 s.
            gc.unfreeze()
            gc.collect()
            gc.freeze()
            log.info(f"ready, forecasting in '{self._forecaster.intake.frame}'")

    def _catch_up(self) -> None:
        """Observe all that has come, and forecast once, so that no backlog can build."""
        began, more = time.monotonic(), True
        while more:
            more = time.monotonic() < began + LONGEST_DRAIN and self._inbox.read_more()
            with self._faults.guarding("input"):
                for frame in self._forecaster.intake.ready(ros_now(self._node)):
                    self._forecaster.observe(frame)
                    self._last_frame, self._unanswered = began, True
        if self._unanswered:
            self._forecast_when_due()
        self._diagnostics.working += time.monotonic() - began

    def _forecast_when_due(self) -> None:
        """Forecast now, or set a timer for when `max_rate` allows it."""
        now, period = time.monotonic(), 1 / self._forecaster.settings.node.max_rate
        if (early_by := self._due - EARLY * period - now) > 0:
            self._delayed_forecast.timer_period_ns = math.ceil(early_by * 1e9)
            self._delayed_forecast.reset()
            return
        self._delayed_forecast.cancel()
        self._due, self._unanswered = max(self._due, now) + period, False
        try:
            report = self._forecaster.report(ros_now(self._node))
            self._publishers.publish(report)
            self._diagnostics.note_forecast(report)
        except Exception as error:  # no input may end the node
            self._faults.drop("forecast failed", f"a forecast failed: {error!r}")

    def _current_report(self) -> Report | None:
        return None if self._last_frame is None else self._forecaster.report(ros_now(self._node))

    def _keep_house(self) -> None:
        self._catch_up()
        if self._forecaster.pipeline.compiling:
            self._use_the_model()
        timeout = self._forecaster.settings.node.input_timeout
        if self._last_frame is not None and time.monotonic() - self._last_frame > timeout:
            self._last_frame = None
            self._publishers.clear()
        if self._maps.poll() and self._last_frame is None:
            self._publishers.clear()  # a blank mask has to be as large as any other
        if not self._inputs.topics:
            self._inputs.discover()

    def _diagnose(self) -> None:
        self._inputs.discover()
        with self._faults.guarding("site memory", "not merged"):
            if self._saving.done():
                self._saving.result()  # so that no error of a save goes unsaid
                self._forecaster.placement.take_news()
        if file := self._forecaster.placement.file:
            self._faults.judge("site memory", file.failure, warned=True)
        self._diagnostics.publish(stale=self._last_frame is None)

    def _save(self) -> None:
        """Add what is new to the site memory's file, on a thread, so that forecasts go on."""
        placement = self._forecaster.placement
        if self._saving.done() and placement.clock() != self._saved_clock:
            self._saved_clock = placement.clock()
            with self._faults.guarding("site memory", "not saved"):
                if placement.file and (new := placement.unsaved()):
                    self._saving = self._saver.submit(placement.file.save, new, placement.kept)

    def _save_at_last(self) -> None:
        wait([self._saving])
        self._save()
        self._saving.result()
        self._saver.shutdown()
