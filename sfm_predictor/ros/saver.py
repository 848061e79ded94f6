"""Saves the site memory now and then, without holding up forecasts, and takes in others' walks."""

import threading
import time

from sfm_predictor.messages.frames.placement import Placement

SAVE_PERIOD = 60.0


class Saver:
    def __init__(self, placement: Placement) -> None:
        self._placement = placement
        self._thread: threading.Thread | None = None
        self._last = time.monotonic(), placement.clock()

    def save_if_due(self) -> None:
        busy = self._thread is not None and self._thread.is_alive()
        if not busy:
            self._placement.take_news()
        if not busy and time.monotonic() - self._last[0] > SAVE_PERIOD:
            self._start()

    def close(self) -> None:
        self._join()
        self._start()
        self._join()

    def _start(self) -> None:
        placement = self._placement
        if (
            placement.clock() != self._last[1]
            and placement.file
            and (contents := placement.unsaved())
        ):
            self._thread = threading.Thread(
                target=placement.file.save, args=[contents, placement.kept]
            )
            self._thread.start()
        self._last = time.monotonic(), placement.clock()

    def _join(self) -> None:
        if self._thread is not None:
            self._thread.join()
