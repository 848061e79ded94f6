"""The intentions layer (Tamura): whom a person attends to, and whether to follow or avoid them."""

from sfm_predictor.base.arrays import Struct, Structs
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import NOBODY, Neighbours
from sfm_predictor.base.vectors import cross, divided, dot, length, squared
from sfm_predictor.forecast import AVOID, FOLLOW, FREE_WALK
from sfm_predictor.papers.crowd import AT_REST
from sfm_predictor.papers.wayfinding import room_along
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.presets import Constants


@helper
def in_warning_area(offset: complex, ahead: complex, constants: Constants) -> bool:
    """Whether an offset lies in the strip along the unit vector `ahead`."""
    within = squared(offset) < constants.warning_range**2
    return within and dot(offset, ahead) > 0 and abs(cross(ahead, offset)) < constants.warning_width


@helper
def velocity_or_desired(one: Struct) -> complex:
    """A person's velocity or, at rest, the one that they desire."""
    velocity = one["velocity"]
    return one["course"] if squared(velocity) < AT_REST**2 else velocity


@helper
def _whom_to_attend(
    crowd: Structs, i: int, near: Neighbours, walls: Walls, constants: Constants
) -> int:
    """The nearest person in the warning area who is in sight, and is no companion."""
    one, speed = crowd[i], abs(crowd[i]["course"]) + 1e-12
    at, ahead = one["position"], divided(one["course"], speed)
    target, nearest = NOBODY, one["to_go"]  # nobody beyond the destination is in the way
    for j in near.others[near.starts[i] : near.starts[i + 1] if speed > AT_REST else 0]:
        offset = crowd[j]["position"] - at
        # Someone being passed stays in mind after the swerve has taken them out of the area.
        being_passed = (
            j == one["target"]
            and one["side"] != 0
            and 0 < dot(offset, ahead) < constants.warning_range
            and abs(cross(ahead, offset)) < constants.avoid_aside + constants.warning_width
        )
        if being_passed or in_warning_area(offset, ahead, constants):
            nearer = crowd[j]["group"] != one["group"] and length(offset) < nearest
            if nearer and room_along(walls, at, at + offset) == FAR:
                target, nearest = j, length(offset)
    return target


@kernel
def form_intentions(
    crowd: Structs, near: Neighbours, walls: Walls, constants: Constants, dt: float
) -> None:
    """Equations 2 to 5 and 8."""
    for i, one in enumerate(crowd):
        target = _whom_to_attend(crowd, i, near, walls, constants)
        if target != one["target"]:
            one["target"], one["side"], one["frustration"] = target, 0, 0.0
            one["intention"] = FREE_WALK if target == NOBODY else FOLLOW
        if one["intention"] == FOLLOW:
            own, theirs = velocity_or_desired(one), velocity_or_desired(crowd[target])
            one["frustration"] += abs(one["speed"] - abs(theirs)) * dt
            faster = abs(own) - abs(theirs) >= constants.overtaking_speed
            if dot(own, theirs) <= 0 or faster or one["frustration"] > constants.frustration_limit:
                one["intention"] = AVOID
        one["behaviour"] = one["intention"]
