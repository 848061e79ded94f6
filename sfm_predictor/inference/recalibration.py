"""Ranks past forecasts against what happened, and scales the uncertainty of later ones to match.

No fixed uncertainty suits both a queue and a concourse, or both a camera and a laser.
"""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs
from sfm_predictor.base.mixtures import rank_in_mixture
from sfm_predictor.base.parallel import taken
from sfm_predictor.base.vectors import as_points
from sfm_predictor.inference.records import REFERENCE, SOON, Context, Modes
from sfm_predictor.inference.uncertainty import covariances_at
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.site import Site
from sfm_predictor.tracking.history import TIME, length_of, position_at
from sfm_predictor.tracking.tracks import Tracks, rows_in

# Every PERIOD seconds, a few people's forecasts are kept. A track younger than LEAST_AGE seconds
# has an uncertainty of its own kind, and is left out.
PERIOD, LEAST_AGE, MOST_PEOPLE = 1.1, 1.5, 8
# m/s from which the walkers' scale applies alone. Those who stand have their own.
WALKING_SPEED = 0.5
# Until a track has moved, and so is no furniture, this many of its outcomes wait.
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
    walking: Floats
    means: Floats
    weights: Floats
    covariances: Floats


class Recalibration:
    def __init__(self, site: Site) -> None:
        self._site = site
        site.log_scale[:] = site.log_scale.clip(NARROWEST, WIDEST)
        self._pending: list[_Pending] = []
        self._last = -math.inf
        self._turn = 0
        self._waiting: dict[int, list[tuple[int, float, float]]] = {}
        # The first second depends on the tracker more than on the place, so it is not remembered.
        self._soon, self._soon_outcomes = np.zeros(2), np.zeros(2)

    def log_scales(self, people: Structs) -> Floats:
        still, walking = np.array([self._soon, self._site.log_scale]).T
        return still + _walking(people)[:, None] * (walking - still)

    def is_due(self, stamp: float, tracks: Tracks) -> bool:
        if stamp < self._last:
            self._pending.clear()
        elif stamp < self._last + PERIOD:
            return False
        return bool((tracks.states["first_seen"] < stamp - LEAST_AGE).any())

    def note_forecasts(self, stamp: float, serials: Ints, context: Context, modes: Modes) -> None:
        """Keep some of the forecasts made at `stamp`, a different few each time."""
        self._last, self._turn = stamp, self._turn + 1
        rows = np.flatnonzero(context.people["age"] > LEAST_AGE)
        rows, knots = np.roll(rows, -MOST_PEOPLE * self._turn)[:MOST_PEOPLE], [SOON, REFERENCE]
        modes, people = taken(modes, rows), context.people[rows]
        covariances = covariances_at(KNOTS[knots], people, context.log_scales[rows], modes)
        self._pending += [
            _Pending(
                stamp + KNOTS[knot],
                knot,
                serials[rows],
                _walking(people),
                as_points(modes.starts + modes.plans[:, :, knot]),
                modes.weights,
                np.ascontiguousarray(covariances[:, :, column, [0, 0, 1], [0, 1, 1]]),
            )
            for column, knot in enumerate(knots)
        ]

    def check_outcomes(self, stamp: float, tracks: Tracks, moved: Bools) -> None:
        """Furniture is easy to forecast, and says nothing of people."""
        due = [one for one in self._pending if one.due <= stamp + 1e-3]
        self._pending = [one for one in self._pending if one.due > stamp + 1e-3]
        for one in due:
            rows = rows_in(tracks.serials, one.serials)
            for n in np.flatnonzero(rows >= 0).tolist():
                serial, history = int(one.serials[n]), tracks.histories[rows[n]]
                if history[0, TIME] >= one.due - 1e-3:
                    true = position_at(history, length_of(history), one.due)
                    x, y = true.real, true.imag
                    rank = rank_in_mixture(x, y, one.means[n], one.weights[n], one.covariances[n])
                    outcome = one.knot, rank, float(one.walking[n])
                    self._waiting.setdefault(serial, []).append(outcome)
        waiting, self._waiting = self._waiting, {}
        rows = rows_in(tracks.serials, np.array([*waiting], int))
        for (serial, outcomes), row in zip(waiting.items(), rows.tolist(), strict=True):
            if row >= 0 and moved[row]:
                for outcome in outcomes:
                    self._adjust(*outcome)
            elif row >= 0:
                self._waiting[serial] = outcomes[-MOST_WAITING:]

    def _adjust(self, knot: int, rank: float, walking: float) -> None:
        """Half the outcomes should fall outside the 50 % region, and a tenth outside the 90 %."""
        log_scale, outcomes = self._site.log_scale, self._site.outcomes
        if knot == SOON:
            log_scale, outcomes = self._soon, self._soon_outcomes
        miss = (rank > 0.5) - 0.5 + TAIL_WEIGHT * ((rank > 0.9) - 0.1)
        for kind, share in enumerate((1 - walking, walking)):
            step = share * miss * (GAIN + FIRST_GAIN / (1 + outcomes[kind] / SETTLING))
            log_scale[kind] = min(max(log_scale[kind] + step, NARROWEST), WIDEST)
            outcomes[kind] += share


def _walking(people: Structs) -> Floats:
    return np.minimum(people["speed"] / WALKING_SPEED, 1.0)
