"""The forecast as costs for stock Nav2. docs/planners.md gives the rules that these follow."""

import dataclasses
import math
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import inlined, kernel, runs_compiled
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.scene.occupancy import OccupancyMap

NO_COST, UNMAPPED = 0, -1
# Nav2 logs each change of a grid's origin, so the window moves in steps.
WINDOW_STEP = 2.0
# Metres. It reaches past any UTM coordinate.
EVERYWHERE = 1e8
# 100 is lethal to Nav2, and 99 means inscribed in the grids that it publishes.
HIGHEST_COST = 98
# Seconds between the times that are painted: a walker's discs still overlap.
PAINT_PERIOD = 0.35
# A chance below this rounds to no cost.
LEAST_PROBABILITY = 0.004
# Metres of doubt about where a person is now.
PRESENT_SPREAD = 0.05


def encode_occupancy(report: Report) -> bytes:
    """The grid for a StaticLayer, in which unknown cells would hide obstacles."""
    grid = _window(report)
    if not (report.stamp or report.forecast.ids):
        # Before any input, this wipes what a crashed node left, wherever the robot then was.
        grid = OccupancyMap(np.zeros((2, 2), bool), EVERYWHERE, Pose2D(-EVERYWHERE, -EVERYWHERE))
    return encode_grid(report.stamp, report.frame, grid, _costs(report, report.frame, grid, 0.0))


def encode_keepout(report: Report) -> bytes:
    """The mask for a KeepoutFilter, in which any cost would open an unmapped cell to planning."""
    frame, grid = report.mask_area or (report.frame, _window(report))
    grid = dataclasses.replace(grid, origin=grid.origin._replace(yaw=0.0))  # as Nav2 takes it
    cells = _costs(report, frame, grid, report.settings.outputs.keepout_margin)
    if grid.unknown is not None:
        cells *= ~grid.unknown
    cells -= cells == NO_COST  # which makes them UNMAPPED
    return encode_grid(report.stamp, frame, grid, cells)


def blank_size(mask: bytes) -> int | None:
    """How many cells an encoded mask has, if none of them has a cost."""
    header = mask.rstrip(UNMAPPED.to_bytes(1, "little", signed=True))
    cells = len(mask) - len(header)
    return cells if header.endswith(cells.to_bytes(4, "little")) else None


def encode_filter_info(stamp: int, frame: str, mask_topic: str) -> bytes:
    return Cdr().header(stamp, frame).put("B", 0).string(mask_topic).put("f", 0, 1).bytes()


def _window(report: Report) -> OccupancyMap:
    """An empty square round the robot, or else round the people."""
    options, people = report.settings.outputs, report.forecast.positions
    middle = np.median(people, axis=0) if len(people) else np.zeros(2)
    centre = report.robot.position if report.robot else middle
    corner = (centre / WINDOW_STEP).round() * WINDOW_STEP - options.grid_size / 2
    side = max(round(options.grid_size / options.grid_resolution), 1)
    return OccupancyMap(np.zeros((side, side), bool), options.grid_resolution, Pose2D(*corner))


def _costs(report: Report, frame: str, grid: OccupancyMap, margin: float) -> Ints:
    # If the cost assumed that people give way, the robot would learn to push.
    forecast = report.in_frame(frame, unyielding=True)
    radii = report.settings.config.robot_radius + forecast.radii + margin
    if not forecast.ids:
        return np.zeros(grid.occupied.shape, np.int8)
    return paint(grid, forecast, radii, report.settings.outputs.cost_half_life)


def encode_grid(stamp: int, frame: str, grid: OccupancyMap, cells: Ints) -> bytes:
    """A nav_msgs/OccupancyGrid that holds `cells`, and lies where `grid` does."""
    (x, y, yaw), (height, width) = grid.origin, cells.shape
    out = Cdr().header(stamp, frame).time(0).put("f", grid.resolution).put("I", width, height)
    out.put("d", x, y, 0, 0, 0, math.sin(yaw / 2), math.cos(yaw / 2))
    return out.put("I", cells.size).raw(cells).bytes()


