"""A robot's timed path, as users give it."""

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import MAX_COORDINATE


def checked_plan(rows: ArrayLike, name: str = "robot_plan") -> Floats:
    try:
        plan = np.array(rows, float)
    except (TypeError, ValueError, OverflowError):
        plan = np.full(1, np.nan)
    if not plan.size:
        return np.zeros((0, 3))
    sane = plan.shape[1:] == (3,) and (np.abs(plan) < MAX_COORDINATE).all()
    if not sane or np.count_nonzero(plan[1:, 0] < plan[:-1, 0]):
        raise InputError(
            f"{name} must be (M, 3) rows of seconds ahead, x and y: in order of time, and "
            f"below {MAX_COORDINATE:g}"
        )
    return plan
