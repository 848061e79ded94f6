"""The lanes layer (Zainuddin): someone who is held up looks for thinner crowd to either side."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import kernel
from sfm_predictor.model.crowd import AT_REST, Crowd
from sfm_predictor.model.neighbours import Neighbours
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants

RIGHT, FORWARD, LEFT = range(3)
# A dependent person takes up the mean velocity of those within this distance.
COMPANY = 2.0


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
def choose_lanes(
    crowd: Crowd,
    lanes: Lanes,
    course: Floats,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
    dt: float,
) -> None:
    """Update excitement and lane, and turn `course` into the preferred velocity of equation 12."""
    position, velocity = crowd.position, crowd.velocity
    length, width = constants.lane_length, constants.lane_width
    counts = np.zeros(3)  # the parts are of one size, so counts compare as densities do
    for i in range(len(course)):
        speed = math.hypot(course[i, 0], course[i, 1])
        if not crowd.present[i] or crowd.scripted[i] or speed < AT_REST:
            continue
        x, y = position[i, 0, 0], position[i, 1, 0]
        ex, ey = course[i, 0] / speed, course[i, 1] / speed
        held_up = max(1 - math.hypot(velocity[i, 0, 0], velocity[i, 1, 0]) / speed, 0.0)
        lanes.excitement[i] += (held_up - lanes.excitement[i]) * (
            1 - math.exp(-dt / constants.excitement_time)
        )

        counts[RIGHT] = counts[FORWARD] = counts[LEFT] = 0.0
        company = mean_x = mean_y = 0.0
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            dx, dy = position[j, 0, 0] - x, position[j, 1, 0] - y
            part = (dy * ex - dx * ey) / width + 1.5
            if 0 < dx * ex + dy * ey < length and 0 <= part < 3:
                counts[int(part)] += 1
            if dx * dx + dy * dy < COMPANY**2:
                company, mean_x, mean_y = (
                    company + 1,
                    mean_x + velocity[j, 0, 0],
                    mean_y + velocity[j, 1, 0],
                )
        for part in (RIGHT, LEFT):
            aside = (part - FORWARD) * width
            to_x, to_y = x + ex * length / 2 - ey * aside, y + ey * length / 2 + ex * aside
            if (
                course[i, 2] < length
                or free_length(walls, x, y, to_x, to_y, walls.margin / 2) < FAR
            ):
                counts[part] = FAR

        lane = lanes.lane[i] if counts[lanes.lane[i]] < counts[FORWARD] else FORWARD
        thinnest = LEFT if counts[LEFT] < counts[RIGHT] else RIGHT
        gain = counts[lane] - counts[thinnest]
        looking = (
            lanes.excitement[i] >= constants.excitement_threshold and lanes.independence[i] > 0
        )
        if looking and gain > 0 and gain >= lanes.utility_threshold[i] * counts[lane]:
            lane = thinnest
        lanes.lane[i] = lane

        turn = math.atan2((lane - FORWARD) * width, length / 2)
        own = (1 + lanes.excitement[i]) * speed
        vx = own * (ex * math.cos(turn) - ey * math.sin(turn))
        vy = own * (ey * math.cos(turn) + ex * math.sin(turn))
        if company > 0:
            vx += (1 - lanes.independence[i]) * (mean_x / company - vx)
            vy += (1 - lanes.independence[i]) * (mean_y / company - vy)
        course[i, 0] += constants.lanes * (vx - course[i, 0])
        course[i, 1] += constants.lanes * (vy - course[i, 1])
