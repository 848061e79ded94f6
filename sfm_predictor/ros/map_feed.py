"""Takes the live map, and prepares it on another thread while forecasts go on."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.maps import decode_map
from sfm_predictor.messages.wire.names import MAP_TYPE
from sfm_predictor.ros.inbox import Inbox
from sfm_predictor.ros.interfaces import latched
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.scene import Scene


class MapFeed:
    def __init__(self, inbox: Inbox, forecaster: Forecaster) -> None:
        self._forecaster, self._topic = forecaster, forecaster.settings.node.map_topic
        self._worker = ThreadPoolExecutor(1)
        self._newest: tuple[str, OccupancyMap] | None = None
        self._preparing: Future[Scene] | None = None
        if self._topic:
            inbox.subscribe(self._topic, MAP_TYPE, latched(), self._on_map)

    def poll(self) -> None:
        """Maps that come faster than they can be prepared are skipped, but for the newest."""
        if self._preparing is not None and self._preparing.done():
            done, self._preparing = self._preparing, None
            with self._forecaster.intake.faults.guarding(self._topic):
                self._forecaster.placement.use_scene(done.result())
        if (
            self._preparing is None
            and self._newest
            and (job := self._forecaster.map_job(*self._newest))
        ):
            self._preparing, self._newest = self._worker.submit(job), None

    def close(self) -> None:
        self._worker.shutdown(wait=False)

    def _on_map(self, message: Any) -> None:
        self._newest = decode_map(message)
