"""One step of time: the driving force, the speed limit and the move."""

import math

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.jit import kernel
from sfm_predictor.papers.crowd import Crowd
from sfm_predictor.scene.sliding import is_clear, slide_in_sight
from sfm_predictor.scene.walls import Walls

# Even someone who means to stand may step aside this fast.
SIDESTEP_SPEED = 0.6


@kernel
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
            steer_x, steer_y = crowd.steering[i, 0], crowd.steering[i, 1]
            off_x = velocity[i, 0] - before[i, 0] - steer_x
            off_y = velocity[i, 1] - before[i, 1] - steer_y
            vx = plan[i, 0] + steer_x + kept * off_x + impulse * acceleration[i, 0]
            vy = plan[i, 1] + steer_y + kept * off_y + impulse * acceleration[i, 1]
            own = max(crowd.speed[i] ** 2, plan[i, 0] ** 2 + plan[i, 1] ** 2)
            square, limit = vx * vx + vy * vy, max(speed_limit**2 * own, SIDESTEP_SPEED**2)
            scale = math.sqrt(limit / square) if square > limit else 1.0
            velocity[i, 0], velocity[i, 1] = scale * vx, scale * vy
        for axis in range(2):
            before[i, axis], acceleration[i, axis] = plan[i, axis], 0.0


@kernel
def move(crowd: Crowd, walls: Walls, dt: float) -> None:
    """Move everyone. Whatever the forces, nobody crosses a wall."""
    position, velocity = crowd.position, crowd.velocity
    for i in range(len(position)):
        if not crowd.present[i]:
            continue
        x, y, dx, dy = position[i, 0], position[i, 1], velocity[i, 0] * dt, velocity[i, 1] * dt
        if crowd.scripted[i] or is_clear(walls, x, y, dx, dy):
            position[i, 0], position[i, 1] = x + dx, y + dy
        else:
            to_x, to_y = slide_in_sight(walls, x, y, dx, dy)
            position[i, 0], position[i, 1] = to_x, to_y
            velocity[i, 0], velocity[i, 1] = (to_x - x) / dt, (to_y - y) / dt
