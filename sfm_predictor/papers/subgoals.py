"""From intention to behaviour (Tamura): the subgoal behind or beside the person attended to."""

import math

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import allocating, helper, kernel
from sfm_predictor.base.neighbours import NOBODY, Neighbours
from sfm_predictor.forecast import AVOID, FOLLOW
from sfm_predictor.papers.crowd import Crowd
from sfm_predictor.papers.intentions import TamuraState, in_warning_area, velocity_or_desired
from sfm_predictor.papers.wayfinding import Courses
from sfm_predictor.scene.walls import FAR, Walls, free_length
from sfm_predictor.settings.presets import Constants

GOOD, CROWDED, WALLED = range(3)
LOOK_AHEAD_STEP, LOOK_AHEAD_STEPS = 0.25, 40
# The room that a subgoal leaves to a wall.
SHOULDER = 0.35
# A subgoal is aimed at as if at least this far ahead, so that reaching it is no sharp turn.
LEAD = 1.5
# A follower closes the gap to their subgoal over this time, and does not race past it.
CLOSING_TIME = 1.5
# Someone can be followed if the cosine of the angle between the two courses is above this.
SAME_WAY = 0.5
# Someone within this many metres of the line ahead is passed on the right.
DEAD_AHEAD = 0.02


@helper
def _toward(dx: float, dy: float, ex: float, ey: float, speed: float) -> tuple[float, float]:
    short = max(LEAD - (dx * ex + dy * ey), 0.0)
    dx, dy = dx + short * ex, dy + short * ey
    scale = speed / math.hypot(dx, dy)
    return scale * dx, scale * dy


@kernel
def candidate(
    crowd: Crowd, other: int, side: int, ex: float, ey: float, walls: Walls, constants: Constants
) -> tuple[float, float, float]:
    """Equation 9, drawn in where a wall is nearer: x, y, and the distance aside that is left."""
    x, y = crowd.position[other, 0], crowd.position[other, 1]
    wanted = side * (constants.avoid_aside + SHOULDER)
    room = free_length(walls, x, y, x - wanted * ey, y + wanted * ex, walls.margin / 2)
    aside = max(min(constants.avoid_aside, room - SHOULDER), 0.0)
    ahead = constants.avoid_ahead
    return x + ahead * ex - side * aside * ey, y + ahead * ey + side * aside * ex, aside


@kernel
def _look_ahead(
    crowd: Crowd,
    i: int,
    other: int,
    goal_x: float,
    goal_y: float,
    course: Courses,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
) -> int:
    """Walk to a candidate in thought, while everyone else goes straight on."""
    position, velocity, dt = crowd.position, crowd.velocity, LOOK_AHEAD_STEP
    x, y, vx, vy = position[i, 0], position[i, 1], velocity[i, 0], velocity[i, 1]
    speed = math.hypot(course.velocity[i, 0], course.velocity[i, 1])
    ex, ey = course.velocity[i, 0] / speed, course.velocity[i, 1] / speed
    taken_up = 1 - math.exp(-dt / crowd.relaxation[i])
    verdict = GOOD
    for step in range(LOOK_AHEAD_STEPS):
        t = step * dt
        dx, dy = goal_x + t * velocity[other, 0] - x, goal_y + t * velocity[other, 1] - y
        if dx * ex + dy * ey <= 0 or t * speed > course.to_go[i]:
            break
        want_x, want_y = _toward(dx, dy, ex, ey, speed)
        vx, vy = vx + taken_up * (want_x - vx), vy + taken_up * (want_y - vy)
        if free_length(walls, x, y, x + vx * dt, y + vy * dt, walls.margin / 2) < FAR:
            return WALLED
        for k in range(near.starts[i], near.starts[i + 1] if verdict == GOOD else 0):
            j = near.others[k]
            dx, dy = (
                position[j, 0] + t * velocity[j, 0] - x,
                position[j, 1] + t * velocity[j, 1] - y,
            )
            third = j != other and crowd.group[j] != crowd.group[i]
            if third and in_warning_area(dx, dy, want_x / speed, want_y / speed, constants):
                verdict = CROWDED
        x, y = x + vx * dt, y + vy * dt
    return verdict


@kernel
def _choose_side(
    crowd: Crowd,
    intentions: TamuraState,
    i: int,
    course: Courses,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
) -> int:
    """The nearer good candidate, or 0 if the person has to follow."""
    other, speed = intentions.target[i], math.hypot(course.velocity[i, 0], course.velocity[i, 1])
    ex, ey = course.velocity[i, 0] / speed, course.velocity[i, 1] / speed
    other_x, other_y = velocity_or_desired(crowd, course, other)
    # Nobody can follow a person who stands or comes the other way: take the least bad side.
    can_follow = other_x * ex + other_y * ey > SAME_WAY * math.hypot(other_x, other_y)
    dx, dy = (
        crowd.position[other, 0] - crowd.position[i, 0],
        crowd.position[other, 1] - crowd.position[i, 1],
    )
    nearer = 1 if dy * ex - dx * ey < -DEAD_AHEAD else -1
    first = intentions.side[i] if intentions.side[i] != 0 else nearer
    chosen, least = 0, CROWDED if can_follow else WALLED + 1
    for side in (first, -first):
        x, y, aside = candidate(crowd, other, side, ex, ey, walls, constants)
        verdict = WALLED
        if aside >= (constants.warning_width if can_follow else SHOULDER):
            verdict = _look_ahead(crowd, i, other, x, y, course, near, walls, constants)
        if verdict == GOOD or (side == intentions.side[i] and verdict != WALLED):
            return side
        if verdict < least:
            chosen, least = side, verdict
    return chosen


@allocating
def steer_to_subgoals(
    crowd: Crowd,
    intentions: TamuraState,
    course: Courses,
    near: Neighbours,
    walls: Walls,
    constants: Constants,
) -> Floats:
    """Equations 6, 9 and 12: the desired velocity, turned to each subgoal. Sets the behaviour."""
    steered = course.velocity.copy()
    for i in range(len(crowd.goal)):
        other = intentions.target[i]
        if other == NOBODY or crowd.scripted[i]:
            continue
        x, y = crowd.position[i, 0], crowd.position[i, 1]
        speed = math.hypot(course.velocity[i, 0], course.velocity[i, 1])
        ex, ey = course.velocity[i, 0] / speed, course.velocity[i, 1] / speed
        gap = constants.follow_distance
        if intentions.intention[i] == AVOID:
            intentions.side[i] = _choose_side(crowd, intentions, i, course, near, walls, constants)
            gap = constants.forced_distance
        if intentions.side[i] != 0:
            goal_x, goal_y, _ = candidate(
                crowd, other, intentions.side[i], ex, ey, walls, constants
            )
            vx, vy = _toward(goal_x - x, goal_y - y, ex, ey, speed)
        else:
            intentions.behaviour[i] = FOLLOW
            dx, dy = (
                crowd.position[other, 0] - gap * ex - x,
                crowd.position[other, 1] - gap * ey - y,
            )
            other_x, other_y = velocity_or_desired(crowd, course, other)
            pace = other_x * ex + other_y * ey + (dx * ex + dy * ey) / CLOSING_TIME
            vx, vy = _toward(dx, dy, ex, ey, min(max(pace, 0.0), speed))
        steered[i, 0] += constants.subgoals * (vx - course.velocity[i, 0])
        steered[i, 1] += constants.subgoals * (vy - course.velocity[i, 1])
    return steered
