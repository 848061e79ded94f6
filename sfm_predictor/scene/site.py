"""All that is learned about a place: the records of walks, and the destinations among them."""

import copy
import math
from collections.abc import Callable

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Structs
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.scene import memory
from sfm_predictor.scene.floor_plan import FloorPlan
from sfm_predictor.scene.memory import EARLIER, MEAN, PLACE, RECORD, VELOCITY, Records

# A place is a spot where walks have ended. These are its columns.
PLACE_COLUMNS = 7
SPOT, VISITS, PASSERS, LAST_PASSER, SHOWN = slice(0, 2), 2, 3, 4, slice(5, 7)
PLACES, MOST_LEARNED = 64, 12
# Metres: endings this near a place are at it, and places this near each other are one destination.
PLACE_RADIUS, MERGING = 1.2, 2.0
# A destination needs this many visits, this share of the busiest one's, and this many for each
# person who came within PASSING_RADIUS metres and walked on.
LEAST_VISITS, VISIT_SHARE, VISITS_PER_PASSER = 2.5, 0.05, 0.6
PASSING_RADIUS = 0.8
# Where a walk begins counts as this much of a visit.
ENTRANCE_WEIGHT = 0.7
# A place is the mean of about this many of the latest endings, so that it can still move.
AVERAGED = 30
REVIEW_TURNS = 8
# Each ending, anywhere, fades the visits of every place by this much.
VISITS_KEPT = 0.999
# A destination is published where it was first put until it has drifted this far, since each move
# costs a new field of routes.
DRIFT = 0.4
# A record's two velocities tell where the person was over these seconds before it.
RECENT_TIME, EARLIER_TIME = 0.8, 2.0
# A floor is known by its newest map, unless that shows less than this share of the one before.
AS_COMPLETE = 0.8


