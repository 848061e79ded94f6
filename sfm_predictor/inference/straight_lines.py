"""Constant velocity in plain numpy, which stands in for the model while that is compiled."""

from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.vectors import as_points
from sfm_predictor.forecast import INTENTIONS, STANDING_SPEED, Manoeuvre
from sfm_predictor.tracking.tracks import Tracks

# The variance by the seconds since a sighting, as a polynomial: that of a Kalman filter.
VARIANCE = 0.01, 0.04, 0, 0.0025


def straight_lines(tracks: Tracks, stamp: float, times: Floats) -> dict[str, Any]:
    """The same fields as `Stages.futures` gives."""
    count, path = len(tracks.serials), as_points(tracks.positions(stamp + times[:, None]).T)
    variances = np.polyval(VARIANCE, stamp + times - tracks.states["last_seen"][:, None])
    walking = 1 * (np.abs(tracks.states["velocity"]) > STANDING_SPEED)
    return {
        "positions": as_points(tracks.positions(stamp)),
        "path": path,
        "modes": path[:, None],
        "weights": np.ones((count, 1)),
        "covariances": variances[:, None, :, None, None] * np.eye(2),
        "destination_probabilities": np.zeros((count, 0)),
        "intentions": tuple(INTENTIONS[one] for one in walking.tolist()),
        "groups": np.arange(count),
        "intention_probabilities": np.eye(len(INTENTIONS))[walking],
        "attends_to": (None,) * count,
        "sides": ("",) * count,
        "manoeuvres": np.where(walking, Manoeuvre.KEEP_ON, Manoeuvre.STAY)[:, None],
    }
