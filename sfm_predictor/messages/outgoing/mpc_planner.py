"""The forecast for mpc_planner."""

import numpy as np

from sfm_predictor.base.geometry import interpolate
from sfm_predictor.messages.outgoing.obstacles import number_of, path_at, second_moments
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import write_path
from sfm_predictor.messages.wire.cdr import Cdr, poses


def encode_mpc(report: Report) -> bytes:
    """An mpc_planner_msgs/ObstacleArray of one mode, with a round spread that covers them all."""
    options = report.settings.outputs
    frame = options.mpc_frame or report.frame
    forecast, times = report.in_frame(frame), options.mpc_step * np.arange(1, options.mpc_steps + 1)
    variances = second_moments(forecast, forecast.path, slice(None)).trace(axis1=2, axis2=3) / 2
    sigmas = np.sqrt(np.pad(variances, ((0, 0), (1, 0))))[..., None]
    axes = interpolate(np.r_[0, forecast.times], sigmas, times)[..., 0].clip(0.01)
    paths = path_at(forecast, times)
    headings = np.diff(paths, axis=1, prepend=forecast.positions[:, None])
    out = Cdr().header(report.stamp, frame).put("I", len(forecast.ids))
    for n, person in enumerate(forecast.ids):
        out.put("i", number_of(person, 31)).raw(poses(forecast.positions[n], headings[n, 0]), 8)
        write_path(out.put("I", 1), report.stamp, frame, times, poses(paths[n], headings[n]))
        out.rows(axes[n]).rows(axes[n]).rows(np.ones(1))
    return out.bytes()
