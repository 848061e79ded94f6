"""Runs slow work beside the node's own thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


def in_background(job: Callable[..., Any], *arguments: Any) -> Future[Any]:
    """Start the job on a thread. Unlike a ThreadPoolExecutor's, it does not hold up the exit."""
    future: Future[Any] = Future()
    threading.Thread(target=fulfil, args=[future, job, *arguments], daemon=True).start()
    return future


def fulfil(future: Future[Any], job: Callable[..., Any], *arguments: Any) -> None:
    """Run the job, and hand its result or its error to the thread that holds the future."""
    try:
        future.set_result(job(*arguments))
    except Exception as error:
        future.set_exception(error)
