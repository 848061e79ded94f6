"""The forecast in other planners' own types. docs/planners.md gives each one's conventions."""

import re
import uuid
import zlib

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.geometry import interpolate, norm
from sfm_predictor.messages.cdr import Cdr, poses, to_nanoseconds
from sfm_predictor.messages.encoders import encode_cloud, write_path
from sfm_predictor.messages.grids import PERSON_RADIUS
from sfm_predictor.messages.report import Report

# TEB extrapolates one velocity, so it gets the mean over about the time that it plans for.
TEB_TIME = 2.0
AUTOWARE_FRAME, AUTOWARE_POSES, PEDESTRIAN, CYLINDER, PERSON_HEIGHT = "map", 100, 7, 1, 1.7
# The collision monitor discards points on the floor, and wants several in a zone.
RING_HEIGHT, RING_POINTS, RING_PERIOD = 0.25, 12, 0.25


def number_of(person: PersonId, bits: int) -> int:
    """The tracker's own number where it fits, and else one that is stable for the id."""
    text = str(person)
    if text.isascii() and text.isdigit() and int(text) < 2**bits:
        return int(text)
    return zlib.crc32(text.encode(errors="replace")) >> 1


def _at(forecast: Forecast, times: Floats) -> Floats:
    known = np.concatenate([forecast.positions[:, None], forecast.path], axis=1)
    return interpolate(np.r_[0, forecast.times], known, times)


def encode_teb(report: Report) -> bytes:
    """costmap_converter_msgs/ObstacleArrayMsg."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).put("I", len(forecast.ids))
    velocities = (_at(forecast, np.array([TEB_TIME]))[:, 0] - forecast.positions) / TEB_TIME
    for person, (x, y), (vx, vy) in zip(forecast.ids, forecast.positions, velocities, strict=True):
        out.header(report.stamp, report.frame).put("I", 1).put("f", x, y, 0)
        out.put("d", PERSON_RADIUS).put("q", number_of(person, 63))
        out.raw(poses(np.zeros(2), np.array([vx, vy]))[3:], 8).put("d", vx, vy, *[0] * 40)
    return out.bytes()


def encode_mpc(report: Report) -> bytes:
    """mpc_planner_msgs/ObstacleArray: one mode, with a round spread that covers them all."""
    options = report.settings.outputs
    frame = options.mpc_frame or report.frame
    forecast, times = report.in_frame(frame), options.mpc_step * np.arange(1, options.mpc_steps + 1)
    off = norm(forecast.modes - forecast.path[:, None]) ** 2
    spread = off + np.trace(forecast.covariances, axis1=-2, axis2=-1)
    sigmas = np.sqrt((forecast.weights[..., None] * spread).sum(axis=1) / 2)
    sigmas = interpolate(
        np.r_[0, forecast.times], np.pad(sigmas, ((0, 0), (1, 0)))[..., None], times
    )
    paths = _at(forecast, times)
    headings = np.diff(paths, axis=1, prepend=forecast.positions[:, None])
    out = Cdr().header(report.stamp, frame).put("I", len(forecast.ids))
    for n, person in enumerate(forecast.ids):
        out.put("i", number_of(person, 31)).raw(
            poses(forecast.positions[n], headings[n, 0]), 8
        ).put("I", 1)
        write_path(out, report.stamp, frame, times, poses(paths[n], headings[n]))
        axes = sigmas[n, :, 0].clip(0.01)
        out.rows(axes).rows(axes).rows(np.ones(1))
    return out.bytes()


def encode_cohan(report: Report) -> bytes:
    """cohan_msgs/AgentPathArray."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).put("I", len(forecast.ids))
    paths = poses(forecast.path, forecast.velocities)
    for person, path in zip(forecast.ids, paths, strict=True):
        out.header(report.stamp, report.frame).put("Q", number_of(person, 64))
        write_path(out, report.stamp, report.frame, forecast.times, path)
    return out.bytes()


def encode_autoware(report: Report) -> bytes:
    """autoware_perception_msgs/PredictedObjects: a path for each mode, starting at the present."""
    forecast = report.in_frame(AUTOWARE_FRAME)
    out = Cdr().header(report.stamp, AUTOWARE_FRAME).put("I", len(forecast.ids))
    for n, person in enumerate(forecast.ids):
        is_uuid = re.fullmatch("[0-9a-f]{32}", str(person))
        out.put(
            "B",
            *(
                uuid.UUID(str(person)) if is_uuid else uuid.uuid5(uuid.NAMESPACE_OID, str(person))
            ).bytes,
        )
        out.put("f", 1).put("I", 1).put("B", PEDESTRIAN).put("f", 1)
        velocity = forecast.velocities[n, 0]
        out.raw(poses(forecast.positions[n], velocity), 8).raw(np.zeros(36), 8)
        out.put("d", norm(velocity)).raw(np.zeros(41 + 42), 8).put("I", forecast.weights.shape[1])
        for k in np.argsort(-forecast.weights[n]):
            path = np.vstack([forecast.positions[n], forecast.modes[n, k, : AUTOWARE_POSES - 1]])
            out.rows(poses(path, np.gradient(path, axis=0)))
            out.time(to_nanoseconds(forecast.times[0])).put("f", forecast.weights[n, k])
        out.put("B", CYLINDER).put("I", 0).put(
            "d", 2 * PERSON_RADIUS, 2 * PERSON_RADIUS, PERSON_HEIGHT
        )
    return out.bytes()


def encode_collision_cloud(report: Report) -> bytes:
    """sensor_msgs/PointCloud2: every point counts as an obstacle now, so only the near future."""
    horizon = report.settings.outputs.collision_horizon
    times = np.linspace(0, horizon, round(horizon / RING_PERIOD) + 1)
    # Counted from the present, which the stamp has to be.
    late = min(max((report.now - report.stamp) / 1e9, 0), 1)
    centres = _at(report.unyielding(), times + late)[:, :, None]
    angles = np.linspace(0, 2 * np.pi, RING_POINTS, endpoint=False)
    x, y = (
        centres[..., 0] + PERSON_RADIUS * np.cos(angles),
        centres[..., 1] + PERSON_RADIUS * np.sin(angles),
    )
    return encode_cloud(report.now, report.frame, {"x": x, "y": y, "z": RING_HEIGHT})
