"""What the robot perceives: a map, a laser's scans, and a tracker's noisy and broken tracks."""

import itertools

import numpy as np

from benchmarks.driving.crowds import Crowd, People
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.messages.outgoing.mask_area import GridShape
from sfm_predictor.messages.outgoing.nav2 import encode_grid
from sfm_predictor.messages.wire.cdr import Cdr

SCAN_TYPE = "sensor_msgs/msg/LaserScan"
BEAMS = np.linspace(-np.pi, np.pi, 360, endpoint=False)
# Metres: the laser's range, and the radius of a person as it sees them.
FARTHEST, BODY = 12.0, 0.2
# The tracker's range and noise in metres, and the seconds hidden after which it gives a new id.
TRACKED_WITHIN, NOISE, FORGOTTEN_AFTER = 8.0, 0.04, 1.0
MAP_CELL, MAP_MARGIN = 0.05, 4.0


def map_of(crowd: Crowd) -> tuple[GridShape, bytes]:
    ends = np.array([crowd.start, crowd.goal])
    low = np.floor(ends.min(axis=0) - MAP_MARGIN)
    width, height = ((ends.max(axis=0) + MAP_MARGIN - low) / MAP_CELL).astype(int).tolist()
    shape = GridShape("map", *low.tolist(), MAP_CELL, width, height)  # type: ignore[call-arg]
    cells = np.zeros((height, width), np.int8)
    for wall in crowd.walls:
        column, row = np.floor((np.linspace(wall[:2], wall[2:], 2000) - low) / MAP_CELL).T
        inside = (column >= 0) & (column < width) & (row >= 0) & (row < height)
        cells[row[inside].astype(int), column[inside].astype(int)] = 100
    return shape, encode_grid(0, shape, cells)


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
        self.first_seen: dict[int, float] = {}
        self.last_seen: dict[int, float] = {}

    def see(self, now: float, robot: Floats, people: People) -> People:
        """By the tracker's ids: those in range whose centre nobody and nothing hides."""
        places = np.reshape([*people.values()], (-1, 2))
        apart = norm(places - robot)
        ranges = _ranges(robot, (places - robot) / (apart[:, None] + 1e-9), places, self._walls)
        visible = (apart < TRACKED_WITHIN) & (ranges > apart - BODY - 0.01)
        seen = {}
        for person in itertools.compress(people, visible):
            if now - self.last_seen.get(person, -np.inf) > FORGOTTEN_AFTER:
                self._ids[person] = next(self._numbers)
            self.first_seen.setdefault(person, now)
            self.last_seen[person] = now
            seen[self._ids[person]] = self._rng.normal(people[person], NOISE)
        return seen
