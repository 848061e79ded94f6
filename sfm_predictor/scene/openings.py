"""Opens the scene's walls where the site memory shows that people walk through them."""

import math
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.vectors import as_points, length, scaled
from sfm_predictor.scene.memory import DEPTH, KNOTS, Records, X, Y
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site
from sfm_predictor.scene.walls import FAR, Walls, clearances, free_length, room_at

# Metres. A walk goes through a wall only if it still does when it is this far out of place.
LOCALISATION_ERROR = 0.4
# Walks are judged in straight legs of about this length, which may be off by the second.
LEG_LENGTH, CROOKEDNESS = 2.0, 0.3
# A wall opens where this many different walkers went through it within these metres.
LEAST_WALKERS, DOOR_WIDTH = 3, 1.0
# Metres: the wall goes within this radius of each crossing, which is located to the second.
OPENING, PRECISION = 0.4, 0.1
# A review takes effect after these seconds, and one more for this many cells of walls and routes.
REVIEW_TIME, CELLS_A_SECOND = 2.0, 1_000_000


class Openings:
    """One predictor's view of a scene, which is itself never changed.

    Another thread builds the opened scene. It takes effect at a set time on the memory's clock,
    so that a live node need not wait for it, and the same input still gives the same forecast.
    """

    def __init__(self, site: Site) -> None:
        self.opened: Scene | None = None
        self._site, self._due = site, -np.inf
        self._reviewed: Scene | None = None
        self._job: Future[Scene | None] | None = None

    def review(self, scene: Scene) -> None:
        site, walls = self._site, scene.wall_grid
        if site.origin is None or not len(walls.pieces):
            self.opened = self._job = None
            return
        if site.clock < self._due:
            return
        job, self._job = self._job, None
        self.opened = job.result() if job else None
        goals = scene.destinations if len(scene.destinations) else site.destinations()[0]
        cells = walls.nearest.size + len(goals) * scene.route_finder.cells
        self._due = site.clock + REVIEW_TIME + cells / CELLS_A_SECOND
        legs = np.empty((len(site.records.table), 2), complex)
        walkers = np.empty(len(legs), int)
        if count := _find_crossings(site.records, complex(*site.origin), walls, legs, walkers):
            earlier = self.opened if scene is self._reviewed else None
            worker = ThreadPoolExecutor(1)
            crossings = as_points(legs[:count]), walkers[:count]
            self._job = worker.submit(_opened, scene, earlier, goals, crossings)
            worker.shutdown(wait=False)
        self._reviewed = scene


def _opened(
    scene: Scene, earlier: Scene | None, goals: Floats, crossings: tuple[Floats, Ints]
) -> Scene | None:
    """The scene less its doors, or None if it has none. `earlier` serves while it has them all."""
    legs, walkers = crossings
    points = np.linspace(legs[:, 0], legs[:, 1], 50, axis=1).reshape(-1, 2)
    passes = np.column_stack([np.rint(points / PRECISION), walkers.repeat(50)])
    passes = np.unique(passes[clearances(scene.wall_grid, points) < PRECISION / 2], axis=0)
    points, walkers = PRECISION * passes[:, :2], passes[:, 2]
    spots = np.unique(points, axis=0)
    nearby = cKDTree(points).query_ball_point(spots, DOOR_WIDTH)
    doors = spots[[len(set(walkers[rows])) >= LEAST_WALKERS for rows in nearby]]
    if not len(doors):
        return None
    if earlier and clearances(earlier.wall_grid, doors).min() >= OPENING / 2:
        return earlier
    walls = [part for wall in scene.walls for part in _parts_clear_of(wall, doors)]
    opened = scene.with_map(scene.map and scene.map.cleared_near(doors, OPENING), walls)
    opened.route_finder.to(goals)
    return opened


def _parts_clear_of(wall: Floats, points: Floats) -> list[Floats]:
    """What is left of a segment, once it is opened at those of the points that lie on it."""
    start, size = wall[:2], math.dist(wall[:2], wall[2:])
    frame = Pose2D(start[0], start[1], math.atan2(*(wall[2:] - start)[::-1]))
    along, aside = frame.inverse().apply(points).T
    gaps = np.sort(along[np.abs(aside) < OPENING / 2])
    firsts, lasts = np.r_[0, gaps + OPENING].clip(0), np.r_[gaps - OPENING, size].clip(max=size)
    parts = zip(firsts, lasts, strict=True)
    return [frame.apply(np.array([[a, 0], [b, 0]])).ravel() for a, b in parts if a <= b]


@kernel
def _find_crossings(
    records: Records, origin: complex, walls: Walls, legs: Floats, walkers: Ints
) -> int:
    """Lists the legs that go right through a wall, and their walkers. Gives how many there are."""
    count = 0
    for file in range(len(records.added)):
        for place in range(min(records.added[file], DEPTH)):
            record = records.table[file * DEPTH + place]
            start = origin + complex(record["state"][X], record["state"][Y])
            if room_at(walls, start.real, start.imag) > LEG_LENGTH - LOCALISATION_ERROR:
                continue  # a later record of this walk is nearer to any wall that it crosses
            future = record["future"]
            for knot in range(1, record["known"]):
                leg = complex(future[knot, 0], future[knot, 1])
                through = length(leg) > 2 * LOCALISATION_ERROR
                for k in range(knot):  # a swap of ids is a jump, and so is crooked
                    off = complex(future[k, 0], future[k, 1]) - scaled(leg, KNOTS[k] / KNOTS[knot])
                    through = through and length(off) < CROOKEDNESS
                error = scaled(leg, LOCALISATION_ERROR / max(length(leg), 1e-9))
                # The leg is shortened at both ends, and tried to its left and right as well.
                for side in (0j, 1j, -1j):
                    a, b = start + error * (side + 1), start + leg + error * (side - 1)
                    if through:
                        through = free_length(walls, a.real, a.imag, b.real, b.imag, 0.03) < FAR
                if through:
                    legs[count, 0], legs[count, 1] = start + error, start + leg - error
                    walkers[count] = record["walker"]
                    count += 1
                if through or length(leg) > LEG_LENGTH:
                    break
    return count
