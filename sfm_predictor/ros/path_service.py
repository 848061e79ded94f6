"""The service `~/path_risk`, where its type is installed.

rclpy can take a second to read a large request, so requests have a thread of their own.
"""

import importlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np
import rclpy
from rclpy.executors import SingleThreadedExecutor

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, vector

MAX_POSES = 10_000
# Seconds to wait for the node's own thread, which never answers if it has ended.
PATIENCE = 30.0


class PathService:
    def __init__(self, node: Any, report: Callable[[], Report | None]) -> None:
        """`report` gives None while there is no input. Only the node's own thread calls it."""
        self._node, self._report, self._closed = node, report, False
        # A node has one executor, so the thread needs a second node. The underscore hides it.
        self._own = rclpy.create_node(
            f"_{node.get_name()}_path_risk",
            namespace=node.get_namespace(),
            use_global_arguments=False,
            enable_rosout=False,
            start_parameter_services=False,
        )
        kind = importlib.import_module("sfm_predictor_msgs.srv").PathRisk
        self._own.create_service(kind, node.resolve_service_name("~/path_risk"), self._answer)
        self._serving = ThreadPoolExecutor(1).submit(self._serve)

    def close(self) -> None:
        self._closed = True
        # A request may be waiting for this very thread, so the wait has a limit.
        wait([self._serving], timeout=1)

    def _serve(self) -> None:
        executor = SingleThreadedExecutor()
        executor.add_node(self._own)
        while not self._closed:
            executor.spin_once(timeout_sec=0.25)
        self._own.destroy_node()

    def _take_snapshot(self, frames: set[str], snapshot: Future[Any]) -> None:
        """Hand over the unyielding forecast, and its pose in each frame, for any thread to read."""
        try:
            if self._closed or (report := self._report()) is None:
                raise InputError("no tracker is sending, so nothing is known: see /diagnostics")
            poses = {frame: report.pose_in(frame or report.frame) for frame in frames}
            snapshot.set_result((report._replace(forecast=report.unyielding()), poses))
        except Exception as error:
            snapshot.set_exception(error)

    def _answer(self, request: Any, response: Any) -> Any:
        try:
            if (poses := sum(len(path.poses) for path in request.paths)) > MAX_POSES:
                raise InputError(
                    f"the paths have {poses:,} poses, and the limit is {MAX_POSES:,}: send fewer, "
                    "or subscribe to ~/people and ask in your own process"
                )
            frames, snapshot = {header_of(path)[1] for path in request.paths}, Future[Any]()
            self._node.executor.create_task(self._take_snapshot, frames, snapshot)
            report, placings = snapshot.result(PATIENCE)
            plans = [_plan(path, n, report, placings) for n, path in enumerate(request.paths)]
            risk = report.forecast.path_risk(plans, request.radius)
        except Exception as error:  # no request may end the service
            response.message = str(error) if isinstance(error, InputError) else repr(error)
            return response
        stamp, response.header.frame_id = response.header.stamp, report.frame
        stamp.sec, stamp.nanosec = divmod(report.stamp, NANOSECONDS)
        response.probabilities, response.times = risk.probabilities.tolist(), risk.times.tolist()
        response.people = ["" if person is None else str(person) for person in risk.people]
        response.success = True
        return response


def _plan(path: Any, number: int, report: Report, poses: dict[str, Pose2D | None]) -> Floats:
    """A nav_msgs/Path as rows of seconds after the report's stamp, and x, y in its frame."""
    name, frame = f"path {number}", header_of(path)[1]
    if (to_path := poses[frame]) is None:
        raise InputError(f"no transform from '{report.frame}' to '{frame}' of {name}: publish it")
    times = [(header_of(pose)[0] - report.stamp) / NANOSECONDS for pose in path.poses]
    if len(times) > 1 and times[0] == times[-1]:  # as a global planner leaves them
        raise InputError(f"{name} has one stamp throughout: give each pose the time of its arrival")
    points = np.reshape([vector(pose)[:2] for pose in path.poses], (-1, 2))
    return np.column_stack([times, to_path.inverse().apply(points)])
