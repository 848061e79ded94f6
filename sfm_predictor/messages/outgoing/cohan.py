"""The forecast for the CoHAN planner."""

from sfm_predictor.messages.outgoing.obstacles import number_of
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import write_path
from sfm_predictor.messages.wire.cdr import Cdr, poses


def encode_cohan(report: Report) -> bytes:
    """A cohan_msgs/AgentPathArray."""
    forecast = report.forecast
    out = Cdr().header(report.stamp, report.frame).put("I", len(forecast.ids))
    paths = poses(forecast.path, forecast.velocities)
    for person, path in zip(forecast.ids, paths, strict=True):
        out.header(report.stamp, report.frame).put("Q", number_of(person, 64))
        write_path(out, report.stamp, report.frame, forecast.times, path)
    return out.bytes()
