"""The forecast as standard messages."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import INTENTIONS
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr, poses, to_nanoseconds

FLOAT32 = 7
# A point of ~/forecast has this many fields, and the cloud's header up to this many bytes.
FORECAST_FIELDS, CLOUD_HEADER_BYTES = 12, 440
# Metres. Beyond this, float32 rounds by over a millimetre, and what it loses is sent too.
EXACT_WITHIN = 30_000
# Seconds and metres that the guard is told of: enough to stop gently from 2 m/s.
LOCAL_TIME, LOCAL_RANGE = 3.5, 5.0


def encode_paths(report: Report) -> bytes:
    """A trajectory_msgs/MultiDOFJointTrajectory."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).put("I", len(forecast.ids))
    for person in forecast.ids:
        out.string(str(person))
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
    """A sensor_msgs/PointCloud2, ordered by person, mode and time."""
    forecast = report.forecast
    people, modes, steps, _ = forecast.modes.shape
    room = report.settings.outputs.max_forecast_bytes - CLOUD_HEADER_BYTES - len(report.frame)
    fields = FORECAST_FIELDS + 2 * int(np.abs(forecast.positions).max(initial=0) > EXACT_WITHIN / 2)
    affordable = max(room // max(people * modes * fields * 4, 1), 1)
    stride = math.ceil(steps / affordable)
    kept = slice((steps - 1) % stride, None, stride)  # always holds the horizon
    points, spread = forecast.modes[:, :, kept], forecast.covariances[:, :, kept]
    columns = {
        "x": points[..., 0],
        "y": points[..., 1],
        "z": 0.0,
        "t": forecast.times[kept],
        "person": np.arange(people)[:, None, None],
        "mode": np.arange(modes)[:, None],
        "weight": forecast.weights[..., None],
        "cov_xx": spread[..., 0, 0],
        "cov_xy": spread[..., 0, 1],
        "cov_yy": spread[..., 1, 1],
        "intention": np.array([*map(INTENTIONS.index, forecast.intentions)])[:, None, None],
        "radius": forecast.radii[:, None, None],
    }
    return encode_cloud(report.stamp, report.frame, columns)


def encode_unyielding(report: Report) -> bytes:
    return encode_forecast(report._replace(forecast=report.unyielding()))


def encode_local_forecast(report: Report) -> bytes:
    return encode_cloud(report.stamp, report.settings.node.robot_frame, local_columns(report))


def local_columns(report: Report) -> dict[str, Any]:
    """The unyielding modes that come near the robot, in the robot's frame, for the guard."""
    forecast, frame = report.unyielding(), report.settings.node.robot_frame
    if forecast.ids and report.robot is None:
        raise InputError(f"no transform from '{report.frame}' to '{frame}': set robot_frame")
    soon = slice(max(forecast.times.searchsorted(LOCAL_TIME), 1))
    paths = np.insert(forecast.modes[:, :, soon], 0, forecast.positions[:, None], axis=2)
    paths = (report.robot or Pose2D()).inverse().apply(paths)
    people, modes = np.nonzero(norm(paths).min(axis=2) < LOCAL_RANGE)
    return {
        "x": paths[people, modes, :, 0],
        "y": paths[people, modes, :, 1],
        "z": 0.0,
        "t": np.r_[0, forecast.times[soon]],
        "person": people[:, None],
        "weight": forecast.weights[people, modes, None],
        "radius": forecast.radii[people, None],
    }


def encode_destinations(report: Report) -> bytes:
    """A sensor_msgs/PointCloud2, with a point for each person and destination."""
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
    """A nav_msgs/Path, each pose stamped with the time that it is forecast for."""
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
    """A sensor_msgs/PointCloud2 of float32 fields, from columns that broadcast together."""
    if any(np.abs(columns[axis]).max(initial=0) > EXACT_WITHIN for axis in "xy"):
        rests = {f"{axis}_rest": columns[axis] - np.float32(columns[axis]) for axis in "xy"}
        columns = {**columns, **rests}
    points = np.stack(np.broadcast_arrays(*columns.values()), axis=-1).astype("<f4")
    out = Cdr().header(stamp, frame).put("I", 1, points.size // len(columns), len(columns))
    for index, name in enumerate(columns):
        out.string(name).put("I", 4 * index).put("B", FLOAT32).put("I", 1)
    out.put("?", False).put("I", 4 * len(columns), points.nbytes, points.nbytes)
    return out.raw(points).put("?", True).bytes()


def encode_scan(stamp: int, frame: str, ranges: Floats, furthest: float) -> bytes:
    """A sensor_msgs/LaserScan of a whole turn from the x axis, taken in an instant."""
    step = 2 * np.pi / len(ranges)
    out = Cdr().header(stamp, frame).put("f", 0, 2 * np.pi - step, step, 0, 0, 0, furthest)
    return out.rows(np.where(ranges < furthest, ranges, np.inf), "<f4").put("I", 0).bytes()
