"""Helbing's attraction to a place or a person, which fades as interest does."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.papers.crowd import Crowd

# A person's interest starts to run out once they are within this many decay lengths.
NOTICED_WITHIN = 2.0


class Attraction(NamedTuple):
    at: tuple[float, float] = (0.0, 0.0)
    person: int = NOBODY  # a row of the crowd, who then takes the place of `at`
    strength: float = 3.0  # m/s²
    range: float = 3.0  # m
    fade: float = 10.0  # s


def attract(crowd: Crowd, attraction: Attraction, exposure: Floats, dt: float) -> None:
    """Add the pull, and add `dt` to the `exposure` of those who are near."""
    positions, source = crowd.position, np.array(attraction.at)
    if attraction.person != NOBODY:
        if not crowd.present[attraction.person]:
            return
        source = positions[attraction.person]
    towards = source - positions
    distance = norm(towards) + 1e-12
    interest = np.maximum(1 - exposure / attraction.fade, 0)
    pull = attraction.strength * np.exp(-distance / attraction.range) * interest
    crowd.acceleration[:] += (pull / distance)[:, None] * towards
    exposure += dt * (crowd.present & (distance < NOTICED_WITHIN * attraction.range))
