"""What a drive is judged by, after Francis et al.'s guidelines for social navigation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.driving.crowds import BODY, TICK, People
from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.guard.chassis import Footprint

# Seconds. A recording's people appear from nowhere, and do not count until they are this old.
SETTLED = 2.0
# Metres between bodies.
PERSONAL_SPACE, FAR = 0.5, 3.0
# m/s: the least speed that is motion, and that of a contact that counts as fast.
MOVING, FAST = 0.05, 0.3
# The gap is looked at this many times in a tick.
LOOKS = 5


class Measures(NamedTuple):
    contacts: int
    approaching: int  # those in which the robot was moving toward the person
    fast: int  # those in which it was moving fast, in whichever direction
    touched: bool
    duration: float
    missed: bool
    least_gap: float  # metres between bodies
    intruding: float  # seconds in anyone's personal space
    stopped: float
    jerk: float  # the mean, in m/s³
    delay: float  # seconds lost by all the people together; NaN if they cannot be delayed


def gaps_of(poses: Floats, footprint: Footprint, frames: Sequence[People]) -> dict[int, Floats]:
    """For each person, the least gap during each tick. `frames` begin before the drive."""
    gaps: dict[int, Floats] = {}
    before, settled = len(frames) - len(poses), round(SETTLED / TICK)
    for tick in range(1, len(poses)):
        now, last = frames[before + tick], frames[before + tick - 1]
        old = frames[max(before + tick - settled, 0)]
        people = [one for one in now if one in last and one in old]
        start = _seen_from(poses[tick - 1], [last[one] for one in people])
        end = _seen_from(poses[tick], [now[one] for one in people])
        least = footprint.gaps(np.linspace(start, end, LOOKS)).min(axis=0) - BODY
        for person, gap in zip(people, least, strict=True):
            gaps.setdefault(person, np.full(len(poses), FAR))[tick] = gap
    return gaps


def _seen_from(pose: Floats, places: list[Floats]) -> Vectors:
    return as_vectors(np.reshape(places, (-1, 2)) - pose[:2]) * np.exp(-1j * pose[2])


def first_touches(gaps: dict[int, Floats]) -> dict[int, int]:
    return {person: int(np.argmax(one < 0)) for person, one in gaps.items() if one.min() < 0}


def measure(
    poses: Floats, footprint: Footprint, frames: Sequence[People], arrived: bool, delay: float
) -> Measures:
    """`poses` are rows of x, y and yaw. A contact's speed is that of the part that touches."""
    gaps, velocities = gaps_of(poses, footprint, frames), np.diff(poses[:, :2], axis=0) / TICK
    least, touches = np.min([np.full(len(poses), FAR), *gaps.values()], axis=0), first_touches(gaps)
    approaching = fast = 0
    for person, tick in touches.items():
        before, after = poses[tick - 1 : tick + 1]
        seen = _seen_from(before, [frames[tick - 1 - len(poses)][person]])
        (part,), (moved,) = footprint.nearest(seen), _seen_from(before, [after[:2]])
        velocity = (moved + 1j * (after[2] - before[2]) * part) / TICK
        offset = seen[0] - part or seen[0]
        approaching += bool((velocity * offset.conjugate()).real > MOVING * abs(offset))
        fast += bool(abs(velocity) > FAST)
    return Measures(
        len(touches),
        approaching,
        fast,
        bool(touches),
        TICK * len(velocities),
        not arrived,
        float(least.min()),
        TICK * float(np.sum(least < PERSONAL_SPACE)),
        TICK * float(np.sum(norm(velocities) < MOVING)),
        float(norm(np.diff(velocities, 2, axis=0)).mean()) / TICK**2,
        delay,
    )
