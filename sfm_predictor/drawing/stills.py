"""Moments of a run, kept for pictures with what came before and after. Memory stays bounded."""

import math
import random
from collections import deque
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.forecast import HIDDEN_TIME, Forecast, PersonId
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.recordings.span import Span
from sfm_predictor.scene.scene import Scene
from sfm_predictor.tracking.updates import LONGEST_WAIT

TRAIL_TIME = 4.0
FILM_PERIOD = 0.2
FILM_FRAMES = 300
# Whole tracks are drawn over this many scans. A moment has those of its last seconds.
MOST_SCANS, SCAN_TIME = 400, 0.5


class Backdrop(NamedTuple):
    """A scene, placed under the people."""

    scene: Scene
    pose: Pose2D  # takes its points to the people's frame


@dataclass(eq=False)
class Still:
    """All that is drawn of one moment."""

    time: float  # since the first frame
    positions: dict[PersonId, Floats]
    trails: dict[PersonId, list[Floats]]
    forecast: Forecast | None = None
    backdrop: Backdrop | None = None
    robot: Pose2D | None = None
    robots_trail: list[Floats] = field(default_factory=list)
    futures: dict[PersonId, list[Floats]] = field(default_factory=dict)
    hidden: Set[PersonId] = frozenset()
    names: Mapping[PersonId, PersonId] = field(default_factory=dict)  # where not their ids
    focus: PersonId | None = None  # the only one whose forecast is drawn
    scans: Sequence[Vectors] = ()  # the returns of each laser
    lasers: Sequence[complex] = ()

    def interest(self) -> int:
        """Mostly the number of people who have walked a while, and whose future is known."""
        walked = [one for one, trail in self.trails.items() if norm(trail[-1] - trail[0]) > 1]
        futures = sum(20 + len(self.futures.get(one, ())) for one in walked)
        return len(self.positions) - len(self.hidden) + futures


class _Sighting(NamedTuple):
    time: float
    people: dict[PersonId, Floats]
    robot: Pose2D | None


class Album:
    """Keeps the span's moments, or else its busiest, and perhaps a film of its first minute."""

    def __init__(self, span: Span, film: bool, tracks: bool = False) -> None:
        """With `tracks`, a span that has no moments is shown by its whole tracks."""
        self.trails = Trails() if tracks and not span.moments else None
        self.film: list[Still] = []
        self.backdrop: Backdrop | None = None  # one for the film or tracks, as a map may be large
        self.film_is_cut = False
        self._span, self._filming = span, film
        self._kept: list[Still] = []
        self._open: deque[Still] = deque()
        self._recent: deque[_Sighting] = deque()
        self._scans: dict[str, tuple[float, Vectors, complex]] = {}
        self._due = 0.0

    def see(self, ids: Sequence[PersonId], positions: Floats, robot: Pose2D | None = None) -> None:
        """Takes every frame, once the span has been advanced to it."""
        time, seen = self._span.time, dict(zip(ids, positions, strict=True))
        if self._span.restarted:
            self._recent.clear()
        self._close(math.inf if self._span.restarted else time)
        self._recent.append(_Sighting(time, seen, robot))
        while self._recent[0].time < time - TRAIL_TIME:
            self._recent.popleft()
        if self.trails and self._span.within:
            self.trails.see(self._span, self._recent[-1])
        for still in self._open:
            for person in still.positions.keys() & seen.keys():
                still.futures.setdefault(person, [still.positions[person]]).append(seen[person])

    def see_scan(self, frame: Frame) -> None:
        if (returns := frame.returns) is not None:
            self._scans[frame.seen_from] = self._span.time, returns, frame.observation.origin
            if self.trails and self._span.within:
                self.trails.see_scan(returns)

    def wants_one(self) -> bool:
        span = self._span
        sampling = self._filming or (bool(self._scans) if self.trails else not span.moments)
        return span.at_moment or (sampling and span.within and span.time >= self._due)

    def snap(self, forecast: Forecast | None, backdrop: Backdrop | None) -> None:
        time, positions, robot = self._recent[-1]
        if forecast is not None:
            positions = dict(zip(forecast.ids, forecast.positions, strict=True))
        trails = {
            person: [one.people[person] for one in self._recent if person in one.people] or [at]
            for person, at in positions.items()
        }
        driven = [one.robot.position for one in self._recent if one.robot]
        still = Still(time, positions, trails, forecast, backdrop, robot, driven)
        lately = (one.people for one in self._recent if time - one.time <= HIDDEN_TIME)
        still.hidden = set(positions).difference(*lately)
        if fresh := [one for one in self._scans.values() if time - one[0] <= SCAN_TIME]:
            _, still.scans, still.lasers = zip(*fresh, strict=True)
        self._open.append(still)
        if self._span.at_moment:
            self._kept.append(still)
        if self._span.within and time >= self._due:
            self._due = time + 0.9 * FILM_PERIOD
            self.film_is_cut = len(self.film) == FILM_FRAMES
            if self._filming and not self.film_is_cut and (self.film or positions or still.scans):
                self.film.append(replace(still, backdrop=None))
                self.backdrop = backdrop

    def highlights(self) -> list[Still]:
        self._close(math.inf)
        return self._kept

    def _close(self, now: float) -> None:
        """Judge the stills whose horizon has passed."""
        while self._open:
            still = self._open[0]
            if now <= still.time + (still.forecast.times[-1] + 0.01 if still.forecast else 0):
                return
            self._open.popleft()
            if not self._span.moments:
                self._kept = [max([*self._kept, still], key=Still.interest)]


class Trails:
    """Whole tracks over a span, how many people there were, and a sample of the scans."""

    def __init__(self) -> None:
        self.tracks: list[tuple[PersonId, list[Floats]]] = []
        self.counts: list[tuple[float, int]] = []
        self.robot: Pose2D | None = None
        self.robots_trail: list[Floats] = []
        self.scans: list[Vectors] = []
        self._scans_seen, self._random = 0, random.Random(0)
        self._open: dict[PersonId, tuple[float, list[Floats]]] = {}

    def see(self, span: Span, sighting: _Sighting) -> None:
        _, people, robot = sighting
        if span.restarted:
            self._open.clear()
        for person, at in people.items():
            last, track = self._open.get(person, (-math.inf, []))
            if span.time - last > LONGEST_WAIT:  # the id has gone to somebody else
                self.tracks.append((person, track := []))
            track.append(at)
            self._open[person] = span.time, track
        if [count for _, count in self.counts[-2:]] == [len(people)] * 2:
            self.counts.pop()
        self.counts.append((span.time, len(people)))
        if robot is not None and robot != self.robot:
            self.robot = robot
            self.robots_trail.append(robot.position)

    def see_scan(self, returns: Vectors) -> None:
        """Keeps a reservoir sample, since every n-th scan might always be the same laser's."""
        seen, self._scans_seen = self._scans_seen, self._scans_seen + 1
        if (slot := seen if seen < MOST_SCANS else self._random.randint(0, seen)) < MOST_SCANS:
            self.scans[slot : slot + 1] = [returns]
