"""The service `~/path_risk`, where its type is installed.

rclpy can take a second to read a large request, so requests have a thread of their own.
"""

import contextlib
import importlib
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

import numpy as np
import rclpy
from rclpy.executors import SingleThreadedExecutor

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import TYPED
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, vector
from sfm_predictor.ros.interfaces import is_installed

MAX_POSES = 10_000


class _Known(NamedTuple):
    """What a request needs of the node. It no longer changes, so any thread may read it."""

    forecast: Forecast
    stamp: int
    frame: str
    to_paths: dict[str, Pose2D | None]  # by the paths' frames


class PathService:
    def __init__(self, node: Any, report: Callable[[], Report | None]) -> None:
        """`report` gives None while there is no input. Only the node's own thread calls it."""
        self._report, self._closing = report, contextlib.ExitStack()
        self._asked: queue.SimpleQueue[tuple[set[str], Future[_Known]]] = queue.SimpleQueue()
        self._closed = False
        if is_installed(TYPED.type_name):
            self._wake = node.create_guard_condition(self._tell)
            self._closing.callback(node.destroy_guard_condition, self._wake)
            self._start(node)

    def close(self) -> None:
        self._closed = True
        self._tell()
        self._closing.close()

    def _start(self, node: Any) -> None:
        # A node has one executor, so the thread needs a second node. The underscore hides it.
        own = rclpy.create_node(
            f"_{node.get_name()}_path_risk",
            namespace=node.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        kind = importlib.import_module("sfm_predictor_msgs.srv").PathRisk
        own.create_service(kind, node.resolve_service_name("~/path_risk"), self._answer)
        stop = own.create_guard_condition(lambda: None)
        executor = SingleThreadedExecutor()
        executor.add_node(own)

        def serve() -> None:
            while not self._closed:
                executor.spin_once()

        thread = threading.Thread(target=serve, daemon=True)
        thread.start()
        for step in (own.destroy_node, thread.join, stop.trigger):  # run from the last
            self._closing.callback(step)

    def _tell(self) -> None:
        while not self._asked.empty():
            frames, known = self._asked.get()
            try:
                if (report := self._report()) is None:
                    raise InputError("no tracker is sending, so nothing is known: see /diagnostics")
                poses = {frame: report.pose_in(frame or report.frame) for frame in frames}
                known.set_result(_Known(report.unyielding(), report.stamp, report.frame, poses))
            except Exception as error:  # reported by the thread that asked
                known.set_exception(error)

    def _ask(self, frames: set[str]) -> _Known:
        known: Future[_Known] = Future()
        self._asked.put((frames, known))
        if self._closed:  # nobody would answer
            raise InputError("the node is no longer active")
        self._wake.trigger()
        return known.result()

    def _answer(self, request: Any, response: Any) -> Any:
        try:
            if (poses := sum(len(path.poses) for path in request.paths)) > MAX_POSES:
                raise InputError(
                    f"the paths have {poses:,} poses, and the limit is {MAX_POSES:,}: send fewer, "
                    "or subscribe to ~/people and ask in your own process"
                )
            known = self._ask({header_of(path)[1] for path in request.paths})
            plans = [_plan(path, f"path {n}", known) for n, path in enumerate(request.paths)]
            risk = known.forecast.path_risk(plans, request.radius)
        except Exception as error:  # no request may end the service
            response.message = str(error) if isinstance(error, InputError) else repr(error)
            return response
        stamp, response.header.frame_id = response.header.stamp, known.frame
        stamp.sec, stamp.nanosec = divmod(known.stamp, NANOSECONDS)
        response.probabilities, response.times = risk.probabilities.tolist(), risk.times.tolist()
        response.people = ["" if person is None else str(person) for person in risk.people]
        response.success = True
        return response


def _plan(path: Any, name: str, known: _Known) -> Floats:
    """From a nav_msgs/Path: rows of seconds after the forecast's stamp, and x, y in its frame."""
    frame = header_of(path)[1]
    if (to_path := known.to_paths[frame]) is None:
        raise InputError(f"no transform from '{known.frame}' to '{frame}' of {name}: publish it")
    times = [(header_of(pose)[0] - known.stamp) / NANOSECONDS for pose in path.poses]
    if len(times) > 1 and times[0] == times[-1]:  # as a global planner leaves them
        raise InputError(f"{name} has one stamp throughout: give each pose the time of its arrival")
    points = np.reshape([vector(pose)[:2] for pose in path.poses], (-1, 2))
    return np.column_stack([times, to_path.inverse().apply(points)])
