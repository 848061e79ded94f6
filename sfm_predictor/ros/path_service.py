"""The service `~/path_risk`, where its type is installed."""

import importlib
from collections.abc import Callable
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.topics import TYPED
from sfm_predictor.messages.wire.fields import NANOSECONDS, header_of, vector
from sfm_predictor.ros.interfaces import is_installed


class PathService:
    def __init__(self, node: Any, report: Callable[[], Report | None]) -> None:
        """`report` gives None while there is no input."""
        self._node, self._report, self._service = node, report, None
        if is_installed(TYPED.type_name):
            kind = importlib.import_module("sfm_predictor_msgs.srv").PathRisk
            self._service = node.create_service(kind, "~/path_risk", self._answer)

    def close(self) -> None:
        if self._service:
            self._node.destroy_service(self._service)

    def _answer(self, request: Any, response: Any) -> Any:
        try:
            if (report := self._report()) is None:
                raise InputError("no tracker is sending, so nothing is known: see /diagnostics")
            plans = [_plan(path, f"path {n}", report) for n, path in enumerate(request.paths)]
            risk = report.unyielding().path_risk(plans, request.radius)
        except Exception as error:  # no request may end the node
            response.message = str(error) if isinstance(error, InputError) else repr(error)
            return response
        stamp, response.header.frame_id = response.header.stamp, report.frame
        stamp.sec, stamp.nanosec = divmod(report.stamp, NANOSECONDS)
        response.probabilities, response.times = risk.probabilities.tolist(), risk.times.tolist()
        response.people = ["" if person is None else str(person) for person in risk.people]
        response.success = True
        return response


def _plan(path: Any, name: str, report: Report) -> Floats:
    """From a nav_msgs/Path: rows of seconds after the forecast's stamp, and x, y in its frame."""
    frame = header_of(path)[1] or report.frame
    if (to_path := report.pose_in(frame)) is None:
        raise InputError(f"no transform from '{report.frame}' to '{frame}' of {name}: publish it")
    times = [(header_of(pose)[0] - report.stamp) / NANOSECONDS for pose in path.poses]
    if len(times) > 1 and times[0] == times[-1]:  # as a global planner leaves them
        raise InputError(f"{name} has one stamp throughout: give each pose the time of its arrival")
    points = np.reshape([vector(pose)[:2] for pose in path.poses], (-1, 2))
    return np.column_stack([times, to_path.inverse().apply(points)])
