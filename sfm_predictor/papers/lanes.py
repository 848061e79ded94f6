"""The lanes layer (Zainuddin): someone who is held up looks for thinner crowd to either side."""

import math

from sfm_predictor.base.arrays import Structs
from sfm_predictor.base.jit import kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.base.vectors import cross, divided, dot, scaled, squared
from sfm_predictor.papers.crowd import AT_REST, FORWARD, LEFT, RIGHT
from sfm_predictor.papers.wayfinding import room_along
from sfm_predictor.scene.walls import FAR, Walls
from sfm_predictor.settings.presets import Constants

# A dependent person takes up the mean velocity of those within this distance.
FLOW_RADIUS = 2.0


@kernel
def _best_lane(crowd: Structs, i: int, near: Neighbours, walls: Walls, constants: Constants) -> int:
    """The lane to take. The three parts ahead are of one size, so counts compare as densities."""
    one, length, width = crowd[i], constants.lane_length, constants.lane_width
    at, ahead = one["position"], divided(one["course"], abs(one["course"]))
    right = forward = left = 0.0
    for j in near.others[near.starts[i] : near.starts[i + 1]]:
        offset = crowd[j]["position"] - at
        if 0 < dot(offset, ahead) < length:
            part = cross(ahead, offset) / width + 1.5
            right += 0 <= part < 1
            forward += 1 <= part < 2
            left += 2 <= part < 3
    arriving, middle = one["to_go"] < length, complex(length / 2, width)
    if arriving or room_along(walls, at, at + ahead * middle.conjugate()) < FAR:
        right = FAR
    if arriving or room_along(walls, at, at + ahead * middle) < FAR:
        left = FAR
    counts = forward, left, right  # by lane
    lane = one["lane"] if counts[one["lane"]] < forward else FORWARD
    gain = counts[lane] - min(left, right)
    looking = one["excitement"] >= constants.excitement_threshold and one["independence"] > 0
    if looking and gain > 0 and gain >= one["utility_threshold"] * counts[lane]:
        return LEFT if left < right else RIGHT
    return lane


@kernel
def _local_flow(crowd: Structs, i: int, near: Neighbours, alone: complex) -> complex:
    """The mean velocity of those nearby, or the given one for someone alone."""
    count, total = 0.0, 0j
    for k in range(near.starts[i], near.starts[i + 1]):
        other = crowd[near.others[k]]
        if squared(other["position"] - crowd[i]["position"]) < FLOW_RADIUS**2:
            count, total = count + 1, total + other["velocity"]
    return divided(total, count) if count > 0 else alone


@kernel
def choose_lanes(
    crowd: Structs, near: Neighbours, walls: Walls, constants: Constants, dt: float
) -> None:
    """Update excitement and lane, and turn `course` into the preferred velocity of equation 12."""
    taken_up = 1 - math.exp(-dt / constants.excitement_time)
    for i, one in enumerate(crowd):
        speed = abs(one["course"])
        if not one["present"] or one["scripted"] or speed < AT_REST:
            continue
        held_up = max(1 - abs(one["velocity"]) / speed, 0.0)
        one["excitement"] += (held_up - one["excitement"]) * taken_up
        one["lane"] = _best_lane(crowd, i, near, walls, constants)
        turn = math.atan2(one["lane"] * constants.lane_width, constants.lane_length / 2)
        ahead = complex(math.cos(turn), math.sin(turn)) * divided(one["course"], speed)
        wanted = scaled(ahead, (1 + one["excitement"]) * speed)
        wanted += scaled(_local_flow(crowd, i, near, wanted) - wanted, 1 - one["independence"])
        one["course"] += scaled(wanted - one["course"], constants.lanes)
