"""The forecast as costs for stock Nav2. docs/planners.md gives the rules that these follow."""

import dataclasses
import math

import numpy as np

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.painting import paint
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.scene.occupancy import OccupancyMap

NO_COST, UNMAPPED = 0, -1
# Nav2 logs each change of a grid's origin, so the window moves in steps.
WINDOW_STEP = 2.0
# Metres. It reaches past any UTM coordinate.
EVERYWHERE = 1e8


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
