"""Saves the site memory now and then, without holding up forecasts, and takes in others' walks."""

import threading
import time

from sfm_predictor.messages.frames.placement import Placement

SAVE_PERIOD = 60.0


class Saver:
    def __init__(self, placement: Placement) -> None:
        self._placement, self._thread = placement, threading.Thread()
        self._saved_at, self._saved_clock = time.monotonic(), placement.clock()

    def save_if_due(self) -> None:
        if not self._thread.is_alive():
            self._placement.take_news()
            if time.monotonic() - self._saved_at > SAVE_PERIOD:
                self._start()

    def close(self) -> None:
        self._join()
        self._start()
        self._join()

    def _start(self) -> None:
        placement, clock = self._placement, self._placement.clock()
        if clock != self._saved_clock and placement.file and (new := placement.unsaved()):
            self._thread = threading.Thread(target=placement.file.save, args=[new, placement.kept])
            self._thread.start()
        self._saved_at, self._saved_clock = time.monotonic(), clock

    def _join(self) -> None:
        if self._thread.is_alive():
            self._thread.join()
