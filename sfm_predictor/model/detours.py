"""Turns a plan that leads into a free-standing obstacle to the tangent that clears it."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import inlined, lean
from sfm_predictor.scene.obstacles import DIRECTIONS, RADIUS, Obstacles, X, Y
from sfm_predictor.scene.walls import FAR, Walls, free_length

# Metres between a person's centre and what they walk round, and the least that a way must leave.
BERTH, NARROWEST = 0.3, 0.12
# Someone who is near it already keeps only this share of their distance.
CLOSE_SHAVE = 0.7
# Seconds ahead at which people turn: from what their plan meets, and from what they are pushed to.
FORESEEN, UNFORESEEN = 2.5, 0.8
# Seconds over which they then return to the line of their plan.
REJOINING = 1.5
# A person minds up to this many obstacles, within this many metres of any of their plans.
MOST_NEARBY, BESIDE = 16, 1.0
# Radians. One mode takes the side that no other does, if that needs no more extra turning.
WORTH_TRYING = 0.8
LEFT, NEITHER, RIGHT = 1, 0, -1
NONE = -1
# A unit vector on each side, as left x, left y, right x, right y.
Tangents = tuple[float, float, float, float]


class Detours(NamedTuple):
    """For N people in F futures."""

    obstacles: Obstacles
    nearby: Ints  # N, MOST_NEARBY, ended by NONE
    ends: Floats  # N, 2, F: where each plan ends
    strayed: Floats  # N, 2, F: from the plan, by the detours so far
    foresight: Floats  # N, F: seconds
    passing: Ints  # N, F: the obstacle for which a side has been chosen
    sides: Ints  # N, F

    @classmethod
    def of(cls, obstacles: Obstacles, walls: Walls, starts: Floats, plans: Floats) -> "Detours":
        """`plans` are displacements, as knots, N, 2, F."""
        shape = len(starts), plans.shape[-1]
        detours = cls(
            obstacles,
            np.full((len(starts), MOST_NEARBY), NONE),
            starts[:, :, None] + plans[-1],
            np.zeros(plans.shape[1:]),
            np.full(shape, UNFORESEEN),
            np.full(shape, NONE),
            np.full(shape, NEITHER),
        )
        if len(obstacles.circles):
            _look_ahead(detours, walls, starts, plans)
        return detours


@inlined
def _passes(
    circles: Floats, one: int, x: float, y: float, dx: float, dy: float, gap: float
) -> bool:
    """Whether a step comes within `gap` of the circle round an obstacle."""
    to_x, to_y = circles[one, X] - x, circles[one, Y] - y
    share = min(max((to_x * dx + to_y * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
    return (to_x - share * dx) ** 2 + (to_y - share * dy) ** 2 < (circles[one, RADIUS] + gap) ** 2


@inlined
def _passes_any(
    circles: Floats, nearby: Ints, i: int, x: float, y: float, dx: float, dy: float
) -> bool:
    """The quick test, which spares most steps a call."""
    found, k = False, 0
    while k < MOST_NEARBY and nearby[i, k] != NONE:
        found |= _passes(circles, nearby[i, k], x, y, dx, dy, BERTH)
        k += 1
    return found


@lean
def _tangents(corners: Floats, x: float, y: float) -> Tangents:
    left_x = left_y = right_x = right_y = 0.0
    for k in range(len(corners)):
        dx, dy = corners[k, 0] - x, corners[k, 1] - y
        distance = math.sqrt(dx * dx + dy * dy) + 1e-9
        sin = min(BERTH / distance, CLOSE_SHAVE)
        cos, dx, dy = math.sqrt(1 - sin * sin), dx / distance, dy / distance
        if k == 0 or left_x * (dy * cos + dx * sin) > left_y * (dx * cos - dy * sin):
            left_x, left_y = dx * cos - dy * sin, dy * cos + dx * sin
        if k == 0 or right_x * (dy * cos - dx * sin) < right_y * (dx * cos + dy * sin):
            right_x, right_y = dx * cos + dy * sin, dy * cos - dx * sin
    return left_x, left_y, right_x, right_y


@lean
def _distance_to(obstacles: Obstacles, one: int, x: float, y: float, dx: float, dy: float) -> float:
    """How far along a step an obstacle stands in the way. FAR if it does not."""
    corners, length = obstacles.corners[one], math.sqrt(dx * dx + dy * dy) + 1e-12
    outside, ahead, last = False, FAR, -FAR
    for k in range(len(corners)):
        to_x, to_y = corners[k, 0] - x, corners[k, 1] - y
        outside = outside or to_x * DIRECTIONS[k, 0] + to_y * DIRECTIONS[k, 1] < 0
        along = (to_x * dx + to_y * dy) / length
        ahead, last = min(ahead, along), max(last, along)
    if not outside or ahead > length or last < 0:
        return FAR
    left_x, left_y, right_x, right_y = _tangents(corners, x, y)
    return ahead if dx * left_y > dy * left_x and dx * right_y < dy * right_x else FAR


@lean
def _in_the_way(detours: Detours, i: int, x: float, y: float, dx: float, dy: float) -> int:
    first, nearest = NONE, FAR
    for one in detours.nearby[i]:
        if one == NONE:
            break
        if _passes(detours.obstacles.circles, one, x, y, dx, dy, BERTH):
            distance = _distance_to(detours.obstacles, one, x, y, dx, dy)
            if distance < nearest:
                first, nearest = one, distance
    return first


@lean
def _choose_side(
    obstacles: Obstacles, walls: Walls, one: int, x: float, y: float, dx: float, dy: float
) -> tuple[int, float]:
    """The open side that needs the lesser turn, and how much more the other one needs."""
    left_x, left_y, right_x, right_y = _tangents(obstacles.corners[one], x, y)
    left = math.atan2(dx * left_y - dy * left_x, dx * left_x + dy * left_y)
    right = math.atan2(dy * right_x - dx * right_y, dx * right_x + dy * right_y)
    past = math.hypot(obstacles.circles[one, X] - x, obstacles.circles[one, Y] - y)
    if free_length(walls, x, y, x + past * left_x, y + past * left_y, NARROWEST) < FAR:
        left = FAR
    if free_length(walls, x, y, x + past * right_x, y + past * right_y, NARROWEST) < FAR:
        right = FAR
    if left == right == FAR:
        return NEITHER, FAR
    return LEFT if left < right else RIGHT, abs(left - right)


@inlined
def _leg(
    starts: Floats, plans: Floats, k: int, i: int, f: int
) -> tuple[float, float, float, float]:
    """Where the part of a plan up to a knot starts, and the step that it makes."""
    x, y = (plans[k - 1, i, 0, f], plans[k - 1, i, 1, f]) if k else (0.0, 0.0)
    return starts[i, 0] + x, starts[i, 1] + y, plans[k, i, 0, f] - x, plans[k, i, 1, f] - y


@lean
def _list_nearby(circles: Floats, starts: Floats, plans: Floats, i: int, nearby: Ints) -> None:
    """Those beside the earliest legs first, since they matter most."""
    count = 0
    for k in range(len(plans)):
        reach = 0.0
        for f in range(plans.shape[3]):
            reach = max(reach, abs(plans[k, i, 0, f]) + abs(plans[k, i, 1, f]))
        for one in range(len(circles)):
            wanted = _passes(circles, one, starts[i, 0], starts[i, 1], 0.0, 0.0, reach + BESIDE)
            for listed in range(count):
                wanted &= nearby[i, listed] != one
            for f in range(plans.shape[3] if wanted and count < MOST_NEARBY else 0):
                x, y, dx, dy = _leg(starts, plans, k, i, f)
                if _passes(circles, one, x, y, dx, dy, BESIDE):
                    nearby[i, count], count = one, count + 1
                    break


@lean
def _plan_side(
    detours: Detours, walls: Walls, starts: Floats, plans: Floats, i: int, f: int
) -> float:
    """Choose a side of the first obstacle in a plan. Gives the extra turn to the other side."""
    for k in range(len(plans)):
        x, y, dx, dy = _leg(starts, plans, k, i, f)
        if not _passes_any(detours.obstacles.circles, detours.nearby, i, x, y, dx, dy):
            continue
        one = _in_the_way(detours, i, x, y, dx, dy)
        if one != NONE:
            # Judged from earlier on, where the turn begins.
            from_x, from_y, _, _ = _leg(starts, plans, max(k - 2, 0), i, f)
            dx, dy = x + dx - from_x, y + dy - from_y
            side, extra = _choose_side(detours.obstacles, walls, one, from_x, from_y, dx, dy)
            detours.passing[i, f], detours.sides[i, f], detours.foresight[i, f] = (
                one,
                side,
                FORESEEN,
            )
            return extra
    return FAR


@lean
def _look_ahead(detours: Detours, walls: Walls, starts: Floats, plans: Floats) -> None:
    """If all the modes that meet an obstacle take one side, the most torn takes the other."""
    passing, sides, futures = detours.passing, detours.sides, plans.shape[3]
    for i in range(len(starts)):
        _list_nearby(detours.obstacles.circles, starts, plans, i, detours.nearby)
        if detours.nearby[i, 0] == NONE:
            continue
        torn, least = 0, WORTH_TRYING
        for f in range(futures):
            extra = _plan_side(detours, walls, starts, plans, i, f)
            if f > 0 and extra < least:
                torn, least = f, extra
        agreed = torn > 0 and futures > 2
        for f in range(1, futures):
            if passing[i, f] == passing[i, torn] and sides[i, f] != sides[i, torn]:
                agreed = False
        if agreed:
            sides[i, torn] = -sides[i, torn]


@lean
def _turn(
    detours: Detours,
    walls: Walls,
    i: int,
    f: int,
    x: float,
    y: float,
    vx: float,
    vy: float,
    time: float,
) -> tuple[float, float]:
    """A velocity, turned from whatever it would meet within `time`."""
    one = _in_the_way(detours, i, x, y, time * vx, time * vy)
    if one == NONE:
        return vx, vy
    if one != detours.passing[i, f]:
        side, _ = _choose_side(detours.obstacles, walls, one, x, y, vx, vy)
        detours.passing[i, f], detours.sides[i, f] = one, side
    if detours.sides[i, f] == NEITHER:
        return vx, vy
    left_x, left_y, right_x, right_y = _tangents(detours.obstacles.corners[one], x, y)
    speed = math.sqrt(vx * vx + vy * vy)
    if detours.sides[i, f] == LEFT:
        return speed * left_x, speed * left_y
    return speed * right_x, speed * right_y


@lean
def go_round(detours: Detours, walls: Walls, position: Floats, plan: Floats, dt: float) -> None:
    """Turn this step's preferred velocities round obstacles and back, and keep their speed."""
    strayed, ends, nearby = detours.strayed, detours.ends, detours.nearby
    for i in range(len(position)):
        for f in range(position.shape[2] if nearby[i, 0] != NONE else 0):
            x, y, vx, vy = position[i, 0, f], position[i, 1, f], plan[i, 0, f], plan[i, 1, f]
            if strayed[i, 0, f] != 0 or strayed[i, 1, f] != 0:
                to_x, to_y = vx - strayed[i, 0, f] / REJOINING, vy - strayed[i, 1, f] / REJOINING
                kept = math.sqrt((vx * vx + vy * vy) / (to_x * to_x + to_y * to_y + 1e-12))
                vx, vy = kept * to_x, kept * to_y
            # Someone who means to stop short of an obstacle has no reason to turn.
            to_end = (ends[i, 0, f] - x) * vx + (ends[i, 1, f] - y) * vy
            time = min(detours.foresight[i, f], to_end / (vx * vx + vy * vy + 1e-12))
            if time > 0 and _passes_any(
                detours.obstacles.circles, nearby, i, x, y, time * vx, time * vy
            ):
                vx, vy = _turn(detours, walls, i, f, x, y, vx, vy, time)
            strayed[i, 0, f] += (vx - plan[i, 0, f]) * dt
            strayed[i, 1, f] += (vy - plan[i, 1, f]) * dt
            plan[i, 0, f], plan[i, 1, f] = vx, vy
