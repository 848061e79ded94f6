"""The way round the walls to each destination, as a field of walking distances."""

import functools
import heapq
import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.errors import log
from sfm_predictor.base.jit import allocating, helper, kernel
from sfm_predictor.scene.walls import FAR, Walls, clearance_grid, free_length, nearest_wall

ROUTE_CELL = 0.1
MAX_ROUTE_CELLS = 300_000
# A gap must leave this much on both sides to be walked through.
LEAST_CLEARANCE = 0.14
# Walking closer to a wall than this costs up to that much extra, so routes swing wide of corners.
COMFORT, WALL_COST = 0.6, 3.0
# The straight line to a goal is taken if it keeps this many metres from walls.
STRAIGHT_CLEARANCE = 0.4
# A destination may be on a wall, as a door is: its field starts from the floor round it.
SEED_RADIUS = 0.45
# Metres. A door that is left ajar, or drawn thick in a map, is no wider than this.
NARROW_DOOR = 0.55
NO_WAY = 2**16 - 1


class Routes(NamedTuple):
    """The walking distance from everywhere to each goal. With no cells, routes are straight."""

    goals: Floats  # D, 2
    fields: Ints  # D, rows, columns: distances in two bytes each; NO_WAY where there is none
    units: Floats  # D: the metres that one of them stands for
    x: float
    y: float
    cell: float

    @classmethod
    def straight(cls, goals: Floats) -> "Routes":
        count = len(goals)
        fields = np.zeros((count, 0, 0), np.uint16)
        return cls(np.array(goals, float), fields, np.zeros(count), 0.0, 0.0, 1.0)


class RouteFinder:
    """Computes each goal's field once."""

    def __init__(self, walls: Walls) -> None:
        self._walls = walls
        self._last = Routes.straight(np.zeros((0, 2)))
        size = np.array(walls.nearest.shape) * walls.cell
        self._cell = max(ROUTE_CELL, math.sqrt(size.prod() / MAX_ROUTE_CELLS))
        clearance = clearance_grid(walls, tuple((size / self._cell).astype(int)), self._cell)
        # Half a cell of clearance is what keeps a thin wall from falling between two cells.
        least = max(LEAST_CLEARANCE, 0.51 * self._cell)
        cost = self._cell * (1 + WALL_COST * np.maximum(1 - clearance / COMFORT, 0) ** 2)
        self._cost, self.cells = np.where(clearance > least, cost, FAR), cost.size
        # A narrower gap may be closed, depending on how it lies on the grids.
        if len(walls.pieces) and (door := 2 * least + self._cell + walls.cell) > NARROW_DOOR:
            _warn_of_closed_doors(round(door, 1))

    def to(self, goals: Floats) -> Routes:
        """Keeps the last answer, since learned destinations seldom change."""
        last, walls = self._last, self._walls
        if last.goals.tobytes() == goals.tobytes():
            return last
        routes = Routes.straight(goals)
        if len(walls.pieces):
            fields = np.empty((len(goals), *self._cost.shape), np.uint16)
            routes = Routes(routes.goals, fields, routes.units, walls.x, walls.y, self._cell)
            known = {(*at,): (last.fields[n], last.units[n]) for n, at in enumerate(last.goals)}
            for n, (x, y) in enumerate(goals.tolist()):
                fields[n], routes.units[n] = known.get((x, y)) or self._field(x, y)
        self._last = routes
        return routes

    def _field(self, x: float, y: float) -> tuple[Ints, float]:
        walls, (rows, columns) = self._walls, self._cost.shape
        xs = walls.x + (np.arange(columns) + 0.5) * self._cell
        ys = walls.y + (np.arange(rows) + 0.5) * self._cell
        straight = np.sqrt((xs - x) ** 2 + (ys[:, None] - y) ** 2)
        near = (straight < max(SEED_RADIUS, 1.5 * self._cell)) & (self._cost < FAR)
        if nearest_wall(walls, x, y)[0] > walls.margin:
            for row, column in np.argwhere(near):
                free = free_length(walls, xs[column], ys[row], x, y, walls.margin / 2)
                near[row, column] = free == FAR
        seeds = np.flatnonzero(np.pad(near[1:-1, 1:-1], 1))
        seeds = seeds[straight.flat[seeds].argsort(kind="stable")]
        distances = _march(np.where(near, straight, FAR), self._cost, seeds)
        reached = distances < FAR
        unit = max(distances.max(initial=0, where=reached), 1) / (NO_WAY - 1)
        return np.where(reached, np.rint(distances / unit), NO_WAY), unit


