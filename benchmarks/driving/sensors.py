"""What the robot perceives: a map, a laser's scans, and a tracker's noisy and broken tracks."""

import itertools

import numpy as np

from benchmarks.driving.crowds import BODY, Crowd, People
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.messages.outgoing.nav2 import encode_grid
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.scene.occupancy import OccupancyMap

SCAN_TYPE = "sensor_msgs/msg/LaserScan"
BEAMS = np.linspace(-np.pi, np.pi, 360, endpoint=False)
# The laser's range, in metres.
FARTHEST = 12.0
# The tracker's range and noise in metres, and the seconds hidden after which it gives a new id.
TRACKED_WITHIN, NOISE, FORGOTTEN_AFTER = 8.0, 0.04, 1.0
# False tracks a second. Each stands for these seconds, these metres from the robot.
FALSE_RATE, FALSE_LIVES, FALSE_RANGES = 0.3, (0.2, 1.5), (1.0, 6.0)
# Two people this many metres apart swap their ids this often a second.
SWAPPED_WITHIN, SWAP_RATE = 0.8, 0.2
MAP_CELL, MAP_MARGIN = 0.05, 4.0


def map_of(crowd: Crowd) -> tuple[OccupancyMap, bytes]:
    ends = np.array([crowd.start, crowd.goal])
    low = np.floor(ends.min(axis=0) - MAP_MARGIN)
    width, height = ((ends.max(axis=0) + MAP_MARGIN - low) / MAP_CELL).astype(int).tolist()
    cells = np.zeros((height, width), np.int8)
    for wall in crowd.walls:
        column, row = np.floor(
            (
                np.linspace(wall[:2], wall[2:], 2 + int(4 * norm(wall[2:] - wall[:2]) / MAP_CELL))
                - low
            )
            / MAP_CELL
        ).T
        inside = (column >= 0) & (column < width) & (row >= 0) & (row < height)
        cells[row[inside].astype(int), column[inside].astype(int)] = 100
    grid = OccupancyMap(cells > 0, MAP_CELL, Pose2D(*low.tolist()))
    return grid, encode_grid(0, "map", grid, cells)


def _ranges(origin: Floats, rays: Floats, people: Floats, walls: Floats) -> Floats:
    """Along each unit ray, to the first person or wall."""
    offsets = people - origin
    along = rays @ offsets.T
    depth = BODY**2 - norm(offsets) ** 2 + along**2
    to_people = np.where((depth > 0) & (along > 0), along - np.sqrt(depth.clip(0)), np.inf)
    (ax, ay), (dx, dy) = (walls[:, :2] - origin).T, (walls[:, 2:] - walls[:, :2]).T
    x, y = rays.T[..., None]
    across = x * dy - y * dx + 1e-12
    distance, share = (ax * dy - ay * dx) / across, (ax * y - ay * x) / across
    to_walls = np.where((distance > 0) & (share >= 0) & (share <= 1), distance, np.inf)
    return np.hstack([to_people, to_walls]).min(axis=1, initial=FARTHEST)


def scan(now: int, robot: Pose2D, people: People, walls: Floats) -> bytes:
    rays = np.column_stack([np.cos(BEAMS + robot.yaw), np.sin(BEAMS + robot.yaw)])
    ranges = _ranges(robot.position, rays, np.reshape([*people.values()], (-1, 2)), walls)
    out = Cdr().header(now, "base_link")
    out.put("f", BEAMS[0], BEAMS[-1], BEAMS[1] - BEAMS[0], 0, 0, 0.05, 2 * FARTHEST)
    return out.rows(ranges, "<f4").put("I", 0).bytes()


class Tracker:
    def __init__(self, seed: int, walls: Floats) -> None:
        self._rng, self._walls = np.random.default_rng(seed), walls
        self._numbers = itertools.count()
        self._ids: dict[int, int] = {}
        self._false: dict[int, tuple[float, Floats]] = {}  # when each ends, and where it is
        self._time = 0.0
        self.last_seen: dict[int, float] = {}

    def see(self, now: float, robot: Floats, people: People) -> People:
        """By the tracker's ids: those in range whose centre nobody and nothing hides."""
        places = np.reshape([*people.values()], (-1, 2))
        apart = norm(places - robot)
        ranges = _ranges(robot, (places - robot) / (apart[:, None] + 1e-9), places, self._walls)
        visible = (apart < TRACKED_WITHIN) & (ranges > apart - BODY - 0.01)
        elapsed, self._time, seen = now - self._time, now, [*itertools.compress(people, visible)]
        for person in seen:
            if now - self.last_seen.get(person, -np.inf) > FORGOTTEN_AFTER:
                self._ids[person] = next(self._numbers)
            self.last_seen[person] = now
        self._swap(seen, places[visible], elapsed)
        found = {self._ids[person]: people[person] for person in seen}
        found |= self._false_tracks(robot, elapsed)
        return {number: self._rng.normal(at, NOISE) for number, at in found.items()}

    def _swap(self, seen: list[int], places: Floats, elapsed: float) -> None:
        for a, b in np.argwhere(np.triu(norm(places - places[:, None]) < SWAPPED_WITHIN, 1)):
            if self._rng.random() < SWAP_RATE * elapsed:
                self._ids[seen[a]], self._ids[seen[b]] = self._ids[seen[b]], self._ids[seen[a]]

    def _false_tracks(self, robot: Floats, elapsed: float) -> People:
        rng, now = self._rng, self._time
        if rng.random() < FALSE_RATE * elapsed:
            offset = Pose2D(yaw=rng.uniform(0, 2 * np.pi)).rotate(
                np.array([rng.uniform(*FALSE_RANGES), 0])
            )
            self._false[next(self._numbers)] = now + rng.uniform(*FALSE_LIVES), robot + offset
        self._false = {number: one for number, one in self._false.items() if one[0] > now}
        return {number: at for number, (_, at) in self._false.items()}
