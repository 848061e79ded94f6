"""Constant velocity in plain numpy, which stands in for the model while that is compiled."""

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.vectors import as_points
from sfm_predictor.forecast import FREE_WALK, INTENTIONS, MANOEUVRES, STANDING, Forecast, PersonId
from sfm_predictor.scene.memory import STILL_SPEED
from sfm_predictor.settings.bodies import PEDESTRIAN
from sfm_predictor.tracking.motion import radii_of
from sfm_predictor.tracking.person import kinds_of
from sfm_predictor.tracking.tracks import Tracks

# The variance is a Kalman filter's: of the position, the velocity, and the noise of acceleration.
PLACE_VARIANCE, SPEED_VARIANCE, ACCELERATION_NOISE = 0.05**2, 0.2**2, 0.03


def straight_lines(
    tracks: Tracks, ids: tuple[PersonId, ...], stamp: float, times: Floats
) -> Forecast:
    count, positions = len(ids), as_points(tracks.positions(stamp))
    velocities = as_points(tracks.states["velocity"])
    path = positions[:, None] + times[:, None] * velocities[:, None]
    unseen, kinds = (
        stamp - tracks.states["last_seen"],
        kinds_of(tracks.states["reported"], PEDESTRIAN),
    )
    ahead = times + unseen[:, None]
    variances = PLACE_VARIANCE + SPEED_VARIANCE * ahead**2 + ACCELERATION_NOISE * ahead**3 / 3
    walking = norm(velocities) > STILL_SPEED
    intentions = np.where(walking, FREE_WALK, STANDING)
    return Forecast(
        stamp=stamp,
        ids=ids,
        times=times,
        positions=positions,
        path=path,
        modes=path[:, None],
        weights=np.ones((count, 1)),
        covariances=variances[:, None, :, None, None] * np.eye(2),
        destinations=np.zeros((0, 2)),
        destination_names=(),
        destination_probabilities=np.zeros((count, 0)),
        intentions=tuple(INTENTIONS[one] for one in intentions.tolist()),
        groups=np.arange(count),
        intention_probabilities=np.eye(len(INTENTIONS))[intentions],
        attends_to=(None,) * count,
        sides=("",) * count,
        manoeuvres=np.where(walking, *map(MANOEUVRES.index, ("keep on", "stay")))[:, None],
        kinds=tuple(kinds),
        radii=radii_of(tracks.states["reported"]),
        unseen=unseen,
    )
