"""The papers' forces. Each adds to `crowd.acceleration`. docs/papers.md gives the equations."""

import math

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.neighbours import Neighbours
from sfm_predictor.papers.crowd import AT_REST, Crowd
from sfm_predictor.scene.walls import Walls, nearest_wall, wall_near
from sfm_predictor.settings.presets import Constants


@helper
def _facing(crowd: Crowd, i: int, constants: Constants) -> tuple[float, float]:
    """A unit vector, or zero for a person with no direction, who then sees all round."""
    x, y = crowd.velocity[i, 0], crowd.velocity[i, 1]
    if constants.view_follows_motion == 0 or x * x + y * y < AT_REST**2:
        x, y = (
            crowd.plan[i, 0] + crowd.steering[i, 0],
            crowd.plan[i, 1] + crowd.steering[i, 1],
        )
    length = math.sqrt(x * x + y * y) + 1e-12
    return x / length, y / length


@helper
def _sees(facing_x: float, facing_y: float, away_x: float, away_y: float, cosine: float) -> bool:
    ahead = -(facing_x * away_x + facing_y * away_y)
    return ahead >= cosine * (facing_x**2 + facing_y**2) - 1e-9


@kernel
def repel_people(crowd: Crowd, near: Neighbours, attended: Ints, constants: Constants) -> None:
    """Repulsion that decays with distance, and is weaker out of view and from `attended`."""
    position = crowd.position
    cosine = math.cos(math.radians(constants.view_angle))
    for i in range(len(position)):
        facing_x, facing_y = _facing(crowd, i, constants)
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            dx, dy = (
                position[i, 0] - position[j, 0],
                position[i, 1] - position[j, 1],
            )
            if max(abs(dx), abs(dy)) > constants.reach:
                continue
            distance = math.sqrt(dx * dx + dy * dy) + 1e-12
            away_x, away_y = dx / distance, dy / distance
            overlap = crowd.radius[i] + crowd.radius[j] - distance
            push = constants.repulsion * math.exp(overlap / constants.repulsion_range)
            if not _sees(facing_x, facing_y, away_x, away_y, cosine):
                push *= constants.behind
            if j == attended[i]:
                push *= 1 - constants.subgoals * (1 - constants.attended_repulsion)
            crowd.acceleration[i, 0] += push * away_x / crowd.mass[i]
            crowd.acceleration[i, 1] += push * away_y / crowd.mass[i]


@kernel
def repel_walls(crowd: Crowd, walls: Walls, constants: Constants) -> None:
    """Repulsion from the nearest wall in view."""
    cosine = math.cos(math.radians(constants.wall_view_angle))
    for i in range(len(crowd.position)):
        x, y = crowd.position[i, 0], crowd.position[i, 1]
        facing_x, facing_y = _facing(crowd, i, constants)
        # The nearest wall may be beside the person, and another ahead of them.
        for ahead in (0.0, constants.wall_reach):
            distance, away_x, away_y = wall_near(
                walls, x + ahead * facing_x, y + ahead * facing_y, x, y
            )
            within = distance * max(abs(away_x), abs(away_y)) <= constants.wall_reach
            if within and _sees(facing_x, facing_y, away_x, away_y, cosine):
                overlap = crowd.radius[i] - distance
                push = constants.wall_repulsion * math.exp(overlap / constants.wall_range)
                crowd.acceleration[i, 0] += push * away_x / crowd.mass[i]
                crowd.acceleration[i, 1] += push * away_y / crowd.mass[i]
                break


@helper
def _press(
    overlap: float,
    away_x: float,
    away_y: float,
    slip_x: float,
    slip_y: float,
    mass: float,
    constants: Constants,
    dt: float,
) -> tuple[float, float]:
    """The acceleration from a contact. `slip` is the other body's velocity less one's own."""
    push = constants.stiffness * overlap / mass
    # Unbounded, one step of friction could reverse the sliding that it is meant to slow.
    grip = min(constants.friction * overlap / mass, 0.25 / dt)
    drag = grip * (slip_y * away_x - slip_x * away_y)
    return push * away_x - drag * away_y, push * away_y + drag * away_x


@kernel
def touch(crowd: Crowd, near: Neighbours, walls: Walls, constants: Constants, dt: float) -> None:
    """Body force and sliding friction, which act whatever a person is looking at."""
    position, velocity = crowd.position, crowd.velocity
    for i in range(len(position)):
        x, y, vx, vy = (
            position[i, 0],
            position[i, 1],
            velocity[i, 0],
            velocity[i, 1],
        )
        distance, away_x, away_y = nearest_wall(walls, x, y)
        overlap = max(crowd.radius[i] - distance, 0.0)
        ax, ay = _press(overlap, away_x, away_y, -vx, -vy, crowd.mass[i], constants, dt)
        for k in range(near.starts[i], near.starts[i + 1]):
            j = near.others[k]
            dx, dy = x - position[j, 0], y - position[j, 1]
            distance = math.sqrt(dx * dx + dy * dy) + 1e-12
            overlap = crowd.radius[i] + crowd.radius[j] - distance
            if overlap > 0:
                slip_x, slip_y = velocity[j, 0] - vx, velocity[j, 1] - vy
                more_x, more_y = _press(
                    overlap,
                    dx / distance,
                    dy / distance,
                    slip_x,
                    slip_y,
                    crowd.mass[i],
                    constants,
                    dt,
                )
                ax, ay = ax + more_x, ay + more_y
        crowd.acceleration[i, 0] += ax
        crowd.acceleration[i, 1] += ay
