"""Forces from a coming collision, which unlike repulsion by distance suit a forecast."""

from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.model.crowd import JOINT_FUTURES, Crowd
from sfm_predictor.model.neighbours import Neighbours
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, room_at
from sfm_predictor.settings.presets import Constants

# Keeps the push from a coming collision finite as the time to it runs out.
REACTION_TIME = np.float32(0.25)
# People who already walk closer than `passing_distance` are left to, down to this share of it.
CLOSEST_SHARE = np.float32(0.6)
# A slight turn to the right settles a meeting that is exactly head-on.
_RIGHT, _TINY, _ZERO = np.float32(1e-3), np.float32(1e-6), np.float32(0)
# Room for the best path and twenty modes.
PADDED_FUTURES = 24
# Metres from a wall at which an approach should have ended.
WALL_DISTANCE = 0.25
X, Y, VX, VY = range(4)
# The least and most position, then velocity.
Span = tuple[float, float, float, float]


@inlined
def _less(a: Any, b: Any) -> Any:
    """`min` in one instruction, without its care for NaN."""
    return a if a < b else b


@inlined
def _more(a: Any, b: Any) -> Any:
    return a if a > b else b


@inlined
def _sidestep(dx: Any, dy: Any, wx: Any, wy: Any, gap: Any, horizon: Any) -> tuple[float, float]:
    """A push that widens the closest approach, harder the sooner that comes.

    From the offset and the velocity relative to the other. People who walk together or stand
    talking feel none, and nor does someone whose velocity already holds the avoidance.
    """
    when = _less(_more(-(dx * wx + dy * wy) / (wx * wx + wy * wy + _TINY), _ZERO), horizon)
    miss_x, miss_y = dx + when * wx + _RIGHT * wy, dy + when * wy - _RIGHT * wx
    miss = np.sqrt(miss_x * miss_x + miss_y * miss_y) + _TINY
    wanted = _less(gap, _more(np.sqrt(dx * dx + dy * dy), CLOSEST_SHARE * gap))
    push = _more(wanted - miss, _ZERO) / ((when + REACTION_TIME) * miss)
    return push * miss_x, push * miss_y


@inlined
def _load_futures(position: Floats, velocity: Floats, i: int, own: Floats) -> tuple[Span, Span]:
    """A person's futures relative to the first, and their span along each axis."""
    low_x = high_x = low_y = high_y = 0.0
    slow_x = fast_x = velocity[i, 0, 0]
    slow_y = fast_y = velocity[i, 1, 0]
    for f in range(position.shape[2]):
        x, y = position[i, 0, f] - position[i, 0, 0], position[i, 1, f] - position[i, 1, 0]
        vx, vy = velocity[i, 0, f], velocity[i, 1, f]
        own[X, f], own[Y, f], own[VX, f], own[VY, f] = x, y, vx, vy
        low_x, high_x = _less(low_x, x), _more(high_x, x)
        low_y, high_y = _less(low_y, y), _more(high_y, y)
        slow_x, fast_x = _less(slow_x, vx), _more(fast_x, vx)
        slow_y, fast_y = _less(slow_y, vy), _more(fast_y, vy)
    return (low_x, high_x, slow_x, fast_x), (low_y, high_y, slow_y, fast_y)


@inlined
def _clearance(span: Span, at: float, speed: float, horizon: float) -> float:
    """Along one axis, how far another person stays from all that these futures can reach."""
    low, high, slow, fast = span
    return _more(
        low + _less(slow - speed, 0.0) * horizon - at,
        at - high - _more(fast - speed, 0.0) * horizon,
    )


