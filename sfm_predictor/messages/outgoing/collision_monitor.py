"""The near future, as a cloud for Nav2's collision monitor."""

import numpy as np

from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.outgoing.obstacles import path_at
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import encode_cloud

# The monitor discards points on the floor, and wants several in a zone.
RING_HEIGHT, RING_POINTS, RING_PERIOD = 0.25, 12, 0.25


def encode_collision_cloud(report: Report) -> bytes:
    """A ring round each place of the near future, since every point counts as an obstacle now."""
    horizon = report.settings.outputs.collision_horizon
    times = np.linspace(0, horizon, round(horizon / RING_PERIOD) + 1)
    # The cloud has to be stamped with the present, so the times count from then.
    late = min(max((report.now - report.stamp) / 1e9, 0), 1)
    ring = np.exp(2j * np.pi * np.arange(RING_POINTS) / RING_POINTS)
    centres = as_vectors(path_at(report.unyielding(), times + late))
    points = centres[..., None] + report.forecast.radii[:, None, None] * ring
    columns = {"x": points.real, "y": points.imag, "z": RING_HEIGHT}
    return encode_cloud(report.now, report.frame, columns)
