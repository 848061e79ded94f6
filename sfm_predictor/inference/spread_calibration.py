"""Checks past forecasts against what happened, and widens or narrows later ones to match.

No fixed spread suits both a queue and a concourse, or both a camera and a laser.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.base.parallel import taken
from sfm_predictor.inference.infer import Inference
from sfm_predictor.inference.modes import REFERENCE, walking_share
from sfm_predictor.inference.spread import covariances_of
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.site import Site
from sfm_predictor.tracking.history import TIME, WEIGHT, length_of, position_at
from sfm_predictor.tracking.motion import Motion
from sfm_predictor.tracking.tracks import Tracks

# Every PERIOD seconds, a few people's forecasts are kept. A track younger than LEAST_AGE seconds
# has a spread of its own kind, and is left out.
PERIOD, LEAST_AGE, MOST_PEOPLE = 1.1, 2.0, 8
# How much more the 90 % region counts than the 50 %, since it is missed so seldom.
TAIL_WEIGHT = 3
# Steps are large at first, and settle to this.
GAIN, FIRST_GAIN, SETTLING = 0.012, 0.1, 40.0
NARROWEST, WIDEST = math.log(0.1), math.log(3)


class _Pending(NamedTuple):
    due: float
    serials: Ints
    positions: Floats
    heading: Floats
    walking: Floats
    ends: Floats
    weights: Floats
    covariances: Floats

    def rank_of(self, n: int, outcome: Floats) -> float:
        (dx, dy), (x, y) = outcome - self.positions[n], self.heading[n]
        along, across = x * dx + y * dy, x * dy - y * dx
        return rank_in_mixture(along, across, self.ends[n], self.weights[n], self.covariances[n])


class SpreadCalibration:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._pending: deque[_Pending] = deque()
        self._last = -math.inf
        self._turn = 0

    def is_due(self, stamp: float, tracks: Tracks) -> bool:
        if stamp < self._last:
            self._pending.clear()
        elif stamp < self._last + PERIOD or not len(tracks.serials):
            return False
        seen = tracks.histories[..., WEIGHT] > 0
        return bool((seen & (tracks.histories[..., TIME] < stamp - LEAST_AGE)).any())

    def note_forecasts(
        self, stamp: float, serials: Ints, motion: Motion, inference: Inference, least_width: float
    ) -> None:
        """Keep some of the forecasts made at `stamp`, a different few each time."""
        self._last, self._turn = stamp, self._turn + MOST_PEOPLE
        rows = np.roll(np.flatnonzero(motion.age > LEAST_AGE), -self._turn)[:MOST_PEOPLE]
        modes = inference.modes
        ahead, when = np.tile([1.0, 0.0], (len(rows), 1)), KNOTS[[REFERENCE]]
        spread = covariances_of(
            taken(modes, rows), taken(motion, rows), ahead, when, least_width, self._site.widening
        )
        self._pending.append(
            _Pending(
                stamp + KNOTS[REFERENCE],
                serials[rows],
                motion.positions[rows],
                motion.heading[rows],
                walking_share(motion.speed[rows]),
                modes.plans[rows, :, REFERENCE],
                modes.weights[rows],
                np.ascontiguousarray(spread[:, :, 0, [0, 0, 1], [0, 1, 1]]),
            )
        )

    def check_outcomes(self, stamp: float, tracks: Tracks) -> None:
        while self._pending and self._pending[0].due <= stamp + 1e-3:
            pending = self._pending.popleft()
            for n in np.flatnonzero(np.isin(pending.serials, tracks.serials)).tolist():
                history = tracks.histories[np.searchsorted(tracks.serials, pending.serials[n])]
                if history[0, TIME] >= pending.due - 1e-3:
                    outcome = np.array(position_at(history, length_of(history), pending.due))
                    self._adjust(pending.rank_of(n, outcome), pending.walking[n])

    def _adjust(self, rank: float, walking: float) -> None:
        """Half the outcomes should fall outside the 50 % region, and a tenth outside the 90 %."""
        site, kinds = self._site, np.array([1 - walking, walking])
        gains = GAIN + FIRST_GAIN / (1 + site.audits / SETTLING)
        miss = (rank > 0.5) - 0.5 + TAIL_WEIGHT * ((rank > 0.9) - 0.1)
        site.widening[:] = (site.widening + kinds * gains * miss).clip(NARROWEST, WIDEST)
        site.audits += kinds
