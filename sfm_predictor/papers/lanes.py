"""The lanes layer (Zainuddin): someone who is held up looks for thinner crowd to either side."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import allocating, kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.papers.crowd import AT_REST, Crowd
from sfm_predictor.papers.wayfinding import Courses
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants

RIGHT, FORWARD, LEFT = range(3)
# A dependent person takes up the mean velocity of those within this distance.
FLOW_RADIUS = 2.0


class Lanes(NamedTuple):
    independence: Floats  # N: D in the paper
    utility_threshold: Floats
    excitement: Floats
    lane: Ints

    @classmethod
    def of(cls, independence: Floats, utility_threshold: Floats) -> "Lanes":
        count = len(independence)
        return cls(independence, utility_threshold, np.zeros(count), np.full(count, FORWARD))


@kernel
def _count_parts(
    crowd: Crowd,
    course: Courses,
    i: int,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
    counts: Floats,
) -> None:
    """The people in each part ahead, or FAR for a part that is no option.

    The parts are of one size, so counts compare as densities do.
    """
    length, width = constants.lane_length, constants.lane_width
    x, y = crowd.position[i, 0], crowd.position[i, 1]
    speed = math.hypot(course.velocity[i, 0], course.velocity[i, 1])
    ex, ey = course.velocity[i, 0] / speed, course.velocity[i, 1] / speed
    counts[RIGHT] = counts[FORWARD] = counts[LEFT] = 0.0
    for k in range(near.starts[i], near.starts[i + 1]):
        j = near.others[k]
        dx, dy = crowd.position[j, 0] - x, crowd.position[j, 1] - y
        part = (dy * ex - dx * ey) / width + 1.5
        if 0 < dx * ex + dy * ey < length and 0 <= part < 3:
            counts[int(part)] += 1
    for part in (RIGHT, LEFT):
        aside = (part - FORWARD) * width
        to_x, to_y = x + ex * length / 2 - ey * aside, y + ey * length / 2 + ex * aside
        if course.to_go[i] < length or free_length(walls, x, y, to_x, to_y, walls.margin / 2) < FAR:
            counts[part] = FAR


@kernel
def _best_lane(lanes: Lanes, i: int, counts: Floats, constants: Constants) -> int:
    lane = lanes.lane[i] if counts[lanes.lane[i]] < counts[FORWARD] else FORWARD
    thinnest = LEFT if counts[LEFT] < counts[RIGHT] else RIGHT
    gain = counts[lane] - counts[thinnest]
    looking = lanes.excitement[i] >= constants.excitement_threshold and lanes.independence[i] > 0
    worth_it = gain > 0 and gain >= lanes.utility_threshold[i] * counts[lane]
    return thinnest if looking and worth_it else lane


@kernel
def _local_flow(
    crowd: Crowd, i: int, near: Neighbours, vx: float, vy: float
) -> tuple[float, float]:
    """The mean velocity of those nearby, or the given one for someone alone."""
    position, velocity = crowd.position, crowd.velocity
    count = sum_x = sum_y = 0.0
    for k in range(near.starts[i], near.starts[i + 1]):
        j = near.others[k]
        dx, dy = position[j, 0] - position[i, 0], position[j, 1] - position[i, 1]
        if dx * dx + dy * dy < FLOW_RADIUS**2:
            count, sum_x, sum_y = count + 1, sum_x + velocity[j, 0], sum_y + velocity[j, 1]
    return (sum_x / count, sum_y / count) if count > 0 else (vx, vy)


@allocating
def choose_lanes(
    crowd: Crowd,
    lanes: Lanes,
    course: Courses,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
    dt: float,
) -> None:
    """Update excitement and lane, and turn `course` into the preferred velocity of equation 12."""
    desired, counts = course.velocity, np.zeros(3)
    for i in range(len(desired)):
        speed = math.hypot(desired[i, 0], desired[i, 1])
        if not crowd.present[i] or crowd.scripted[i] or speed < AT_REST:
            continue
        held_up = max(1 - math.hypot(crowd.velocity[i, 0], crowd.velocity[i, 1]) / speed, 0.0)
        lanes.excitement[i] += (held_up - lanes.excitement[i]) * (
            1 - math.exp(-dt / constants.excitement_time)
        )
        _count_parts(crowd, course, i, near, walls, constants, counts)
        lanes.lane[i] = _best_lane(lanes, i, counts, constants)

        turn = math.atan2(
            (lanes.lane[i] - FORWARD) * constants.lane_width, constants.lane_length / 2
        )
        ex, ey, own = (
            desired[i, 0] / speed,
            desired[i, 1] / speed,
            (1 + lanes.excitement[i]) * speed,
        )
        vx = own * (ex * math.cos(turn) - ey * math.sin(turn))
        vy = own * (ey * math.cos(turn) + ex * math.sin(turn))
        flow_x, flow_y = _local_flow(crowd, i, near, vx, vy)
        vx += (1 - lanes.independence[i]) * (flow_x - vx)
        vy += (1 - lanes.independence[i]) * (flow_y - vy)
        desired[i, 0] += constants.lanes * (vx - desired[i, 0])
        desired[i, 1] += constants.lanes * (vy - desired[i, 1])
