"""Runs slow work beside the node's own thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


def in_background(job: Callable[[], Any]) -> Future[Any]:
    """Start the job on a thread. Unlike a ThreadPoolExecutor's, it does not hold up the exit."""
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(job())
        except Exception as error:  # the thread that asks for the result reports it
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
