"""A step that slides along the walls that it meets."""

from sfm_predictor.base.jit import helper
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


@helper
def is_clear(walls: Walls, x: float, y: float, dx: float, dy: float) -> bool:
    """Whether a step is too short to reach any wall."""
    needed = walls.margin + (abs(dx) + abs(dy)) / SAFE_SHARE
    return room_at(walls, x, y) > needed or nearest_wall(walls, x, y)[0] > needed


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