def paint(grid: OccupancyMap, forecast: Forecast, radii: Floats, half_life: float) -> Ints:
    """Each cell's cost: its worst chance, over time, of being within `radii` of somebody."""
    stride = max(int(PAINT_PERIOD / forecast.times[0] + 0.5), 1)
    steps, cell = slice(stride - 1, None, stride), grid.resolution
    # Each time is a layer. The first is the present, in which a person's modes coincide.
    centres = np.insert(forecast.modes[:, :, steps], 0, forecast.positions[:, None], axis=2)
    spreads = np.insert(forecast.covariances[:, :, steps], 0, PRESENT_SPREAD**2 * np.eye(2), axis=2)
    x, y = (centres - grid.origin.position).T / cell - 0.5
    (xx, xy), (_, yy) = spreads.T / cell**2
    xx, yy, radii = xx + 0.25, yy + 0.25, radii / cell  # no mode is sharper than a cell
    area = xx * yy - xy * xy
    peak = forecast.weights.T * (1 - np.exp(-(radii**2) / (2 * np.sqrt(area))))
    # A bump is flat out to the radius when the spread is small, and a Gaussian when it is large.
    flat = radii**2 / np.sqrt(radii**2 + 2 * (xx + yy))
    sigmas = np.sqrt(2 * np.log(np.maximum(peak / LEAST_PROBABILITY, 1)))
    wide, high = flat + sigmas * np.sqrt(xx), flat + sigmas * np.sqrt(yy)
    bumps = np.stack([x, y, peak, flat, yy / area, -2 * xy / area, xx / area], axis=-1)
    boxes = np.stack([y - high, y + high + 1, x - wide, x + wide + 1], axis=-1)
    boxes = boxes.clip(0, np.repeat(grid.occupied.shape, 2)).astype(int)

    costs, chances = (np.zeros(grid.occupied.shape, kind) for kind in (np.int8, np.float32))
    paint_layer = _paint_cells if runs_compiled() else _paint_windows
    for layer, ahead in enumerate([0.0, *forecast.times[steps].tolist()]):
        shown, top = peak[layer] >= LEAST_PROBABILITY, HIGHEST_COST * 0.5 ** (ahead / half_life)
        paint_layer(costs, chances, bumps[layer, shown], boxes[layer, shown], top)
    return costs


@inlined
def _height(column: Any, row: Any, bump: Floats) -> Any:
    """The chance that one mode adds to a cell, or to arrays of cells."""
    x, y, peak, flat, a, b, c = bump
    dx, dy = column - x, row - y
    beyond = np.maximum(1 - flat / np.sqrt(dx * dx + dy * dy + 1e-9), 0.0)
    squared = beyond * beyond * (a * dx * dx + b * dx * dy + c * dy * dy)
    root = np.maximum(1 - squared / 16, 0.0) ** 2
    return peak * (root * root) ** 2  # close to exp(-squared / 2)


@kernel
def _paint_cells(costs: Ints, chances: Floats, bumps: Floats, boxes: Ints, top: float) -> None:
    """Sums the bumps in `chances`, raises `costs` to match, and leaves `chances` zero again."""
    for n, (bottom, above, left, right) in enumerate(boxes):
        for row in range(bottom, above):
            line = chances[row, left:right]
            for k in range(len(line)):
                line[k] += _height(left + k, row, bumps[n])
    for bottom, above, left, right in boxes:
        for row in range(bottom, above):
            line, highest = chances[row, left:right], costs[row, left:right]
            for k in range(len(line)):
                highest[k], line[k] = max(highest[k], int(top * min(line[k], 1.0) + 0.5)), 0.0


def _paint_windows(costs: Ints, chances: Floats, bumps: Floats, boxes: Ints, top: float) -> None:
    """The same without numba, where a loop over the cells would take seconds."""
    windows = [np.s_[bottom:above, left:right] for bottom, above, left, right in boxes.tolist()]
    for window, bump in zip(windows, bumps, strict=True):
        rows, columns = np.ogrid[window]
        chances[window] += _height(columns, rows, bump)
    for window in windows:
        costs[window] = np.maximum(costs[window], top * np.minimum(chances[window], 1) + 0.5)
        chances[window] = 0
