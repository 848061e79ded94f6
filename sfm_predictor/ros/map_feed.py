"""Takes the live map, and prepares it on other threads while forecasts go on."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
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
    """A runner of one background job at a time, whose result goes to `use`."""

    def __init__(self, use: Callable[[Any], None], rest: float = 0.0) -> None:
        self._use, self._rest = use, rest
        self._running: Future[Any] | None = None
        self._began = self._free_at = 0.0

    def is_free(self, topic: str, faults: Faults) -> bool:
        """Whether a job may start. The result of one that has ended is handed over first."""
        if self._running is not None and self._running.done():
            done, self._running, now = self._running, None, time.monotonic()
            self._free_at = now + self._rest * (now - self._began)
            with faults.guarding(topic):
                self._use(done.result())
        return self._running is None and time.monotonic() >= self._free_at

    def start(self, job: Callable[[], Any]) -> None:
        self._began, self._running = time.monotonic(), ThreadPoolExecutor(1).submit(job)


class MapFeed:
    def __init__(self, inbox: Inbox, forecaster: Forecaster) -> None:
        self._inbox, self._forecaster, live_map = inbox, forecaster, forecaster.live_map
        self._walls, self._routes = _Worker(live_map.use), _Worker(live_map.use_routes, ROUTE_REST)
        self._map: tuple[str, OccupancyMap] | None = None  # the newest, with its frame
        self._prepared_for: str | None = None  # the floor, or None if it has yet to be prepared
        live_map.costmap, settings = None, forecaster.settings.node
        self._mask_size = live_map.mask_size
        if settings.map_topic:
            inbox.subscribe(settings.map_topic, MAP_TYPE, latched(), self._on_map)
        if topic := settings.costmap_topic:
            self._costmaps = inbox.subscribe(topic, MAP_TYPE, latched(), self._on_costmap)

    def poll(self) -> bool:
        """Start on the newest map, and say whether the keepout mask's size has changed."""
        settings, live_map = self._forecaster.settings, self._forecaster.live_map
        topic, floor = settings.node.map_topic, settings.config.floor
        faults = self._forecaster.intake.faults
        if self._walls.is_free(topic, faults) and self._map and self._prepared_for != floor:
            if not live_map.is_news(*self._map):
                self._prepared_for = floor
            elif job := live_map.job(*self._map):
                self._walls.start(job)
                self._prepared_for = floor
        if self._routes.is_free(topic, faults) and (routes := live_map.route_job()):
            self._routes.start(routes)
        if live_map.costmap_is_the_map():  # so it is not worth its bandwidth
            self._inbox.unsubscribe(self._costmaps)
            live_map.costmap = None
        before, self._mask_size = self._mask_size, live_map.mask_size
        return before != self._mask_size

    def _on_costmap(self, message: Any) -> None:
        self._forecaster.live_map.costmap = decode_map(message)

    def _on_map(self, message: Any) -> None:
        self._map, self._prepared_for = decode_map(message), None
