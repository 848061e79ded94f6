"""The walls that stand free and are small enough to walk round: pillars, tables, specks."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.scene.walls import HALF_THICKNESS, X1, X2, Y1, Y2, Walls

# Metres across. The way round anything larger depends on where a person is going.
LARGEST = 4.5
# Pieces of wall are one thing if they fall into neighbouring cells of this many of the grid's.
JOINING_CELLS = 2
X, Y, RADIUS = range(3)
_ANGLES = np.arange(8) * np.pi / 4
DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Obstacles(NamedTuple):
    corners: Floats  # M, 8, 2: the furthest point of each in each of DIRECTIONS
    circles: Floats  # M, 3: round each, as X, Y and RADIUS


NO_OBSTACLES = Obstacles(np.zeros((0, len(DIRECTIONS), 2)), np.zeros((0, 3)))


def find_obstacles(walls: Walls) -> Obstacles:
    if not len(walls.pieces):
        return NO_OBSTACLES
    cell = JOINING_CELLS * walls.cell
    points, thickness = _outlines(walls.pieces, cell / 2)
    columns, rows = ((points - (walls.x, walls.y)) / cell).astype(int).clip(0).T
    marked = np.zeros((rows.max() + 1, columns.max() + 1), bool)
    marked[rows, columns] = True
    things = ndimage.label(marked, np.ones((3, 3)))[0][rows, columns] - 1
    order = np.argsort(things, kind="stable")
    points, thickness, things = points[order], thickness[order], things[order]
    firsts = np.flatnonzero(np.diff(things, prepend=-1))
    corners = np.empty((len(firsts), len(DIRECTIONS), 2))
    for k, direction in enumerate(DIRECTIONS):
        reach = points @ direction
        furthest = np.flatnonzero(reach == np.maximum.reduceat(reach, firsts)[things])
        corners[things[furthest], k] = points[furthest] + thickness[furthest, None] * direction
    centres = (corners.min(axis=1) + corners.max(axis=1)) / 2
    radii = norm(corners - centres[:, None]).max(axis=1)
    small = radii < LARGEST / 2
    return Obstacles(corners[small], np.column_stack([centres, radii])[small])


def _outlines(pieces: Floats, spacing: float) -> tuple[Floats, Floats]:
    """Points along every piece, and half the thickness at each."""
    starts, ends = pieces[:, [X1, Y1]], pieces[:, [X2, Y2]]
    counts = np.ceil(norm(ends - starts) / spacing).astype(int) + 1
    piece = np.repeat(np.arange(len(pieces)), counts)
    place = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
    shares = place / np.maximum(counts - 1, 1)[piece]
    return starts[piece] + shares[:, None] * (ends - starts)[piece], pieces[piece, HALF_THICKNESS]
