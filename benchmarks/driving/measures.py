"""What a drive is judged by, after Francis et al.'s guidelines for social navigation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.driving.crowds import BODY, TICK, People, distances_to
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm

# Seconds. A recording's people appear from nowhere, and do not count until they are this old.
SETTLED = 2.0
# Metres between bodies.
PERSONAL_SPACE, FAR = 0.5, 3.0
# m/s.
MOVING = 0.05


class Measures(NamedTuple):
    contacts: int
    approaching: int  # those in which the robot was moving toward the person
    duration: float
    missed: bool
    least_gap: float  # metres between bodies
    intruding: float  # seconds in anyone's personal space
    stopped: float
    jerk: float  # the mean, in m/s³
    delay: float  # seconds lost by all the people together; NaN if they cannot be delayed


def gaps_of(robot: Floats, radius: float, frames: Sequence[People]) -> dict[int, Floats]:
    """For each person, the least gap during each tick. `frames` begin before the drive."""
    gaps: dict[int, Floats] = {}
    before, settled = len(frames) - len(robot), round(SETTLED / TICK)
    for tick in range(1, len(robot)):
        now, last = frames[before + tick], frames[before + tick - 1]
        old = frames[max(before + tick - settled, 0)]
        people = [one for one in now if one in last and one in old]
        moves = [[*(last[one] - robot[tick - 1]), *(now[one] - robot[tick])] for one in people]
        (apart,) = distances_to(np.reshape(moves, (-1, 4)), np.zeros((1, 2)))
        for person, distance in zip(people, apart, strict=True):
            gaps.setdefault(person, np.full(len(robot), FAR))[tick] = distance - radius - BODY
    return gaps


def first_touches(gaps: dict[int, Floats]) -> dict[int, int]:
    return {person: int(np.argmax(one < 0)) for person, one in gaps.items() if one.min() < 0}


def measure(
    robot: Floats, radius: float, frames: Sequence[People], arrived: bool, delay: float
) -> Measures:
    gaps, velocities = gaps_of(robot, radius, frames), np.diff(robot, axis=0) / TICK
    least, touches = np.min([np.full(len(robot), FAR), *gaps.values()], axis=0), first_touches(gaps)
    approaching = 0
    for person, tick in touches.items():
        offset = frames[tick - 1 - len(robot)][person] - robot[tick - 1]
        approaching += bool(velocities[tick - 1] @ offset > MOVING * norm(offset))
    return Measures(
        len(touches),
        approaching,
        TICK * len(velocities),
        not arrived,
        float(least.min()),
        TICK * float(np.sum(least < PERSONAL_SPACE)),
        TICK * float(np.sum(norm(velocities) < MOVING)),
        float(norm(np.diff(velocities, 2, axis=0)).mean()) / TICK**2,
        delay,
    )
