"""What a drive needs of a crowd, and two crowds that do not see the robot."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import interpolate, norm

TICK = 0.1
# Metres: from start to goal, and a person's radius, to the laser and for a contact alike.
DRIVE, BODY = 7.0, 0.2
# Metres from walls, along the whole of a walk that the robot is to take.
PASSABLE = 0.65
NO_WALLS = np.zeros((0, 4))
People = dict[int, Floats]


class Disc(NamedTuple):
    position: Floats
    velocity: Floats
    radius: float


class Crowd(Protocol):
    values: str  # a held-out file that was fitted without these people, if one is needed
    walls: Floats  # W, 4
    start: Floats
    goal: Floats

    def step(self, robot: Disc | None) -> People:
        """Where everyone is, a tick later."""

    def future(self, people: list[int], times: Floats) -> Floats:
        """N, T, 2: where they would go with no robot about."""

    def arrivals(self) -> dict[int, float]:
        """When each has arrived, or at best will. Empty for those whom nothing can delay."""


class Replayed:
    """The robot takes the reverse of a real person's walk, at about their time."""

    def __init__(
        self, tracks: list[Floats], walls: Floats, values: str, seed: int, watching: float
    ) -> None:
        rng, self.values = np.random.default_rng(seed), values
        long = [one for one in tracks if norm(one[-1, 1:] - one[0, 1:]) > DRIVE]
        while True:
            walk = long[rng.integers(len(long))]
            walk = walk[rng.choice(np.flatnonzero(norm(walk[:, 1:] - walk[-1, 1:]) > DRIVE)) :]
            walk = walk[: 1 + np.argmax(norm(walk[:, 1:] - walk[0, 1:]) > DRIVE)]
            direct = norm(np.diff(walk[:, 1:], axis=0)).sum() < 1.3 * DRIVE
            if direct and distances_to(walls, walk[:, 1:]).min(initial=PASSABLE) >= PASSABLE:
                break
        self.start, self.goal = walk[-1, 1:], walk[0, 1:]
        self.walls = walls[distances_to(walls, walk[:, 1:]).min(axis=0) < DRIVE]
        self._time = walk[0, 0] + rng.uniform(-3, 1) - watching
        self._tracks = {
            person: track
            for person, track in enumerate(tracks)
            if len(track) > 1 and track[-1, 0] > self._time and track[0, 0] < walk[0, 0] + 100
        }

    def step(self, robot: Disc | None) -> People:
        now = self._time = self._time + TICK
        return {
            person: np.array([np.interp(now, track[:, 0], track[:, k]) for k in (1, 2)])
            for person, track in self._tracks.items()
            if track[0, 0] <= now <= track[-1, 0]
        }

    def future(self, people: list[int], times: Floats) -> Floats:
        tracks = [self._tracks[person] for person in people]
        return np.array([interpolate(one[:, 0], one[:, 1:], self._time + times) for one in tracks])

    def arrivals(self) -> dict[int, float]:
        return {}


class Marching:
    """People who keep their velocities in the open. Each is at their place when watching ends."""

    values, walls = "", NO_WALLS
    start, goal = np.zeros(2), np.array([DRIVE, 0.0])

    def __init__(self, places: ArrayLike, velocities: ArrayLike, watching: float) -> None:
        self._velocities = np.array(velocities, float).reshape(-1, 2)
        self._places = np.reshape(places, (-1, 2)) - watching * self._velocities

    def step(self, robot: Disc | None) -> People:
        self._places = self._places + TICK * self._velocities
        return dict(enumerate(self._places))

    def future(self, people: list[int], times: Floats) -> Floats:
        return self._places[people, None] + times[:, None] * self._velocities[people, None]

    def arrivals(self) -> dict[int, float]:
        return {}


def distances_to(segments: Floats, points: Floats) -> Floats:
    """Points, segments."""
    offsets, along = points[:, None] - segments[:, :2], segments[:, 2:] - segments[:, :2]
    shares = ((offsets * along).sum(axis=2) / (norm(along) ** 2 + 1e-12)).clip(0, 1)
    return norm(offsets - shares[..., None] * along)
