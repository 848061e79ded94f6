"""Starts and stops rclpy in a process of ours."""

import contextlib
import itertools
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.lifecycle import TransitionCallbackReturn
from rclpy.signals import SignalHandlerOptions

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import require_file
from sfm_predictor.base.kernel_cache import is_writable
from sfm_predictor.ros.node import PredictorNode

# Seconds for which another thread may keep Python to itself, each time that the node wants it.
SWITCH_INTERVAL = 0.0002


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


def run_node(arguments: Sequence[str]) -> int:
    """Run the node until a signal stops it, and give the exit status."""
    sys.setswitchinterval(SWITCH_INTERVAL)
    # Until the node is up, there is nothing to put away.
    on_stop_signal(lambda *_: os._exit(0))
    files = [Path(file) for flag, file in itertools.pairwise(arguments) if flag == "--params-file"]
    for file in files:
        require_file(file)
    with ros_running(arguments):
        node = PredictorNode(files)
        log.handlers = [_RosLog(node.get_logger())]
        if node.autostart:
            for transition in (node.trigger_configure, node.trigger_activate):
                if transition() != TransitionCallbackReturn.SUCCESS:
                    return 1
        stop = threading.Event()
        on_stop_signal(lambda *_: stop.set())
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        try:
            while not stop.is_set():
                # A signal is handled only once the wait ends, as an active node's timer makes it.
                executor.spin_once(timeout_sec=None if node.active else 0.5)
        finally:
            node.unwind()
            node.destroy_node()
        on_stop_signal(signal.SIG_IGN)  # launch sends a second one after the terminal's
    if threading.active_count() > 1:  # Python would wait for a thread that is still compiling
        os._exit(0)
    return 0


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
