"""Takes the live map, and prepares it on other threads while forecasts go on."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.maps import decode_map
from sfm_predictor.messages.wire.names import MAP_TYPE
from sfm_predictor.ros.inbox import Inbox
from sfm_predictor.ros.interfaces import latched
from sfm_predictor.scene.occupancy import OccupancyMap

# After finding routes, the thread rests for this many times as long, to leave the robot its cores.
ROUTE_REST = 3.0


class _Worker:
    """Runs one job at a time, on a thread that does not hold up the node's exit."""

    def __init__(self, use: Callable[[Any], None], rest: float = 0.0) -> None:
        self._use, self._rest = use, rest
        self._running: Future[Any] | None = None
        self._began = self._free_at = 0.0

    def is_free(self, topic: str, faults: Faults) -> bool:
        """Hands over the result of a job that has ended."""
        if self._running is not None and self._running.done():
            done, self._running, now = self._running, None, time.monotonic()
            self._free_at = now + self._rest * (now - self._began)
            with faults.guarding(topic):
                self._use(done.result())
        return self._running is None and time.monotonic() >= self._free_at

    def start(self, job: Callable[[], Any]) -> None:
        def run(future: Future[Any]) -> None:
            try:
                future.set_result(job())
            except Exception as error:  # reported by the thread that asks for the result
                future.set_exception(error)

        self._running, self._began = Future(), time.monotonic()
        threading.Thread(target=run, args=[self._running], daemon=True).start()


class MapFeed:
    def __init__(self, inbox: Inbox, forecaster: Forecaster) -> None:
        self._forecaster, self._topic = forecaster, forecaster.settings.node.map_topic
        self._walls = _Worker(forecaster.live_map.use)
        self._routes = _Worker(forecaster.live_map.use_routes, ROUTE_REST)
        self._newest: tuple[str, OccupancyMap] | None = None
        self._last: tuple[str, OccupancyMap] | None = None
        self._floor = forecaster.settings.config.floor
        if self._topic:
            inbox.subscribe(self._topic, MAP_TYPE, latched(), self._on_map)
        self._inbox, self._costmap_topic = inbox, forecaster.settings.node.costmap_topic
        forecaster.live_map.costmap = None
        if self._costmap_topic:
            inbox.subscribe(self._costmap_topic, MAP_TYPE, latched(), self._on_costmap)

    def poll(self) -> None:
        """Maps that come faster than they can be prepared are skipped, but for the newest."""
        forecaster, faults = self._forecaster, self._forecaster.intake.faults
        if self._floor != (floor := forecaster.settings.config.floor):
            self._newest, self._floor = self._last, floor
        if self._walls.is_free(self._topic, faults) and self._newest:
            if not forecaster.live_map.is_news(*self._newest):
                self._newest = None
            elif job := forecaster.live_map.job(*self._newest):
                self._walls.start(job)
                self._newest = None
        if self._routes.is_free(self._topic, faults) and (
            routes := forecaster.live_map.route_job()
        ):
            self._routes.start(routes)
        if forecaster.live_map.costmap_is_the_map():  # so it is not worth its bandwidth
            self._inbox.unsubscribe(self._costmap_topic)
            forecaster.live_map.costmap = None

    def _on_costmap(self, message: Any) -> None:
        self._forecaster.live_map.costmap = decode_map(message)

    def _on_map(self, message: Any) -> None:
        self._newest = self._last = decode_map(message)
