"""Paints a forecast on a grid, as the chance of touching somebody."""

import math
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import allocating, inlined, runs_compiled
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.mask_area import GridShape

# 100 is lethal to Nav2, and 99 means inscribed in the grids that it publishes.
HIGHEST_COST = 98
# Seconds between the times that are painted: a walker's discs still overlap.
PAINT_PERIOD = 0.35
# A chance below this rounds to no cost.
LEAST_PROBABILITY = 0.004
# Metres of doubt about where a person is now.
PRESENT_SPREAD = 0.05
# The cells that one mode reaches.
BOTTOM, TOP, LEFT, RIGHT = range(4)


def paint(
    cells: Ints, shape: GridShape, forecast: Forecast, radii: Floats, half_life: float
) -> None:
    """Each cell's worst chance, over time, of being within their entry of `radii` of somebody."""
    chances = np.zeros(cells.shape, np.float32)
    corner, cell = np.array([shape.x, shape.y]), shape.resolution
    stride = max(int(PAINT_PERIOD / forecast.times[0] + 0.5), 1)
    people = len(forecast.ids)
    layers = [
        (
            0.0,
            forecast.positions,
            np.ones(people),
            np.tile(PRESENT_SPREAD**2 * np.eye(2), (people, 1, 1)),
        )
    ]
    for step in range(stride - 1, len(forecast.times), stride):
        spread = forecast.covariances[:, :, step].reshape(-1, 2, 2)
        layers.append(
            (
                forecast.times[step],
                forecast.modes[:, :, step].reshape(-1, 2),
                forecast.weights.ravel(),
                spread,
            )
        )
    for ahead, centres, weights, spread in layers:
        top = HIGHEST_COST * 0.5 ** (float(ahead) / half_life)
        (_paint_layer if runs_compiled() else _paint_arrays)(
            cells,
            chances,
            (centres - corner) / cell - 0.5,
            np.array(weights),
            spread / cell**2,
            radii.repeat(len(centres) // people) / cell,
            top,
        )


@inlined
def _reach(
    x: float, y: float, weight: float, spread: Floats, radius: float, cells: Ints, box: Ints
) -> tuple[float, float, float, float, float]:
    """Fills `box`, unless the mode is too faint, and gives its shape. Lengths are in cells."""
    xx, xy, yy = spread[0, 0] + 0.25, spread[0, 1], spread[1, 1] + 0.25
    area = xx * yy - xy * xy
    peak = weight * (1 - math.exp(-(radius**2) / (2 * math.sqrt(area))))
    # Flat out to the radius when the spread is small, and the Gaussian itself when it is large.
    flat = radius * radius / math.sqrt(radius**2 + 2 * (xx + yy))
    if peak >= LEAST_PROBABILITY:
        sigmas = math.sqrt(2 * math.log(peak / LEAST_PROBABILITY))
        wide, high = flat + sigmas * math.sqrt(xx), flat + sigmas * math.sqrt(yy)
        rows, columns = cells.shape
        box[BOTTOM], box[TOP] = min(max(y - high, 0.0), rows), min(max(y + high + 1, 0.0), rows)
        box[LEFT] = min(max(x - wide, 0.0), columns)
        box[RIGHT] = min(max(x + wide + 1, 0.0), columns)
    return peak, flat, yy / area, -2 * xy / area, xx / area


@inlined
def _bump(dx: Any, dy: Any, shape: tuple[float, float, float, float, float]) -> Any:
    """At one offset, or at arrays of them."""
    peak, flat, a, b, c = shape
    beyond = np.maximum(1 - flat / np.sqrt(dx * dx + dy * dy + 1e-9), 0.0)
    squared = beyond * beyond * (a * dx * dx + b * dx * dy + c * dy * dy)
    root = np.maximum(1 - squared / 16, 0.0) ** 2
    return peak * (root * root) ** 2  # close to exp(-squared / 2)


@allocating
def _paint_layer(
    cells: Ints,
    chances: Floats,
    centres: Floats,
    weights: Floats,
    spread: Floats,
    radii: Floats,
    top: float,
) -> None:
    """`chances` is zero before and after."""
    boxes = np.zeros((len(centres), 4), np.int64)
    for n in range(len(centres)):
        x, y = centres[n, 0], centres[n, 1]
        shape = _reach(x, y, weights[n], spread[n], radii[n], cells, boxes[n])
        for row in range(boxes[n, BOTTOM], boxes[n, TOP]):
            line, left = chances[row, boxes[n, LEFT] : boxes[n, RIGHT]], boxes[n, LEFT] - x
            for k in range(len(line)):
                line[k] += _bump(left + k, row - y, shape)
    for n in range(len(centres)):
        for row in range(boxes[n, BOTTOM], boxes[n, TOP]):
            for column in range(boxes[n, LEFT], boxes[n, RIGHT]):
                if chances[row, column] > 0:
                    cost = int(top * min(chances[row, column], 1.0) + 0.5)
                    if cost > max(cells[row, column], 0):
                        cells[row, column] = cost
                    chances[row, column] = 0.0


def _paint_arrays(
    cells: Ints,
    chances: Floats,
    centres: Floats,
    weights: Floats,
    spread: Floats,
    radii: Floats,
    top: float,
) -> None:
    """The same without numba, where a loop over the cells would take seconds."""
    windows = []
    each = zip(centres.tolist(), weights.tolist(), spread, radii.tolist(), strict=True)
    for (x, y), weight, covariance, radius in each:
        box = np.zeros(4, int)
        shape = _reach(x, y, weight, covariance, radius, cells, box)
        bottom, above, left, right = box.tolist()
        if above > bottom and right > left:
            windows.append(np.s_[bottom:above, left:right])
            dx, dy = np.arange(left, right) - x, np.arange(bottom, above)[:, None] - y
            chances[windows[-1]] += _bump(dx, dy, shape)
    for window in windows:
        costs = (top * np.minimum(chances[window], 1) + 0.5).astype(np.int8)
        np.maximum(cells[window], costs, out=cells[window], where=costs > 0)
        chances[window] = 0
