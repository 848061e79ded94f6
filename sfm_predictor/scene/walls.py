"""The nearest wall from any point in constant time, for line walls and maps alike."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import helper, inlined, kernel
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.scene.occupancy import OccupancyMap

WALL_CELL = 0.05
MAX_WALL_CELLS = 6_000_000
MAX_EXTENT = 2000.0
# Open floor kept round the walls, so that routes can pass their ends.
BORDER = 3.0
# Within this many cells of a line the grid is exact, and further out it is off by a cell or two.
BAND = 5
FAR = 1e6
# The coarse grid of room has one cell to this many of the fine one, each way.
COARSE = 4
# With this much room, the exact distance is not worth looking up.
OPEN_FLOOR = 0.5
# Large grids are worked on in bands, to bound the memory.
ROWS_AT_ONCE = 256
X1, Y1, X2, Y2, HALF_THICKNESS = range(5)


class Walls(NamedTuple):
    """A grid that names the nearest piece of wall. The distance to that piece is then exact."""

    nearest: Ints  # [row, column] -> piece, or -1 inside a map's obstacle
    pieces: Floats  # rows of X1 to HALF_THICKNESS
    x: float
    y: float
    cell: float
    margin: float  # the least clearance of a person's centre
    room: Floats  # a coarse grid: no wall is nearer than this to any point of the cell


_NO_CELLS, _ALL_ROOM = np.zeros((1, 1), np.int32), np.full((1, 1), FAR, np.float32)
NO_WALLS = Walls(_NO_CELLS, np.zeros((0, 5)), x=0.0, y=0.0, cell=1.0, margin=0.1, room=_ALL_ROOM)


def build_walls(segments: Floats, grid: OccupancyMap | None, also_cover: Floats) -> Walls:
    points = [segments.reshape(-1, 2)]
    if grid is not None and grid.occupied.any():
        rows, columns = (np.flatnonzero(grid.occupied.any(axis))[[0, -1]] for axis in (1, 0))
        corners = np.array([[column, row] for column in columns for row in rows])
        points.append(grid.origin.apply((corners + 0.5) * grid.resolution))
    elif not len(segments):
        return NO_WALLS
    covered = np.vstack([*points, also_cover])
    low = covered.min(axis=0) - BORDER
    size = covered.max(axis=0) + BORDER - low
    if size.max() > MAX_EXTENT:
        raise InputError(f"the scene spans {size.max():.0f} m: the limit is {MAX_EXTENT:.0f} m")
    cell = max(WALL_CELL, math.sqrt(size.prod() / MAX_WALL_CELLS))
    if grid is not None:  # keep the map's own cell borders
        low = grid.origin.position + np.floor((low - grid.origin.position) / cell) * cell
    shape = (int(size[1] / cell) + 2, int(size[0] / cell) + 2)

    solid = np.zeros(shape, bool) if grid is None else _resample(grid, low, cell, shape)
    rows, columns = np.nonzero(solid & ~ndimage.binary_erosion(solid))
    centres = low + (np.column_stack([columns, rows]) + 0.5) * cell
    piece_in = np.full(shape, -1, np.int32)
    piece_in[rows, columns] = len(segments) + np.arange(len(rows))
    on_a_wall = piece_in >= 0
    if len(segments):
        apart = _mark_lines(piece_in, (segments.reshape(-1, 2, 2) - low) / cell, solid)
        on_a_wall = (piece_in >= len(segments)) | ((piece_in >= 0) & (apart < 1))
    # Each open cell that has no piece yet takes that of the nearest cell on a wall.
    source = ndimage.distance_transform_edt(~on_a_wall, return_distances=False, return_indices=True)
    np.copyto(piece_in, piece_in[tuple(source)], where=(piece_in < 0) & ~solid)
    ends = np.vstack([segments, np.hstack([centres, centres])])
    pieces = np.column_stack([ends, np.repeat([0, cell / 2], [len(segments), len(centres)])])
    # A line has no thickness, so the margin has to keep people out of the cells that it crosses.
    margin = max(NO_WALLS.margin, 2 * cell if len(segments) else 0.0)
    x, y = low.tolist()
    walls = Walls(piece_in, pieces, x, y, float(cell), float(margin), _ALL_ROOM)
    room = clearance_grid(walls, tuple(size // COARSE + 1 for size in shape), COARSE * cell)
    # Less half a diagonal, and the two cells by which the fine grid may be off.
    return walls._replace(room=(room - (COARSE / math.sqrt(2) + 2) * cell).astype(np.float32))


def clearances(walls: Walls, points: Floats) -> Floats:
    """The distance from each point to a wall. It is no kernel, so that a scene compiles nothing."""
    if not len(walls.pieces):
        return np.full(len(points), FAR)
    cells = ((points - (walls.x, walls.y)) * (1 / walls.cell)).astype(int)
    piece = walls.nearest.flat[np.ravel_multi_index(cells.T[::-1], walls.nearest.shape, "clip")]
    x1, y1, x2, y2, half_thickness = walls.pieces[piece].T
    offset, along = as_vectors(points) - (x1 + 1j * y1), x2 - x1 + 1j * (y2 - y1)
    share = ((offset * along.conj()).real / (np.abs(along) ** 2 + 1e-12)).clip(0, 1)
    return np.where(piece < 0, 0, np.maximum(np.abs(offset - share * along) - half_thickness, 0))


def clearance_grid(walls: Walls, shape: tuple[int, ...], cell: float) -> Floats:
    """The clearance at the centre of each cell of another grid with the same corner."""
    rows, columns = np.indices(shape)
    centres = (np.stack([columns, rows], axis=-1) + 0.5) * cell + (walls.x, walls.y)
    return clearances(walls, centres.reshape(-1, 2)).reshape(shape)


def _mark_lines(piece_in: Ints, lines: Floats, solid: Bools) -> Floats:
    """Give each cell near a line the truly nearest line, and return how far that is, in cells."""
    best = np.full(solid.shape, np.inf, np.float32)
    if solid.any():
        best = (ndimage.distance_transform_edt(~solid) - 0.5).astype(np.float32)
    for index, (start, end) in enumerate(lines):
        length = math.dist(start, end)
        along = (end - start) / length if length else np.array([1.0, 0.0])
        u, v = np.meshgrid(np.arange(-BAND, length + BAND, 0.6), np.arange(-BAND, BAND, 0.6))
        cells = (start + np.outer(u, along) + np.outer(v, [-along[1], along[0]])).astype(int)
        cells = cells.clip(0, np.array(solid.shape[::-1]) - 1)
        offset = cells + 0.5 - start
        distance = norm(offset - np.outer((offset @ along).clip(0, length), along))
        nearer = distance < best[cells[:, 1], cells[:, 0]]
        column, row = cells[nearer].T
        best[row, column], piece_in[row, column] = distance[nearer], index
    return best


def _resample(grid: OccupancyMap, low: Floats, cell: float, shape: tuple[int, int]) -> Bools:
    """Marks each cell that holds part of an occupied one, so that no thin wall is lost."""
    solid = np.zeros(shape, bool)
    aligned = not grid.origin.yaw and grid.resolution <= cell * 1.001
    parts = 1 if aligned else math.ceil(1.5 * grid.resolution / cell)
    inside = (np.arange(parts) + 0.5) / parts
    for first in range(0, len(grid.occupied), ROWS_AT_ONCE):
        rows, columns = np.nonzero(grid.occupied[first : first + ROWS_AT_ONCE])
        for offset in np.stack(np.meshgrid(inside, inside), axis=-1).reshape(-1, 2):
            local = (np.column_stack([columns, rows + first]) + offset) * grid.resolution
            column, row = ((grid.origin.apply(local) - low) / cell).astype(int).T
            solid[row.clip(0, shape[0] - 1), column.clip(0, shape[1] - 1)] = True
    return solid


@helper
def room_at(walls: Walls, x: float, y: float) -> float:
    """A lower bound on the distance to a wall, several times cheaper than the distance itself."""
    scale, (rows, columns) = 1 / (COARSE * walls.cell), walls.room.shape
    row = min(max(int((y - walls.y) * scale), 0), rows - 1)
    column = min(max(int((x - walls.x) * scale), 0), columns - 1)
    return walls.room[np.uint64(row), np.uint64(column)]


@inlined
def nearest_wall(walls: Walls, x: float, y: float) -> tuple[float, float, float]:
    """The distance to the nearest wall and the unit vector away from it. Zeros inside one."""
    return wall_near(walls, x, y, x, y)


@helper
def wall_near(
    walls: Walls, at_x: float, at_y: float, x: float, y: float
) -> tuple[float, float, float]:
    """The distance and direction to `x` and `y` from the wall that is nearest to another point."""
    distance, away_x, away_y = FAR, 0.0, 0.0
    if len(walls.pieces) > 0:
        row = int(min(max((at_y - walls.y) / walls.cell, 0.0), walls.nearest.shape[0] - 1.0))
        column = int(min(max((at_x - walls.x) / walls.cell, 0.0), walls.nearest.shape[1] - 1.0))
        piece = walls.nearest[row, column]
        distance = 0.0
        if piece >= 0:
            dx, dy = x - walls.pieces[piece, X1], y - walls.pieces[piece, Y1]
            along_x = walls.pieces[piece, X2] - walls.pieces[piece, X1]
            along_y = walls.pieces[piece, Y2] - walls.pieces[piece, Y1]
            share = (dx * along_x + dy * along_y) / (along_x**2 + along_y**2 + 1e-12)
            share = min(max(share, 0.0), 1.0)
            dx, dy = dx - share * along_x, dy - share * along_y
            length = math.sqrt(dx * dx + dy * dy) + 1e-12
            distance = max(length - walls.pieces[piece, HALF_THICKNESS], 0.0)
            away_x, away_y = dx / length, dy / length
    return distance, away_x, away_y


@kernel
def free_length(walls: Walls, x: float, y: float, to_x: float, to_y: float, width: float) -> float:
    """How far a line runs before a wall comes within `width` of it. FAR if none does."""
    length = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2) + 1e-12
    along_x, along_y = (to_x - x) / length, (to_y - y) / length
    gone = 0.0
    while len(walls.pieces) > 0:
        distance = room_at(walls, x + gone * along_x, y + gone * along_y)
        if distance < OPEN_FLOOR + width:
            distance = nearest_wall(walls, x + gone * along_x, y + gone * along_y)[0]
        if distance < width:
            return gone
        if not gone < length:
            break
        gone = min(gone + max(min(distance, BORDER) - width, width), length)
    return FAR