@functools.cache
def _warn_of_closed_doors(width: float) -> None:
    log.warning(
        f"the scene is so large that routes to destinations may not pass doors narrower than "
        f"{width:g} m: crop the map to where the robot works"
    )


@allocating
def _march(distance: Floats, cost: Floats, seeds: Ints) -> Floats:
    """Sethian's fast marching, outward from the seeds, which are cells in order of distance."""
    rows, columns = cost.shape
    front = [(distance[cell // columns, cell % columns], cell) for cell in seeds]
    while front:
        reached, cell = heapq.heappop(front)
        if reached > distance[cell // columns, cell % columns]:
            continue
        for neighbour in (cell - 1, cell + 1, cell - columns, cell + columns):
            row, column = neighbour // columns, neighbour % columns
            if not (0 < row < rows - 1 and 0 < column < columns - 1) or cost[row, column] == FAR:
                continue
            across = min(distance[row, column - 1], distance[row, column + 1])
            upright = min(distance[row - 1, column], distance[row + 1, column])
            step = cost[row, column]
            arrival = min(across, upright) + step
            if abs(across - upright) < step:
                arrival = (across + upright + math.sqrt(2 * step**2 - (across - upright) ** 2)) / 2
            if arrival < distance[row, column] - 1e-4:
                distance[row, column] = arrival
                heapq.heappush(front, (arrival, neighbour))
    return distance


@helper
def _downhill(routes: Routes, goal: int, x: float, y: float) -> tuple[float, float, float]:
    """The field's distance at a point, and the unit direction in which it falls."""
    field = routes.fields[goal]
    row = int(min(max((y - routes.y) / routes.cell, 2.0), field.shape[0] - 3.0))
    column = int(min(max((x - routes.x) / routes.cell, 2.0), field.shape[1] - 3.0))
    here = float(field[row, column])
    west, east = float(field[row, column - 1]), float(field[row, column + 1])
    south, north = float(field[row - 1, column]), float(field[row + 1, column])
    dx = max(here - min(west, east), 0.0) * (1.0 if east < west else -1.0)
    dy = max(here - min(south, north), 0.0) * (1.0 if north < south else -1.0)
    length = math.sqrt(dx * dx + dy * dy) + 1e-12
    return FAR if here == NO_WAY else here * routes.units[goal], dx / length, dy / length


@kernel
def route(
    routes: Routes, walls: Walls, goal: int, x: float, y: float
) -> tuple[float, float, float]:
    """The walking distance to a goal and the unit direction to set off in. FAR if shut off."""
    to_x, to_y = routes.goals[goal, 0], routes.goals[goal, 1]
    straight = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2) + 1e-12
    direct_x, direct_y = (to_x - x) / straight, (to_y - y) / straight
    if routes.fields.size == 0:
        return straight, direct_x, direct_y
    clearance, away_x, away_y = nearest_wall(walls, x, y)
    width = max(min(0.95 * clearance, STRAIGHT_CLEARANCE), LEAST_CLEARANCE)
    if free_length(walls, x, y, to_x, to_y, width) > straight - SEED_RADIUS:
        return straight, direct_x, direct_y
    # Right beside a wall the field has no value, so read it a little way out.
    for attempt in range(4):
        out = attempt * 0.7 * routes.cell
        distance, along_x, along_y = _downhill(routes, goal, x + out * away_x, y + out * away_y)
        if distance < FAR:
            return max(distance, straight), along_x, along_y
    return FAR, direct_x, direct_y


@helper
def rough_route(
    routes: Routes, walls: Walls, goal: int, x: float, y: float
) -> tuple[float, float, float]:
    """`route` from the field alone, where it has a value: faster, and true to a few degrees."""
    column, row = (x - routes.x) / routes.cell, (y - routes.y) / routes.cell
    if 2 < row < routes.fields.shape[1] - 2 and 2 < column < routes.fields.shape[2] - 2:
        distance, along_x, along_y = _downhill(routes, goal, x, y)
        if 1 < distance < FAR:
            return distance, along_x, along_y
    return route(routes, walls, goal, x, y)
