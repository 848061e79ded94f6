"""Keeps several trackers' views of one person on one track, as the evidence changes."""

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.tracking.association import assign
from sfm_predictor.tracking.history import Expected

# Two tracks from different trackers are one person if they are this close, and move this alike.
SAME_PLACE, SAME_VELOCITY = 0.45, 0.7


def duplicates(states: Expected, mine: Ints, others: Ints) -> list[tuple[int, int]]:
    """Pairs of rows, one of `mine` and one of `others`."""
    left, right = assign(
        states.positions[mine], states.positions[others], np.full(len(others), SAME_PLACE)
    )
    alike = norm(states.velocities[mine[left]] - states.velocities[others[right]]) < SAME_VELOCITY
    return list(zip(mine[left[alike]].tolist(), others[right[alike]].tolist(), strict=True))


def misjoined(positions: Floats, expected: Floats, rows: Ints) -> Bools:
    """Which positions are well off their own track, and much nearer to another."""
    own = norm(positions - expected[rows])
    return (own > SAME_PLACE / 1.5) & (cKDTree(expected).query(positions)[0] < own / 2)
