"""The forecast as standard messages."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.forecast import INTENTIONS, Forecast
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr, poses, to_nanoseconds

FLOAT32 = 7
FORECAST_FIELDS = (
    *("x", "y", "z", "t", "person", "mode", "weight"),
    *("cov_xx", "cov_xy", "cov_yy", "intention", "radius"),
)
_CLOUD_HEADER_BYTES = 440
# Metres. Beyond this, float32 rounds by over a millimetre, and what it loses is sent too.
EXACT_WITHIN = 30_000
_NO_POINTS = np.zeros(0, "<f4")


def encode_paths(report: Report) -> bytes:
    """trajectory_msgs/MultiDOFJointTrajectory."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).strings([str(one) for one in forecast.ids])
    if not forecast.ids:
        return out.put("I", 0).bytes()
    velocities = forecast.velocities.swapaxes(0, 1)
    transforms = poses(forecast.path.swapaxes(0, 1), velocities)
    twists = np.zeros((*velocities.shape[:2], 6))
    twists[..., :2] = velocities
    out.put("I", len(forecast.times))
    # A sequence of transforms, one of twists, an empty one of accelerations, and the time.
    for k, ahead in enumerate(forecast.times.tolist()):
        out.rows(transforms[k]).rows(twists[k]).put("I", 0).time(to_nanoseconds(ahead))
    return out.bytes()


def encode_forecast(report: Report) -> bytes:
    return _encode_modes(report, report.forecast)


def encode_unyielding_forecast(report: Report) -> bytes:
    """For planners: one that counted on people giving way would learn to push."""
    return _encode_modes(report, report.unyielding())


def _encode_modes(report: Report, forecast: Forecast) -> bytes:
    """sensor_msgs/PointCloud2, ordered by person, mode and time."""
    people, modes, steps, _ = forecast.modes.shape
    if not people:
        return _cloud(report.stamp, report.frame, FORECAST_FIELDS, _NO_POINTS)
    room = report.settings.outputs.max_forecast_bytes - _CLOUD_HEADER_BYTES - len(report.frame)
    fields = len(FORECAST_FIELDS) + 2 * int(np.abs(forecast.positions).max() > EXACT_WITHIN / 2)
    affordable = max(room // (people * modes * fields * 4), 1)
    stride = math.ceil(steps / affordable)
    kept = slice((steps - 1) % stride, None, stride)  # always holds the horizon
    points, spread = forecast.modes[:, :, kept], forecast.covariances[:, :, kept]
    columns = (
        points[..., 0],
        points[..., 1],
        0.0,
        forecast.times[kept],
        np.arange(people)[:, None, None],
        np.arange(modes)[:, None],
        forecast.weights[..., None],
        spread[..., 0, 0],
        spread[..., 0, 1],
        spread[..., 1, 1],
        np.array([INTENTIONS.index(one) for one in forecast.intentions])[:, None, None],
        forecast.radii[:, None, None],
    )
    return encode_cloud(
        report.stamp, report.frame, dict(zip(FORECAST_FIELDS, columns, strict=True))
    )


def encode_destinations(report: Report) -> bytes:
    """sensor_msgs/PointCloud2, with a point for each person and destination."""
    forecast = report.forecast
    columns = {
        "x": forecast.destinations[:, 0],
        "y": forecast.destinations[:, 1],
        "z": 0.0,
        "person": np.arange(len(forecast.ids))[:, None],
        "probability": forecast.destination_probabilities,
    }
    return encode_cloud(report.stamp, report.frame, columns)


def encode_nearest_path(report: Report) -> bytes:
    """nav_msgs/Path, each pose stamped with the time that it is forecast for."""
    forecast, out = report.forecast, Cdr()
    if not forecast.ids:
        return out.header(report.stamp, report.frame).put("I", 0).bytes()
    robot = report.robot.position if report.robot else np.zeros(2)
    nearest = norm(forecast.positions - robot).argmin()
    path = poses(forecast.path[nearest], forecast.velocities[nearest])
    return write_path(out, report.stamp, report.frame, forecast.times, path).bytes()


def write_path(out: Cdr, stamp: int, frame: str, times: Floats, path: Floats) -> Cdr:
    out.header(stamp, frame).put("I", len(times))
    for ahead, pose in zip(times.tolist(), path, strict=True):
        out.header(stamp + to_nanoseconds(ahead), frame).raw(pose, 8)
    return out


def encode_cloud(stamp: int, frame: str, columns: Mapping[str, Any]) -> bytes:
    """sensor_msgs/PointCloud2 of float32 fields, from columns that broadcast together."""
    if any(np.abs(columns[axis]).max(initial=0) > EXACT_WITHIN for axis in "xy"):
        rests = {f"{axis}_rest": columns[axis] - np.float32(columns[axis]) for axis in "xy"}
        columns = {**columns, **rests}
    shape = np.broadcast_shapes(*(np.shape(column) for column in columns.values()))
    points = np.empty((*shape, len(columns)), "<f4")
    for index, column in enumerate(columns.values()):
        points[..., index] = column
    return _cloud(stamp, frame, tuple(columns), points)


def _cloud(stamp: int, frame: str, names: tuple[str, ...], points: Floats) -> bytes:
    out = Cdr().header(stamp, frame).put("I", 1, points.size // len(names), len(names))
    out.raw(_fields(names)).put("I", 4 * len(names), points.nbytes, points.nbytes)
    return out.raw(points).put("?", True).bytes()


@functools.cache
def _fields(names: tuple[str, ...]) -> Floats:
    """A cloud's PointFields and its `is_bigendian`, ready to follow any 32-bit value."""
    out = Cdr()
    for index, name in enumerate(names):
        out.string(name).put("I", 4 * index).put("B", FLOAT32).put("I", 1)
    return np.frombuffer(out.put("?", False).bytes(), np.uint8)[4:]


def encode_pose_array(stamp: int, frame: str, positions: Floats) -> bytes:
    return Cdr().header(stamp, frame).rows(poses(positions)).bytes()


def encode_scan(stamp: int, frame: str, ranges: Floats, furthest: float) -> bytes:
    """sensor_msgs/LaserScan of a whole turn from the x axis, taken in an instant."""
    step = 2 * np.pi / len(ranges)
    out = Cdr().header(stamp, frame).put("f", 0, 2 * np.pi - step, step, 0, 0, 0, furthest)
    return out.rows(np.where(ranges < furthest, ranges, np.inf), "<f4").put("I", 0).bytes()
