"""The forecast for mpc_planner."""

import numpy as np

from sfm_predictor.base.geometry import interpolate, norm
from sfm_predictor.messages.outgoing.obstacles import number_of, path_at
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import write_path
from sfm_predictor.messages.wire.cdr import Cdr, poses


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
    paths = path_at(forecast, times)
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
