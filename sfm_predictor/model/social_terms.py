"""Estimated intentions as forces. Each term changes a preferred velocity, which the driving force
then takes up: to follow, to avoid, to give way, to keep company and to keep apart.
"""

import math
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.model.crowd import NOBODY, Crowd

# Seconds. Every intention fades as a Gaussian of this width: hardly at all within a meeting.
FADING = 9.0
# Evading someone ends this long after the closest approach, and over this long.
LINGERING, LETTING_GO = 1.2, 0.8


class Attention(NamedTuple):
    """What each of N people makes of each of their nearest neighbours."""

    others: Ints  # N, neighbours; NOBODY where there is none
    following: Floats  # N, neighbours: their weights in a mean of velocities
    evasion: Floats  # N, neighbours, 2: m/s aside to avoid them, and slower to give way
    until: Floats  # N, neighbours: seconds to the closest approach
    spacing: Floats  # N, 2: m/s toward company, and away from those who are too near


@lean
def heed(crowd: Crowd, plan: Floats, attention: Attention, time: float, change: Floats) -> None:
    """Adds the forces at `time`, alike in all futures, and notes the change of velocity, N, 2."""
    fading = math.exp(-((time / FADING) ** 2))
    for i in range(len(plan)):
        x, y = attention.spacing[i, 0], attention.spacing[i, 1]
        for k in range(attention.others.shape[1]):
            j, follows = attention.others[i, k], attention.following[i, k]
            if j != NOBODY:
                evades = min(max((attention.until[i, k] + LINGERING - time) / LETTING_GO, 0.0), 1.0)
                x += follows * (plan[j, 0, 0] - plan[i, 0, 0]) + evades * attention.evasion[i, k, 0]
                y += follows * (plan[j, 1, 0] - plan[i, 1, 0]) + evades * attention.evasion[i, k, 1]
        x, y = fading * x, fading * y
        change[i, 0], change[i, 1] = x, y
        ax, ay = x / crowd.relaxation[i], y / crowd.relaxation[i]
        for f in range(plan.shape[2]):
            crowd.acceleration[i, 0, f] += ax
            crowd.acceleration[i, 1, f] += ay
