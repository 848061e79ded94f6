"""The forecast for the TEB local planner."""

import numpy as np

from sfm_predictor.messages.outgoing.obstacles import number_of, path_at
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr, poses

# TEB extrapolates one velocity, so it gets the mean over about the time that it plans for.
TEB_TIME = 2.0


def encode_teb(report: Report) -> bytes:
    """A costmap_converter_msgs/ObstacleArrayMsg."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).put("I", len(forecast.ids))
    velocities = (path_at(forecast, np.array([TEB_TIME]))[:, 0] - forecast.positions) / TEB_TIME
    each = zip(forecast.ids, forecast.radii, forecast.positions, velocities, strict=True)
    for person, radius, (x, y), (vx, vy) in each:
        out.header(report.stamp, report.frame).put("I", 1).put("f", x, y, 0)
        out.put("d", radius).put("q", number_of(person, 63))
        out.raw(poses(np.zeros(2), np.array([vx, vy]))[3:], 8).put("d", vx, vy, *[0] * 40)
    return out.bytes()
