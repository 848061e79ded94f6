"""One step of time: the driving force, the speed limit and the move."""

import math

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import lean
from sfm_predictor.model.crowd import Crowd
from sfm_predictor.scene.walls import (
    FAR,
    IN_WALL_SHARE,
    SAFE_SHARE,
    Walls,
    free_length,
    nearest_wall,
    room_at,
    slide,
)

# Even someone who means to stand may step aside this fast.
SIDESTEP_SPEED = 0.6


@lean
def accelerate(crowd: Crowd, plan: Floats, speed_limit: float, dt: float) -> None:
    """Relax toward the preferred velocity and add the other forces.

    A change of plan is taken up at once, since a plan is fitted to what people really did.
    """
    velocity, before, acceleration = crowd.velocity, crowd.plan, crowd.acceleration
    for i in range(len(velocity)):
        if crowd.present[i] and not crowd.scripted[i]:
            kept = math.exp(-dt / crowd.relaxation[i])
            # The exact response to a force that is steady over the step.
            impulse = crowd.relaxation[i] * (1 - kept)
            steer_x, steer_y, own = crowd.steering[i, 0], crowd.steering[i, 1], crowd.speed[i]
            for f in range(velocity.shape[2]):
                off_x = velocity[i, 0, f] - before[i, 0, f] - steer_x
                off_y = velocity[i, 1, f] - before[i, 1, f] - steer_y
                vx = plan[i, 0, f] + steer_x + kept * off_x + impulse * acceleration[i, 0, f]
                vy = plan[i, 1, f] + steer_y + kept * off_y + impulse * acceleration[i, 1, f]
                planned = plan[i, 0, f] ** 2 + plan[i, 1, f] ** 2
                limit = max(speed_limit**2 * max(own**2, planned), SIDESTEP_SPEED**2)
                limit = min(limit, crowd.top_speed[i] ** 2)
                scale = math.sqrt(limit / max(vx * vx + vy * vy, limit))
                velocity[i, 0, f], velocity[i, 1, f] = scale * vx, scale * vy
        for axis in range(2):
            for f in range(velocity.shape[2]):
                before[i, axis, f] = plan[i, axis, f]
                acceleration[i, axis, f] = 0.0


@lean
def _slide_in_sight(walls: Walls, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """No further round a corner than a straight line can follow, since paths are read as lines."""
    width = IN_WALL_SHARE * walls.margin
    in_a_wall = nearest_wall(walls, x, y)[0] < width
    for _ in range(4):
        to_x, to_y = slide(walls, x, y, dx, dy)
        if in_a_wall or free_length(walls, x, y, to_x, to_y, width) == FAR:
            return to_x, to_y
        dx, dy = dx / 2, dy / 2
    return x, y


@lean
def move(crowd: Crowd, walls: Walls, dt: float) -> None:
    """Move everyone. Whatever the forces, nobody crosses a wall."""
    position, velocity = crowd.position, crowd.velocity
    for i in range(len(position)):
        if not crowd.present[i]:
            continue
        if crowd.scripted[i] or len(walls.pieces) == 0:
            for axis in range(2):
                for f in range(position.shape[2]):
                    position[i, axis, f] += velocity[i, axis, f] * dt
            continue
        for f in range(position.shape[2]):
            x, y = position[i, 0, f], position[i, 1, f]
            dx, dy = velocity[i, 0, f] * dt, velocity[i, 1, f] * dt
            needed = walls.margin + (abs(dx) + abs(dy)) / SAFE_SHARE
            if room_at(walls, x, y) > needed or nearest_wall(walls, x, y)[0] > needed:
                position[i, 0, f], position[i, 1, f] = x + dx, y + dy
            else:
                to_x, to_y = _slide_in_sight(walls, x, y, dx, dy)
                position[i, 0, f], position[i, 1, f] = to_x, to_y
                velocity[i, 0, f], velocity[i, 1, f] = (to_x - x) / dt, (to_y - y) / dt
