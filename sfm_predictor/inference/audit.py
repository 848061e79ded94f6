"""Checks past forecasts against what happened, and widens or narrows later ones to match.

No fixed spread suits both a queue and a concourse, or both a camera and a laser.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.inference.infer import Inference
from sfm_predictor.inference.modes import REFERENCE, growth, walking_share
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.site import Site
from sfm_predictor.tracking.history import TIME, WEIGHT, length_of, position_at
from sfm_predictor.tracking.motion import Motion
from sfm_predictor.tracking.tracker import Tracks

PERIOD = 1.1
LEAST_AGE = 2.0
MOST_PEOPLE = 8
# Steps are large at first, and settle to this.
GAIN, FIRST_GAIN, SETTLING = 0.012, 0.1, 40.0
NARROWEST, WIDEST = math.log(0.1), math.log(3)
# Points that each stand for an equal share of a round Gaussian.
_SHARES = (np.arange(12) + 0.5) / 12
_POINTS = np.sqrt(-2 * np.log(_SHARES)) * np.stack(
    [np.cos(2.4 * np.arange(12)), np.sin(2.4 * np.arange(12))]
)


class _Promise(NamedTuple):
    due: float
    serials: Ints
    positions: Floats
    heading: Floats
    walking: Floats
    ends: Floats
    weights: Floats
    covariances: Floats


class Audit:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._promises: deque[_Promise] = deque()
        self._last = -math.inf
        self._turn = 0

    def is_due(self, stamp: float, tracks: Tracks) -> bool:
        if stamp < self._last:
            self._promises.clear()
        elif stamp < self._last + PERIOD or not len(tracks.serials):
            return False
        seen = tracks.histories[..., WEIGHT] > 0
        return bool((seen & (tracks.histories[..., TIME] < stamp - LEAST_AGE)).any())

    def promise(
        self, stamp: float, serials: Ints, motion: Motion, inference: Inference, least_width: float
    ) -> None:
        """Keep some of the forecasts made at `stamp`, a different few each time."""
        self._last, self._turn = stamp, self._turn + MOST_PEOPLE
        rows = np.roll(np.flatnonzero(motion.age > LEAST_AGE), -self._turn)[:MOST_PEOPLE]
        modes = inference.modes
        spread = modes.covariances[rows] / growth(KNOTS[modes.plans.shape[2] - 1]) ** 2
        self._promises.append(
            _Promise(
                stamp + KNOTS[REFERENCE],
                serials[rows],
                motion.positions[rows],
                motion.heading[rows],
                walking_share(motion.speed[rows]),
                modes.plans[rows, :, REFERENCE],
                modes.weights[rows],
                spread + least_width**2 * np.array([1, 0, 1]),
            )
        )

    def settle(self, stamp: float, tracks: Tracks) -> None:
        """Half the outcomes should fall outside the 50 % region, and a tenth outside the 90 %."""
        site = self._site
        while self._promises and self._promises[0].due <= stamp + 1e-3:
            promise = self._promises.popleft()
            for n in np.flatnonzero(np.isin(promise.serials, tracks.serials)):
                history = tracks.histories[np.searchsorted(tracks.serials, promise.serials[n])]
                if history[0, TIME] < promise.due - 1e-3:
                    continue
                dx, dy = (
                    np.array(position_at(history, length_of(history), promise.due))
                    - promise.positions[n]
                )
                x, y = promise.heading[n]
                rank = rank_in_mixture(
                    x * dx + y * dy,
                    x * dy - y * dx,
                    promise.ends[n],
                    promise.weights[n],
                    promise.covariances[n],
                )
                kinds = np.array([1 - promise.walking[n], promise.walking[n]])
                gains = GAIN + FIRST_GAIN / (1 + site.audits / SETTLING)
                miss = (rank > 0.5) - 0.5 + 3 * ((rank > 0.9) - 0.1)
                site.widening[:] = (site.widening + kinds * gains * miss).clip(NARROWEST, WIDEST)
                site.audits += kinds


@lean
def _density(x: float, y: float, means: Floats, weights: Floats, covariances: Floats) -> float:
    total = 0.0
    for k in range(len(weights)):
        dx, dy = x - means[k, 0], y - means[k, 1]
        xx, xy, yy = covariances[k, 0], covariances[k, 1], covariances[k, 2]
        area = xx * yy - xy * xy
        total += (
            weights[k]
            * math.exp((2 * xy * dx * dy - yy * dx * dx - xx * dy * dy) / (2 * area))
            / math.sqrt(area)
        )
    return total


@lean
def rank_in_mixture(
    x: float, y: float, means: Floats, weights: Floats, covariances: Floats
) -> float:
    """The probability of the smallest region of a Gaussian mixture that holds a point."""
    own, denser = _density(x, y, means, weights, covariances), 0.0
    for k in range(len(weights)):
        first = math.sqrt(covariances[k, 0])
        both = covariances[k, 1] / first
        second = math.sqrt(max(covariances[k, 2] - both * both, 0.0))
        for p in range(_POINTS.shape[1]):
            at_x, at_y = (
                means[k, 0] + first * _POINTS[0, p],
                means[k, 1] + both * _POINTS[0, p] + second * _POINTS[1, p],
            )
            if _density(at_x, at_y, means, weights, covariances) > own:
                denser += weights[k] / _POINTS.shape[1]
    return denser