class Site:
    """The site memory of one floor. Its size is fixed, however long it runs."""

    def __init__(self, frame: str, name: str = "") -> None:
        self.frame, self.name = frame, name
        self.number = 0  # in its building, which labels it if it has no name; 0 until it has one
        self.plan: FloorPlan | None = None  # of its map, if it has one
        self.scene = ""  # the fingerprint of the scene that describes it, if one does
        self.held: Records | Structs = np.zeros(0, RECORD)  # a plain listing, until it is searched
        self.places = np.zeros((PLACES, PLACE_COLUMNS))
        self.origin: Floats | None = None  # near the people, so that float32 is exact enough
        self.clock = 0.0  # seconds of watching
        self.walkers = 0
        # For the standing and the walking: the logarithm of the factor that makes the forecasts'
        # uncertainty true here, and how many outcomes that rests on.
        self.log_scale, self.outcomes = np.zeros(2), np.zeros(2)
        self._reviewed = 0
        self._destinations: tuple[Floats, tuple[str, ...], Floats] | None = None

    @property
    def records(self) -> Records:
        if not isinstance(self.held, Records):
            self.held = Records.of(self.held)
        return self.held

    def listing(self) -> Structs:
        """Every record, to be read only."""
        held = self.held
        return held.table.take(held.in_use()) if isinstance(held, Records) else held

    def with_records(self, listing: Structs) -> "Site":
        """A copy of the site that holds only those. It shares the plan, which never changes."""
        return copy.deepcopy(self, {id(self.held): listing, id(self.plan): self.plan})

    def note_ending(self, point: Floats, weight: float = 1.0) -> None:
        """Somebody stopped or left here. `point` is from the origin."""
        places = self.places
        places[:, [VISITS, PASSERS]] *= VISITS_KEPT
        index, is_there = self._place_for(point)
        if not is_there:
            places[index] = *point, 0, 0, -1, *point
        place = places[index]
        place[VISITS] += weight
        place[SPOT] += weight * (point - place[SPOT]) / min(place[VISITS], AVERAGED)
        if norm(place[SPOT] - place[SHOWN]) > DRIFT:
            place[SHOWN] = place[SPOT]
        self._count_passers(index)
        self._destinations = None

    def take_plan(self, plan: FloorPlan | None) -> None:
        if plan and (not self.plan or plan.known_area > AS_COMPLETE * self.plan.known_area):
            self.plan = plan

    def take_places(self, others: Floats, shift: Floats) -> None:
        """Adopts another memory's places that have more visits, since those outlast its records."""
        for other in others[others[:, VISITS] > 0]:
            index, _ = self._place_for(other[SPOT] + shift)
            if other[VISITS] > self.places[index, VISITS]:
                counts = other[VISITS], other[PASSERS], self.walkers - 1
                self.places[index] = *(other[SPOT] + shift), *counts, *(other[SHOWN] + shift)
        self._destinations = None

    def forget(self, low: Floats, high: Floats) -> None:
        """Erases all within the box, and that anyone came from it or went on into it."""
        if (origin := self.origin) is None:
            return

        def inside(points: Floats) -> Bools:
            return np.asarray(((low <= points + origin) & (points + origin <= high)).all(axis=-1))

        kept = self.listing()
        kept = kept[~inside(kept["state"][:, PLACE])]
        states = kept["state"]
        reached = inside(states[:, None, PLACE] + kept["future"]).cumsum(axis=1) > 0
        kept["known"] = np.minimum(kept["known"], (~reached).sum(axis=1))
        kept["ended"][inside(kept["ending"])] = 0
        # What is not known may still hold the values of the record that was there before.
        kept["future"][np.arange(len(memory.KNOTS)) >= kept["known"][:, None]] = 0
        kept["ending"][kept["ended"] == 0] = 0
        # Those who came from it are made to look as if they had just been seen.
        recent = states[:, PLACE] - RECENT_TIME * states[:, VELOCITY]
        came = inside(recent - EARLIER_TIME * states[:, EARLIER])
        came |= inside(states[:, PLACE] - memory.ORIGIN_TIME * states[:, MEAN])
        states[came, EARLIER] = states[came, VELOCITY]
        states[came, MEAN] = kept["entered"][came] = 0
        self.places[inside(self.places[:, SPOT]) | inside(self.places[:, SHOWN])] = 0
        self.keep_only(kept, inside)

    def keep_only(self, kept: Structs, erased: Callable[[Floats], Bools] | None = None) -> None:
        """The origin is where the first person was seen, so it moves to something that is kept."""
        visited = self.places[:, VISITS] > 0
        points = np.vstack([kept["state"][:, PLACE], self.places[visited, SPOT]])
        if self.origin is None or not len(points):
            self.origin = None
        else:
            shifts = memory.CELL * np.round(points / memory.CELL)  # or a full file would overflow
            shift = shifts[erased(shifts).argmin() if erased else 0]
            self.origin = self.origin + shift
            kept["state"][:, PLACE] -= shift
            kept["ending"][kept["ended"] > 0] -= shift
            self.places[visited, SPOT] -= shift
            self.places[visited, SHOWN] -= shift
        self.held, self._destinations = kept, None

    def replace_with(self, other: "Site") -> None:
        """What was learned becomes the other's, which is used up. It stays the same floor."""
        self.held, self.places, self.origin = other.held, other.places, other.origin
        self.clock, self.walkers = other.clock, other.walkers
        self.log_scale, self.outcomes, self._destinations = other.log_scale, other.outcomes, None

    def move(self, pose: Pose2D) -> None:
        """Follow the floor, where the people are. A turn of a few degrees is not worth making."""
        if self.origin is not None:
            visited = self.places[self.places[:, VISITS] > 0, SPOT]
            middle = self.origin + (visited.mean(axis=0) if len(visited) else 0)
            self.origin, self._destinations = self.origin + pose.apply(middle) - middle, None

    def review_places(self) -> None:
        """Counts the passers of a few places, in turn, to keep each frame's work small."""
        self._reviewed = (self._reviewed + 1) % REVIEW_TURNS
        for index in range(self._reviewed, PLACES, REVIEW_TURNS):
            if self.places[index, VISITS] > 0:
                self._count_passers(index)

    def destinations(self) -> tuple[Floats, tuple[str, ...], Floats]:
        """The destinations' positions, names and shares of the visits.

        A spot that most people walk through is no destination, though some vanish there: it is
        where a pillar hides them, or where a moving sensor's range happened to end.
        """
        if self._destinations is None:
            places = self.places
            plausible = np.flatnonzero(places[:, VISITS] > VISITS_PER_PASSER * places[:, PASSERS])
            visits: dict[int, float] = {}
            spots = places[:, SPOT].tolist()
            # A wide doorway shows as several places, and the busiest stands for them all.
            for index in plausible[np.argsort(-places[plausible, VISITS], kind="stable")].tolist():
                near = (one for one in visits if math.dist(spots[one], spots[index]) < MERGING)
                host = next(near, index)
                visits[host] = visits.get(host, 0) + places[index, VISITS]
            enough = max(LEAST_VISITS, VISIT_SHARE * max(visits.values(), default=0))
            busiest = sorted(visits, key=visits.__getitem__, reverse=True)[:MOST_LEARNED]
            chosen = sorted(index for index in busiest if visits[index] > enough)
            shares = np.array([visits[index] for index in chosen])
            positions = places[chosen, SHOWN] + (0 if self.origin is None else self.origin)
            names = tuple(f"place_{index + 1}" for index in chosen)
            self._destinations = positions, names, shares / (shares.sum() or 1)
        return self._destinations

    def _place_for(self, point: Floats) -> tuple[int, bool]:
        """The place at a point, or else the least visited one, and whether it is at the point."""
        visits = self.places[:, VISITS]
        distances = np.where(visits > 0, norm(self.places[:, SPOT] - point), np.inf)
        is_there = distances.min() <= PLACE_RADIUS
        return int((distances if is_there else visits).argmin()), is_there

    def _count_passers(self, index: int) -> None:
        place = self.places[index]
        seen = memory.passers(self.records, place[SPOT], PASSING_RADIUS, MERGING + 1)
        if new := set(seen[seen > place[LAST_PASSER]].tolist()):
            place[PASSERS], place[LAST_PASSER] = place[PASSERS] + len(new), max(new)
            self._destinations = None
