"""Checks past forecasts against what happened, and widens or narrows later ones to match.

No fixed spread suits both a queue and a concourse, or both a camera and a laser.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.base.parallel import taken
from sfm_predictor.inference.infer import Inference
from sfm_predictor.inference.modes import walking_share
from sfm_predictor.inference.spread import NEAR, Widening, covariances_of
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.site import Site
from sfm_predictor.tracking.history import TIME, WEIGHT, length_of, position_at
from sfm_predictor.tracking.motion import Motion
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Every PERIOD seconds, a few people's forecasts are kept. A track younger than LEAST_AGE seconds
# has a spread of its own kind, and is left out.
PERIOD, LEAST_AGE, MOST_PEOPLE = 1.1, 1.5, 8
# m/s, kept up through a track's strides, that show it to be a person.
WALKED_SPEED = 0.25
# Until then, this many of its outcomes are kept.
MOST_WAITING = 40
# How much more the 90 % region counts than the 50 %, since it is missed so seldom.
TAIL_WEIGHT = 3
# Steps are large at first, and settle to this.
GAIN, FIRST_GAIN, SETTLING = 0.01, 0.07, 60.0
NARROWEST, WIDEST = math.log(0.2), math.log(8)


class _Pending(NamedTuple):
    due: float
    knot: int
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
        self._pending: list[_Pending] = []
        self._last = -math.inf
        self._turn = 0
        self._walkers: set[int] = set()
        self._unproven: dict[int, list[tuple[int, float, float]]] = {}
        # The first second depends on the tracker more than on the place, so it is not remembered.
        self._near, self._near_audits = np.zeros(2), np.zeros(2)

    def widening(self, speed: Floats) -> Widening:
        walking = walking_share(speed)
        near, far = (
            one[0] + walking * (one[1] - one[0]) for one in (self._near, self._site.widening)
        )
        return Widening(near, far.clip(NARROWEST, WIDEST))

    def is_due(self, stamp: float, tracks: Tracks) -> bool:
        if stamp < self._last:
            self._pending.clear()
        elif stamp < self._last + PERIOD or not len(tracks.serials):
            return False
        seen = tracks.histories[..., WEIGHT] > 0
        return bool((seen & (tracks.histories[..., TIME] < stamp - LEAST_AGE)).any())

    def note_forecasts(
        self, stamp: float, serials: Ints, motion: Motion, inference: Inference
    ) -> None:
        """Keep some of the forecasts made at `stamp`, a different few each time."""
        self._last, self._turn = stamp, self._turn + 1
        self._note_walkers(serials, motion)
        rows = np.roll(np.flatnonzero(motion.age > LEAST_AGE), -MOST_PEOPLE * self._turn)
        rows = rows[:MOST_PEOPLE]
        modes, motion, knots = taken(inference.modes, rows), taken(motion, rows), [NEAR, REFERENCE]
        ahead, walking = np.tile([1.0, 0.0], (len(rows), 1)), walking_share(motion.speed)
        spread = covariances_of(modes, motion, ahead, KNOTS[knots], self.widening(motion.speed))
        self._pending += [
            _Pending(
                stamp + KNOTS[knot],
                knot,
                serials[rows],
                motion.positions,
                motion.heading,
                walking,
                modes.plans[:, :, knot],
                modes.weights,
                np.ascontiguousarray(spread[:, :, column, [0, 0, 1], [0, 1, 1]]),
            )
            for column, knot in enumerate(knots)
        ]

    def _note_walkers(self, serials: Ints, motion: Motion) -> None:
        """Furniture is easy to forecast, and says nothing of people. So the outcomes of a track
        wait until it has been seen to walk.
        """
        walks = (norm(motion.strides.mean(axis=1)) > WALKED_SPEED) & (motion.age > LEAST_AGE)
        before, self._unproven = self._unproven, {}
        self._walkers = self._walkers.intersection(serials.tolist()) | set(serials[walks].tolist())
        for serial in serials.tolist():
            if serial in self._walkers:
                for outcome in before.get(serial, ()):
                    self._adjust(*outcome)
            else:
                self._unproven[serial] = before.get(serial, [])[-MOST_WAITING:]

    def check_outcomes(self, stamp: float, tracks: Tracks) -> None:
        due = [one for one in self._pending if one.due <= stamp + 1e-3]
        self._pending = [one for one in self._pending if one.due > stamp + 1e-3]
        for pending in due:
            rows = rows_in(tracks.serials, pending.serials)
            for n in np.flatnonzero(rows >= 0).tolist():
                serial, history = int(pending.serials[n]), tracks.histories[rows[n]]
                if history[0, TIME] >= pending.due - 1e-3:
                    place = np.array(position_at(history, length_of(history), pending.due))
                    outcome = pending.knot, pending.rank_of(n, place), float(pending.walking[n])
                    if serial in self._walkers:
                        self._adjust(*outcome)
                    elif serial in self._unproven:
                        self._unproven[serial].append(outcome)

    def _adjust(self, knot: int, rank: float, walking: float) -> None:
        """Half the outcomes should fall outside the 50 % region, and a tenth outside the 90 %."""
        widening, audits = self._site.widening, self._site.audits
        if knot == NEAR:
            widening, audits = self._near, self._near_audits
        miss = (rank > 0.5) - 0.5 + TAIL_WEIGHT * ((rank > 0.9) - 0.1)
        for kind, share in enumerate((1 - walking, walking)):
            step = share * miss * (GAIN + FIRST_GAIN / (1 + audits[kind] / SETTLING))
            widening[kind] = min(max(widening[kind] + step, NARROWEST), WIDEST)
            audits[kind] += share
