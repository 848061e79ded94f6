"""Tells people who walk from those who stand, and from a tracker's false tracks."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.evaluation.truth import Recorded

# Seconds before and after a moment, and the least metres and metres a second that are walked then.
AROUND, LEAST_DISTANCE, LEAST_SPEED = 2.0, 1.0, 0.5


def is_walking(recorded: Recorded, people: Ints, stamps: Floats) -> Bools:
    """Whether each person walks at their stamp. It is judged end to end, so jitter is no walk."""
    lives = np.reshape([recorded.tracks[one][[0, -1], 0] for one in people.tolist()], (-1, 2))
    times = np.clip(np.add.outer(stamps, [-AROUND, AROUND]), lives[:, :1], lives[:, 1:])
    start, end = recorded.positions(people, times).swapaxes(0, 1)
    return norm(end - start) >= np.maximum(LEAST_DISTANCE, LEAST_SPEED * np.diff(times)[:, 0])
