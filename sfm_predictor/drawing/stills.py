"""Moments of a run, kept for pictures with what came before and after. Memory stays bounded."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import Forecast, PersonId

TRAIL_TIME = 4.0
FILM_PERIOD = 0.2
FILM_FRAMES = 300
HIGHLIGHTS = 4


@dataclass(eq=False)
class Still:
    time: float  # since the start
    positions: dict[PersonId, Floats]
    trails: dict[PersonId, list[Floats]]
    forecast: Forecast | None
    from_scene: Pose2D | None  # None where the scene could not be placed
    futures: dict[PersonId, list[Floats]] = field(default_factory=dict)

    def interest(self) -> int:
        """Mostly the number of people who have walked a while, and whose future is known."""
        walked = [one for one, trail in self.trails.items() if norm(trail[-1] - trail[0]) > 1]
        return len(self.positions) + sum(20 + len(self.futures.get(one, ())) for one in walked)


class Album:
    """Keeps the busiest moments and, if asked, a film of the first minute with people in it."""

    def __init__(self, film: bool) -> None:
        self.film: list[Still] = []
        self.low, self.high = np.full(2, np.inf), np.full(2, -np.inf)
        self._film_frames = FILM_FRAMES if film else 0
        self._best: list[Still] = []
        self._open: deque[Still] = deque()
        self._recent: deque[tuple[float, dict[PersonId, Floats]]] = deque()
        self._last_stamp, self._time, self._due = math.nan, 0.0, 0.0

    def see(self, stamp: float, ids: Sequence[PersonId], positions: Floats) -> None:
        step = stamp - self._last_stamp
        if step < -1:  # the recording looped
            self._recent.clear()
            self._close(math.inf)
        if not -1 <= step < 0:
            self._time += step if step > 0 else 0
            self._last_stamp = stamp
        seen = dict(zip(ids, positions, strict=True))
        if seen:
            self.low = np.minimum(self.low, positions.min(axis=0))
            self.high = np.maximum(self.high, positions.max(axis=0))
        self._recent.append((self._time, seen))
        while self._recent[0][0] < self._time - TRAIL_TIME:
            self._recent.popleft()
        self._close(self._time)
        for still in self._open:
            for person in still.positions.keys() & seen.keys():
                still.futures.setdefault(person, []).append(seen[person])

    def snap(self, forecast: Forecast | None, from_scene: Pose2D | None) -> None:
        if self._time < self._due:
            return
        positions = self._recent[-1][1]
        if forecast is not None:
            positions = dict(zip(forecast.ids, forecast.positions, strict=True))
        if not positions:
            return
        self._due = self._time + 0.9 * FILM_PERIOD
        trails = {
            person: [seen[person] for _, seen in self._recent if person in seen] or [at]
            for person, at in positions.items()
        }
        still = Still(self._time, positions, trails, forecast, from_scene)
        self._open.append(still)
        if len(self.film) < self._film_frames:
            self.film.append(still)

    def highlights(self) -> list[Still]:
        self._close(math.inf)
        return sorted(self._best[:HIGHLIGHTS], key=lambda still: still.time)

    def _close(self, now: float) -> None:
        """Judge the stills whose horizon has passed. Highlights stay some seconds apart."""
        while self._open:
            still = self._open[0]
            if now <= still.time + (still.forecast.times[-1] + 0.01 if still.forecast else 0):
                return
            self._open.popleft()
            rivals = [one for one in self._best if abs(one.time - still.time) < 3]
            if all(one.interest() < still.interest() for one in rivals):
                others = [one for one in self._best if one not in rivals]
                self._best = sorted([*others, still], key=Still.interest, reverse=True)
                del self._best[2 * HIGHLIGHTS :]
