"""A step that slides along the walls that it meets."""

import math

from sfm_predictor.base.jit import helper
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, room_at

# A stride of this share of the clearance is safe even where the grid names the second nearest wall.
SAFE_SHARE = 0.7
# Someone nearer to a wall than this share of the margin is in it, so the map is wrong there.
IN_WALL_SHARE = 0.3


@helper
def is_clear(walls: Walls, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a step is too short to reach any wall."""
    needed = walls.margin + (abs(dx) + abs(dy)) / SAFE_SHARE
    return room_at(walls, x, y) > needed or nearest_wall(walls, x, y)[0] > needed


@helper
def slide(walls: Walls, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """Where a move ends if it slides along the walls that it meets, and never crosses one."""
    distance, away_x, away_y = nearest_wall(walls, x, y)
    if distance < IN_WALL_SHARE * walls.margin:
        return x + dx, y + dy
    margin = min(walls.margin, distance)
    left = length = math.sqrt(dx * dx + dy * dy)
    while left > 1e-9:
        stride = min(left, max(SAFE_SHARE * (distance - margin), 0.3 * margin))
        left -= stride
        to_x, to_y = x + dx * stride / length, y + dy * stride / length
        distance, away_x, away_y = nearest_wall(walls, to_x, to_y)
        if distance < margin:
            to_x, to_y = to_x + (margin - distance) * away_x, to_y + (margin - distance) * away_y
            distance = nearest_wall(walls, to_x, to_y)[0]
            wedged = distance < min(0.9 * walls.margin, margin - 1e-9)
            if wedged or math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2) > stride + 0.1 * margin:
                break
        x, y = to_x, to_y
    return x, y


@helper
def slide_in_sight(walls: Walls, x: float, y: float, dx: float, dy: float) -> tuple[float, float]:
    """No further round a corner than a straight line can follow, since paths are read as lines."""
    width, clearance = IN_WALL_SHARE * walls.margin, nearest_wall(walls, x, y)[0]
    for _ in range(4):
        to_x, to_y = slide(walls, x, y, dx, dy)
        if clearance < width or free_length(walls, x, y, to_x, to_y, width) == FAR:
            return to_x, to_y
        dx, dy = dx / 2, dy / 2
    return x, y
