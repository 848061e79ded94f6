"""The near future, as a cloud for Nav2's collision monitor."""

import numpy as np

from sfm_predictor.messages.outgoing.obstacles import path_at
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import encode_cloud

# It discards points on the floor, and wants several in a zone.
RING_HEIGHT, RING_POINTS, RING_PERIOD = 0.25, 12, 0.25


def encode_collision_cloud(report: Report) -> bytes:
    """sensor_msgs/PointCloud2: every point counts as an obstacle now, so only the near future."""
    horizon = report.settings.outputs.collision_horizon
    times = np.linspace(0, horizon, round(horizon / RING_PERIOD) + 1)
    # Counted from the present, which the stamp has to be.
    late = min(max((report.now - report.stamp) / 1e9, 0), 1)
    centres = path_at(report.unyielding(), times + late)[:, :, None]
    radii = report.forecast.radii[:, None, None]
    angles = np.linspace(0, 2 * np.pi, RING_POINTS, endpoint=False)
    x, y = (
        centres[..., 0] + radii * np.cos(angles),
        centres[..., 1] + radii * np.sin(angles),
    )
    return encode_cloud(report.now, report.frame, {"x": x, "y": y, "z": RING_HEIGHT})
