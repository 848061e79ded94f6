"""Starts and stops rclpy in a process of ours."""

import contextlib
import logging
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.kernel_cache import is_writable


@contextlib.contextmanager
def ros_running(arguments: Sequence[str] = ()) -> Iterator[None]:
    """Run rclpy without its signal handlers, which end DDS before a last message can be sent."""
    if not _can_log_to_file():  # rclpy would not start
        arguments = [*arguments, "--ros-args", "--disable-external-lib-logs"]
        log.warning("no log file is kept, as ROS's log folder cannot be written: set ROS_LOG_DIR")
    try:
        rclpy.init(args=list(arguments), signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        cause = " ".join(str(error).split(", at ")[0].split())
        raise InputError(f"{cause}: check what follows --ros-args") from None
    try:
        yield
    finally:
        rclpy.try_shutdown()


def _can_log_to_file() -> bool:
    home = os.environ.get("ROS_HOME") or "~/.ros"
    folder = os.environ.get("ROS_LOG_DIR") or f"{home}/log"
    found = os.environ.get("HOME") or not folder.startswith("~")
    return bool(found) and is_writable(Path(folder).expanduser())


def on_stop_signal(handler: Any) -> None:
    signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGTERM, handler)


def log_through(node: Any) -> None:
    log.handlers = [_RosLog(node.get_logger())]


def spin(node: Any) -> None:
    """Run the node until a signal comes. It needs a timer, since only that ends the wait."""
    stop, executor = threading.Event(), SingleThreadedExecutor()
    on_stop_signal(lambda *_: stop.set())
    executor.add_node(node)
    while not stop.is_set():
        executor.spin_once()
    on_stop_signal(signal.SIG_IGN)  # launch sends a second one after the terminal's


class _RosLog(logging.Handler):
    def __init__(self, logger: Any) -> None:
        super().__init__()
        self._logger = logger

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy ties one severity to each calling line.
        if record.levelno >= logging.ERROR:
            self._logger.error(self.format(record))
        elif record.levelno >= logging.WARNING:
            self._logger.warning(self.format(record))
        else:
            self._logger.info(self.format(record))
