"""From intention to behaviour (Tamura): the subgoal behind or beside the person attended to."""

import math

from sfm_predictor.base.arrays import Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import NOBODY, Neighbours
from sfm_predictor.base.vectors import cross, divided, dot, scaled
from sfm_predictor.forecast import AVOID, FOLLOW
from sfm_predictor.papers.crowd import LEFT, RIGHT
from sfm_predictor.papers.intentions import in_warning_area, velocity_or_desired
from sfm_predictor.papers.wayfinding import room_along
from sfm_predictor.scene.walls import FAR, Walls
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
def _toward(offset: complex, ahead: complex, speed: float) -> complex:
    aim = offset + scaled(ahead, max(LEAD - dot(offset, ahead), 0.0))
    return scaled(aim, speed / abs(aim))


@kernel
def candidate(
    other: complex, side: int, ahead: complex, walls: Walls, constants: Constants
) -> tuple[complex, float]:
    """Equation 9, drawn in where a wall is nearer: the subgoal, and how far aside it then is."""
    left = complex(-ahead.imag, ahead.real)
    room = room_along(walls, other, other + scaled(left, side * (constants.avoid_aside + SHOULDER)))
    aside = max(min(constants.avoid_aside, room - SHOULDER), 0.0)
    return other + scaled(ahead, constants.avoid_ahead) + scaled(left, side * aside), aside


@kernel
def _look_ahead(
    crowd: Structs, i: int, subgoal: complex, near: Neighbours, walls: Walls, constants: Constants
) -> int:
    """Walk to a candidate in thought, while everyone else goes straight on."""
    one, dt, verdict = crowd[i], LOOK_AHEAD_STEP, GOOD
    at, velocity, speed = one["position"], one["velocity"], abs(one["course"])
    ahead, taken_up = divided(one["course"], speed), 1 - math.exp(-dt / one["relaxation"])
    for step in range(LOOK_AHEAD_STEPS):
        t = step * dt
        offset = subgoal + t * crowd[one["target"]]["velocity"] - at
        if dot(offset, ahead) <= 0 or t * speed > one["to_go"]:
            break
        wanted = _toward(offset, ahead, speed)
        velocity += taken_up * (wanted - velocity)
        if room_along(walls, at, at + dt * velocity) < FAR:
            return WALLED
        for j in near.others[near.starts[i] : near.starts[i + 1] if verdict == GOOD else 0]:
            offset = crowd[j]["position"] + scaled(crowd[j]["velocity"], t) - at
            third = j != one["target"] and crowd[j]["group"] != one["group"]
            if third and in_warning_area(offset, divided(wanted, speed), constants):
                verdict = CROWDED
        at += dt * velocity
    return verdict


@kernel
def _choose_side(
    crowd: Structs, i: int, ahead: complex, near: Neighbours, walls: Walls, constants: Constants
) -> int:
    """The nearer good candidate, or 0 if the person has to follow."""
    one, other = crowd[i], crowd[crowd[i]["target"]]
    # Nobody can follow a person who stands or comes the other way: take the least bad side.
    theirs = velocity_or_desired(other)
    can_follow = dot(theirs, ahead) > SAME_WAY * abs(theirs)
    nearer = LEFT if cross(ahead, other["position"] - one["position"]) < -DEAD_AHEAD else RIGHT
    first, chosen, least = one["side"] or nearer, 0, CROWDED if can_follow else WALLED + 1
    for side in (first, -first):
        subgoal, aside = candidate(other["position"], side, ahead, walls, constants)
        fits = aside >= (constants.warning_width if can_follow else SHOULDER)
        verdict = _look_ahead(crowd, i, subgoal, near, walls, constants) if fits else WALLED
        if verdict == GOOD or (side == one["side"] and verdict != WALLED):
            return side
        if verdict < least:
            chosen, least = side, verdict
    return chosen


@kernel
def steer_to_subgoals(crowd: Structs, near: Neighbours, walls: Walls, constants: Constants) -> None:
    """Equations 6, 9 and 12: turn each preferred velocity to the subgoal, and set the behaviour."""
    for i, one in enumerate(crowd):
        if one["target"] == NOBODY or one["scripted"]:
            continue
        at, course, other = one["position"], one["course"], crowd[one["target"]]
        speed, gap = abs(course), constants.follow_distance
        ahead = divided(course, speed)
        if one["intention"] == AVOID:
            one["side"] = _choose_side(crowd, i, ahead, near, walls, constants)
            gap = constants.forced_distance
        if one["side"] != 0:
            subgoal, _ = candidate(other["position"], one["side"], ahead, walls, constants)
            wanted = _toward(subgoal - at, ahead, speed)
        else:
            one["behaviour"] = FOLLOW
            offset = other["position"] - scaled(ahead, gap) - at
            pace = dot(velocity_or_desired(other), ahead) + dot(offset, ahead) / CLOSING_TIME
            wanted = _toward(offset, ahead, min(max(pace, 0.0), speed))
        one["steering"] += scaled(wanted - course, constants.subgoals)
