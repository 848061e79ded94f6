"""The forecast drawn for RViz and Foxglove."""

import numpy as np

from sfm_predictor.arrays import Floats
from sfm_predictor.messages.forecaster import Report
from sfm_predictor.messages.marker_decoder import LINE_LIST, SPHERE_LIST
from sfm_predictor.messages.marker_writer import MarkerWriter


def encode_markers(report: Report) -> bytes:
    forecast = report.forecast
    out = MarkerWriter(report.stamp, report.frame, 2 * report.settings.node.input_timeout)
    if forecast.ids:
        out.add("people", 0, SPHERE_LIST, scale=(0.4, 0.4, 0.4), points=_raised(forecast.positions))
        for name, lines, width in (
            ("paths", forecast.path, 0.06),
            ("modes", forecast.modes, 0.015),
        ):
            segments = np.stack([lines[..., :-1, :], lines[..., 1:, :]], axis=-2)
            out.add(name, 0, LINE_LIST, scale=(width, 0, 0), points=_raised(segments))
    return out.bytes()


def _raised(points: Floats) -> Floats:
    return np.pad(points.reshape(-1, 2), ((0, 0), (0, 1)), constant_values=0.05)