@kernel
def anticipate_people(
    crowd: Crowd, near: Neighbours, constants: Constants, joint: float, alternative: float
) -> None:
    """The hottest loop. It works in single precision, on futures padded to whole vectors.

    The last two are factors on the gain, for each kind of future.
    """
    position, velocity, acceleration = crowd.position, crowd.velocity, crowd.acceleration
    starts, others = near.starts, near.others
    gap, horizon = constants.passing_distance, constants.anticipation_time
    own, pushes = (
        np.zeros((4, PADDED_FUTURES), np.float32),
        np.zeros((2, PADDED_FUTURES), np.float32),
    )
    wide, late = np.float32(gap), np.float32(horizon)
    met = np.empty((len(position), 4), np.float32)
    for i in range(len(position)):
        span_x, span_y = _load_futures(position, velocity, i, own)
        meetings = 0
        for k in range(starts[i], starts[i + 1]):
            j = np.uint64(others[np.uint64(k)])
            x, y = position[j, 0, 0] - position[i, 0, 0], position[j, 1, 0] - position[i, 1, 0]
            vx, vy = velocity[j, 0, 0], velocity[j, 1, 0]
            clear = _more(_clearance(span_x, x, vx, horizon), _clearance(span_y, y, vy, horizon))
            # Written always and kept sometimes, since the branch could not be predicted.
            met[meetings, X], met[meetings, Y], met[meetings, VX], met[meetings, VY] = x, y, vx, vy
            meetings += int(clear <= gap + 0.01)
        for f in range(PADDED_FUTURES):
            pushes[X, f] = pushes[Y, f] = 0
        for k in range(meetings):
            at_x, at_y, its_vx, its_vy = met[k, X], met[k, Y], met[k, VX], met[k, VY]
            for f in range(PADDED_FUTURES):
                dx, dy = own[X, f] - at_x, own[Y, f] - at_y
                ax, ay = _sidestep(dx, dy, own[VX, f] - its_vx, own[VY, f] - its_vy, wide, late)
                pushes[X, f] += ax
                pushes[Y, f] += ay
        for f in range(position.shape[2]):
            gain = constants.anticipation * (joint if f < JOINT_FUTURES else alternative)
            acceleration[i, 0, f] += gain * pushes[X, f]
            acceleration[i, 1, f] += gain * pushes[Y, f]


@lean
def make_way(crowd: Crowd, robot: Floats, gap: float, gain: float, constants: Constants) -> None:
    """The same, for a robot at x, y, vx, vy."""
    position, velocity = crowd.position, crowd.velocity
    x, y, vx, vy = robot[X], robot[Y], robot[VX], robot[VY]
    for i in range(len(position)):
        for f in range(position.shape[2]):
            dx, dy = position[i, 0, f] - x, position[i, 1, f] - y
            ax, ay = _sidestep(
                dx,
                dy,
                velocity[i, 0, f] - vx,
                velocity[i, 1, f] - vy,
                gap,
                constants.anticipation_time,
            )
            crowd.acceleration[i, 0, f] += gain * ax
            crowd.acceleration[i, 1, f] += gain * ay


@lean
def anticipate_walls(crowd: Crowd, walls: Walls, gain: float) -> None:
    """Brakes the approach to a wall that is less than half a second away."""
    for i in range(len(crowd.position)):
        for f in range(crowd.position.shape[2]):
            x, y = crowd.position[i, 0, f], crowd.position[i, 1, f]
            vx, vy = crowd.velocity[i, 0, f], crowd.velocity[i, 1, f]
            safe_speed = _more(room_at(walls, x, y) - WALL_DISTANCE, 0.0) / (2 * REACTION_TIME)
            if vx * vx + vy * vy <= safe_speed**2:
                continue
            distance, away_x, away_y = nearest_wall(walls, x, y)
            approach = -(vx * away_x + vy * away_y)
            excess = approach - max(distance - WALL_DISTANCE, 0.0) / (2 * REACTION_TIME)
            if excess <= 0:
                continue
            to_x, to_y = x + 3 * REACTION_TIME * vx, y + 3 * REACTION_TIME * vy
            width = min(WALL_DISTANCE, max(distance / 2, walls.margin))
            if free_length(walls, x, y, to_x, to_y, width) == FAR:  # they will clear it
                continue
            push = _less(gain, 1 / REACTION_TIME) * excess
            crowd.acceleration[i, 0, f] += push * away_x
            crowd.acceleration[i, 1, f] += push * away_y
