"""Helbing's attraction to a place or a person, which fades as interest does."""

from typing import Annotated, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.neighbours import NOBODY
from sfm_predictor.base.vectors import as_points
from sfm_predictor.settings.parameters import About

# A person's interest starts to run out once they are within this many decay lengths.
NOTICED_WITHIN = 2.0


class Attraction(NamedTuple):
    at: complex = 0j
    person: int = NOBODY  # a row of the crowd, who then takes the place of `at`
    strength: Annotated[float, About("The pull from close by", "m/s²", 1e-3, 1e5)] = 3.0
    range: Annotated[float, About("Its decay length", "m", 1e-3, 1e5)] = 3.0
    fade: Annotated[float, About("Time near it in which interest is lost", "s", 1e-3, 1e5)] = 10.0


def attract(crowd: Structs, attraction: Attraction, exposure: Floats, dt: float) -> None:
    """Add the pull, and add `dt` to the `exposure` of those who are near."""
    positions, source = crowd["position"], attraction.at
    if attraction.person != NOBODY:
        if not crowd["present"][attraction.person]:
            return
        source = positions[attraction.person]
    distance = norm(as_points(source - positions)) + 1e-12
    interest = np.maximum(1 - exposure / attraction.fade, 0)
    pull = attraction.strength * np.exp(-distance / attraction.range) * interest
    crowd["acceleration"] += pull / distance * (source - positions)
    exposure += dt * (crowd["present"] & (distance < NOTICED_WITHIN * attraction.range))
