"""Keeps a few forecasts, and ranks what each person then did within theirs."""

import math
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.inference.evidence import LEAST_MOVE
from sfm_predictor.tracking.history import TIME, length_of, position_at
from sfm_predictor.tracking.tracks import Tracks

# Every KEEPING_PERIOD seconds, this many people's forecasts are kept.
KEEPING_PERIOD, MOST_KEPT = 1.0, 8


class Claim(NamedTuple):
    """One person's forecast. The mixture is that at the last of the stamps."""

    serial: int
    stamps: Floats
    means: Floats
    weights: Floats
    covariances: Floats
    note: Any  # for whoever keeps it


class Outcome(NamedTuple):
    claim: Claim
    places: Vectors  # where they were at its stamps
    rank: float  # the probability of the smallest region that holds the last


class PastForecasts:
    def __init__(self) -> None:
        self._claims, self._last, self._turn = list[Claim](), -math.inf, 0
        self._waiting = deque[Outcome](maxlen=40 * MOST_KEPT)

    def is_due(self, stamp: float) -> bool:
        return not 0 <= stamp - self._last < KEEPING_PERIOD - 1e-3

    def choose(self, stamp: float, rows: Ints) -> Ints:
        """Those of the rows whose turn it is."""
        self._last, self._turn = stamp, self._turn + MOST_KEPT
        return np.roll(rows, -self._turn)[:MOST_KEPT]

    def keep(self, claim: Claim) -> None:
        """It keeps copies, since views would keep a whole forecast alive."""
        serial, stamps, means, weights, covariances, note = claim
        spreads = covariances.reshape(-1, 4).take([0, 1, 3], 1)
        self._claims.append(Claim(serial, stamps, means.copy(), weights.copy(), spreads, note))

    def outcomes(self, tracks: Tracks, ranges: Floats) -> list[Outcome]:
        """Each waits until its track has moved: furniture is easy, and says nothing of people."""
        rows = {serial: row for row, serial in enumerate(tracks.serials.tolist())}
        claims, self._claims, newest = self._claims, [], tracks.histories[:, 0, TIME].tolist()
        for claim in (one for one in claims if one.serial in rows):
            history = tracks.histories[rows[claim.serial]]
            if newest[rows[claim.serial]] < claim.stamps[-1] - 1e-3:
                self._claims.append(claim)
            elif history[(count := length_of(history)) - 1, TIME] <= claim.stamps[0]:
                places = np.array([position_at(history, count, stamp) for stamp in claim.stamps])
                x, y = places[-1].real, places[-1].imag
                rank = rank_in_mixture(x, y, claim.means, claim.weights, claim.covariances)
                self._waiting.append(Outcome(claim, places, rank))
        moved, waiting = set(tracks.serials[ranges >= LEAST_MOVE].tolist()), [*self._waiting]
        self._waiting.clear()
        self._waiting.extend(one for one in waiting if one.claim.serial not in moved)
        return [one for one in waiting if one.claim.serial in moved]
