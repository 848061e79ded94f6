"""The way round the walls to each destination, as a field of walking distances."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.jit import inlined, kernel, lean
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, survey

FINEST_CELL = 0.1
MAX_CELLS = 300_000
# A gap must leave this much on both sides to be walked through.
LEAST_CLEARANCE = 0.14
# Walking closer to a wall than this costs up to that much extra, so routes swing wide of corners.
COMFORT, WALL_COST = 0.6, 3.0
# The straight line to a goal is taken if it keeps this many metres from walls.
STRAIGHT_CLEARANCE = 0.4
# A destination may be on a wall, as a door is: its field starts from the floor round it.
SEED_RADIUS = 0.45


class Routes(NamedTuple):
    goals: Floats  # D, 2
    distances: Floats  # D, rows, columns; FAR where there is no way
    x: float
    y: float
    cell: float


class RouteFinder:
    """Computes each goal's field once."""

    def __init__(self, walls: Walls) -> None:
        self._walls = walls
        self._last: Routes | None = None
        size = np.array(walls.nearest.shape) * walls.cell
        self._cell = max(FINEST_CELL, math.sqrt(size.prod() / MAX_CELLS))
        shape = tuple((size / self._cell).astype(int))
        self._centres, clearance = survey(walls, shape, self._cell)
        # Half a cell of clearance is what keeps a thin wall from falling between two cells.
        open_floor = clearance > max(LEAST_CLEARANCE, 0.51 * self._cell)
        cost = self._cell * (1 + WALL_COST * np.maximum(1 - clearance / COMFORT, 0) ** 2)
        self._cost = np.where(open_floor, cost, FAR)

    def to(self, goals: Floats) -> Routes:
        """Keeps the last answer, since learned destinations seldom change."""
        routes = self._last
        if routes is None or not np.array_equal(routes.goals, goals):
            fields = np.zeros((len(goals), 0, 0), np.float32)
            if len(self._walls.pieces) and len(goals):
                known = (
                    {}
                    if routes is None
                    else dict(zip(map(tuple, routes.goals.tolist()), routes.distances, strict=True))
                )
                keys = [(x, y) for x, y in goals.tolist()]
                fields = np.stack(
                    [known[key] if key in known else self._field(key) for key in keys]
                )
            routes = Routes(
                np.array(goals, float), fields, self._walls.x, self._walls.y, self._cell
            )
            self._last = routes
        return routes

    def _field(self, goal: tuple[float, float]) -> Floats:
        straight = norm(self._centres - np.array(goal))
        near = (straight < max(SEED_RADIUS, 1.5 * self._cell)) & (self._cost < FAR)
        if nearest_wall(self._walls, *goal)[0] > self._walls.margin:
            for row, column in np.argwhere(near):
                x, y = self._centres[row, column]
                width = self._walls.margin / 2
                near[row, column] = free_length(self._walls, x, y, *goal, width) == FAR
        return _march(np.where(near, straight, FAR), self._cost).astype(np.float32)


@kernel
def _march(distance: Floats, cost: Floats) -> Floats:
    """Sethian's fast marching, outward from the cells that already have a distance."""
    rows, columns = cost.shape
    front = [(0.0, 0)]
    front.pop()
    for row in range(1, rows - 1):
        for column in range(1, columns - 1):
            if distance[row, column] < FAR:
                heapq.heappush(front, (distance[row, column], row * columns + column))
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


@inlined
def downhill(routes: Routes, goal: int, x: float, y: float) -> tuple[float, float, float]:
    """The field's distance at a point, and the unit direction in which it falls."""
    rows, columns = routes.distances.shape[1:]
    row = int(min(max((y - routes.y) / routes.cell, 2.0), rows - 3.0))
    column = int(min(max((x - routes.x) / routes.cell, 2.0), columns - 3.0))
    here = routes.distances[goal, row, column]
    west, east = routes.distances[goal, row, column - 1], routes.distances[goal, row, column + 1]
    south, north = routes.distances[goal, row - 1, column], routes.distances[goal, row + 1, column]
    dx = max(here - min(west, east), 0.0) * (1.0 if east < west else -1.0)
    dy = max(here - min(south, north), 0.0) * (1.0 if north < south else -1.0)
    length = math.sqrt(dx * dx + dy * dy) + 1e-12
    return float(here), dx / length, dy / length


@inlined
def _straight(routes: Routes, goal: int, x: float, y: float) -> tuple[float, float, float]:
    dx, dy = routes.goals[goal, 0] - x, routes.goals[goal, 1] - y
    distance = math.sqrt(dx * dx + dy * dy) + 1e-12
    return distance, dx / distance, dy / distance


@lean
def route(
    routes: Routes, walls: Walls, goal: int, x: float, y: float
) -> tuple[float, float, float]:
    """The walking distance to a goal and the unit direction to set off in. FAR if shut off."""
    straight, direct_x, direct_y = _straight(routes, goal, x, y)
    to_x, to_y = routes.goals[goal, 0], routes.goals[goal, 1]
    if len(walls.pieces) == 0:
        return straight, direct_x, direct_y
    clearance, away_x, away_y = nearest_wall(walls, x, y)
    width = max(min(0.95 * clearance, STRAIGHT_CLEARANCE), LEAST_CLEARANCE)
    if free_length(walls, x, y, to_x, to_y, width) > straight - SEED_RADIUS:
        return straight, direct_x, direct_y
    # Right beside a wall the field has no value, so read it a little way out.
    for attempt in range(4):
        out = attempt * 0.7 * routes.cell
        distance, along_x, along_y = downhill(routes, goal, x + out * away_x, y + out * away_y)
        if distance < FAR:
            return max(distance, straight), along_x, along_y
    return FAR, direct_x, direct_y


@inlined
def rough_route(
    routes: Routes, walls: Walls, goal: int, x: float, y: float
) -> tuple[float, float, float]:
    """`route` from the field alone, where it has a value: faster, and true to a few degrees."""
    if len(walls.pieces) == 0:
        return _straight(routes, goal, x, y)
    distance, along_x, along_y = _on_the_field(routes, goal, x, y)
    if 1 < distance < FAR:
        return distance, along_x, along_y
    return route(routes, walls, goal, x, y)


@lean
def _on_the_field(routes: Routes, goal: int, x: float, y: float) -> tuple[float, float, float]:
    column, row = (x - routes.x) / routes.cell, (y - routes.y) / routes.cell
    if 2 < row < routes.distances.shape[1] - 2 and 2 < column < routes.distances.shape[2] - 2:
        return downhill(routes, goal, x, y)
    return FAR, 0.0, 0.0
