"""The crowd that is timed, and a predictor that has watched it."""

import copy
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from sfm_predictor import Config, Predictor, Scene
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.scene.occupancy import OccupancyMap

# Seconds of watching that fill the site memory of the hall.
FILLING_TIME = 200
FRAMES = 60


class Streams:
    """Two opposed streams on a square, one person to 4 m². Whoever leaves is replaced."""

    def __init__(self, count: int) -> None:
        rng, columns = np.random.default_rng(0), int(np.ceil(count**0.5))
        self.side = 2 * count**0.5
        cells = np.column_stack(np.divmod(np.arange(count), columns))
        self.starts = (cells + rng.uniform(0.2, 0.8, (count, 2))) * self.side / columns
        self.velocities = np.outer(
            rng.choice([-1, 1], count) * rng.uniform(1.1, 1.5, count), [1, 0]
        )

    def at(self, t: float) -> tuple[list[int], Floats]:
        laps, x = np.divmod(self.starts[:, 0] + t * self.velocities[:, 0], self.side)
        y = self.starts[:, 1] + 0.3 * np.sin(0.5 * t + np.arange(len(x)))
        return (np.arange(len(x)) + len(x) * np.abs(laps).astype(int)).tolist(), np.column_stack(
            [x, y]
        )

    def hall(self) -> Scene:
        """A map with side walls and nine pillars, and three exits at each end."""
        occupied = np.zeros((round((self.side + 4) / 0.05),) * 2, bool)
        occupied[:20] = occupied[-20:] = True
        quarters = [len(occupied) * k // 4 for k in (1, 2, 3)]
        for row in quarters:
            for column in quarters:
                occupied[row : row + 10, column : column + 10] = True
        exits = {f"{x} {k}": [x, self.side * k / 4] for x in (0, self.side) for k in (0.6, 2, 3.4)}
        return Scene(map=OccupancyMap(occupied, 0.05, Pose2D(-2, -2)), destinations=exits)


def median_ms(work: Callable[[], Any], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return 1e3 * float(np.median(times))


def watched(
    count: int, seconds: float, hall: bool = False, **changes: Any
) -> tuple[Predictor, Streams]:
    streams = Streams(count)
    changes.setdefault("modes", 20)
    predictor = Predictor(Config(**changes), streams.hall() if hall else None)
    for t in np.arange(-seconds, 0, 0.4):
        predictor.observe(t, *streams.at(1000 + t))
    predictor.predict()
    return predictor, streams


def timer(
    count: int, hall: bool = False, planned: Sequence[bool] = (False,), **changes: Any
) -> Callable[[], float]:
    """Each call gives the mean ms of a frame over 6 s at 10 Hz, learning included.

    `planned` says of each forecast of a frame whether it is given the robot's plan.
    """
    start, streams = watched(count, FILLING_TIME if hall else 4, hall, **changes)
    frames = [streams.at(1000 + tick / 10) for tick in range(FRAMES)]
    plan = [[0, streams.side / 2, 1], [5, streams.side / 2, 4]]

    def run() -> float:
        predictor = copy.deepcopy(start)
        began = time.perf_counter()
        for tick, frame in enumerate(frames):
            predictor.observe(tick / 10, *frame)
            for told in planned:
                predictor.predict(plan if told else None)
        return 1e3 * (time.perf_counter() - began) / len(frames)

    return run
