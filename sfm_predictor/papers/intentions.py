"""The intentions layer (Tamura): whom a person attends to, and whether to follow or avoid them."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import helper, inlined, kernel
from sfm_predictor.base.neighbours import NOBODY, Neighbours
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK
from sfm_predictor.papers.crowd import AT_REST, Crowd
from sfm_predictor.papers.wayfinding import Courses
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants


class TamuraState(NamedTuple):
    target: Ints  # whom each person attends to, or NOBODY
    intention: Ints
    behaviour: Ints  # differs when someone wants to overtake and cannot
    side: Ints  # 1 left, -1 right, 0 not chosen
    frustration: Floats

    @classmethod
    def blank(cls, count: int) -> "TamuraState":
        free = np.full(count, FREE_WALK)
        return cls(np.full(count, NOBODY), free, free.copy(), np.zeros(count, int), np.zeros(count))


@inlined
def in_warning_area(dx: float, dy: float, ex: float, ey: float, constants: Constants) -> bool:
    """Whether an offset lies in the strip along the unit direction `ex`, `ey`."""
    within = dx * dx + dy * dy < constants.warning_range**2
    return within and dx * ex + dy * ey > 0 and abs(dy * ex - dx * ey) < constants.warning_width


@helper
def velocity_or_desired(crowd: Crowd, course: Courses, i: int) -> tuple[float, float]:
    """A person's velocity or, at rest, the one that they desire."""
    vx, vy = crowd.velocity[i, 0], crowd.velocity[i, 1]
    return (
        (course.velocity[i, 0], course.velocity[i, 1])
        if vx * vx + vy * vy < AT_REST**2
        else (vx, vy)
    )


@helper
def _whom_to_attend(
    crowd: Crowd,
    intentions: TamuraState,
    course: Courses,
    i: int,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
) -> int:
    """The nearest person in the warning area who is in sight, and is no companion."""
    x, y = crowd.position[i, 0], crowd.position[i, 1]
    speed = math.hypot(course.velocity[i, 0], course.velocity[i, 1]) + 1e-12
    ex, ey = course.velocity[i, 0] / speed, course.velocity[i, 1] / speed
    target, nearest = NOBODY, course.to_go[i]  # nobody beyond the destination is in the way
    for k in range(near.starts[i], near.starts[i + 1] if speed > AT_REST else 0):
        j = near.others[k]
        dx, dy = crowd.position[j, 0] - x, crowd.position[j, 1] - y
        # Someone being passed stays in mind after the swerve has taken them out of the area.
        being_passed = (
            j == intentions.target[i]
            and intentions.side[i] != 0
            and 0 < dx * ex + dy * ey < constants.warning_range
            and abs(dy * ex - dx * ey) < constants.avoid_aside + constants.warning_width
        )
        if being_passed or in_warning_area(dx, dy, ex, ey, constants):
            distance = math.sqrt(dx * dx + dy * dy)
            if (
                crowd.group[j] != crowd.group[i]
                and distance < nearest
                and free_length(walls, x, y, x + dx, y + dy, walls.margin / 2) == FAR
            ):
                target, nearest = j, distance
    return target


@kernel
def form_intentions(
    crowd: Crowd,
    intentions: TamuraState,
    course: Courses,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
    dt: float,
) -> None:
    """Equations 2 to 5 and 8."""
    for i in range(len(crowd.goal)):
        target = _whom_to_attend(crowd, intentions, course, i, near, walls, constants)
        if target != intentions.target[i]:
            intentions.target[i], intentions.side[i], intentions.frustration[i] = target, 0, 0.0
            intentions.intention[i] = FREE_WALK if target == NOBODY else FOLLOW
        if intentions.intention[i] == FOLLOW:
            own_x, own_y = velocity_or_desired(crowd, course, i)
            other_x, other_y = velocity_or_desired(crowd, course, target)
            other_speed = math.hypot(other_x, other_y)
            intentions.frustration[i] += abs(crowd.speed[i] - other_speed) * dt
            if (
                own_x * other_x + own_y * other_y <= 0
                or math.hypot(own_x, own_y) - other_speed >= constants.overtaking_speed
                or intentions.frustration[i] > constants.frustration_limit
            ):
                intentions.intention[i] = AVOID
        intentions.behaviour[i] = intentions.intention[i]
