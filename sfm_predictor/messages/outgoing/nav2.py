"""The forecast as costs for stock Nav2. docs/planners.md gives the rules that these follow."""

import math

import numpy as np

from sfm_predictor.base.arrays import Ints
from sfm_predictor.messages.outgoing.mask_area import Area, GridShape
from sfm_predictor.messages.outgoing.painting import paint
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr

FREE, UNKNOWN = 0, -1
# Nav2 logs each change of a grid's origin, so the window moves in steps.
WINDOW_STEP = 2.0
# Metres. It reaches past any UTM coordinate.
EVERYWHERE = 1e8


def encode_occupancy(report: Report) -> bytes:
    """For a StaticLayer, where unknown cells would hide obstacles."""
    if not (report.stamp or report.forecast.ids):
        # Before any input. It wipes what a crashed node left, wherever the robot then was.
        everywhere = GridShape(report.frame, -EVERYWHERE, -EVERYWHERE, EVERYWHERE, 2, 2)
        return _encode(report, Area(everywhere), FREE)
    return _encode(report, Area(_window(report)), FREE)


def encode_keepout(report: Report) -> bytes:
    """For a KeepoutFilter, where free cells would open unmapped space to planning."""
    area = report.mask_area or Area(_window(report))
    return _encode(report, area, UNKNOWN, report.settings.outputs.keepout_margin)


def blank_size(mask: bytes) -> int | None:
    """How many cells an encoded mask has, if none of them has a cost."""
    header = mask.rstrip(UNKNOWN.to_bytes(1, "little", signed=True))
    cells = len(mask) - len(header)
    return cells if header.endswith(cells.to_bytes(4, "little")) else None


def encode_filter_info(stamp: int, frame: str, mask_topic: str) -> bytes:
    return Cdr().header(stamp, frame).put("B", 0).string(mask_topic).put("f", 0, 1).bytes()


def _window(report: Report) -> GridShape:
    options, people = report.settings.outputs, report.forecast.positions
    centre = (
        report.robot.position
        if report.robot
        else np.median(people, axis=0)
        if len(people)
        else (0, 0)
    )
    x, y = (round(axis / WINDOW_STEP) * WINDOW_STEP - options.grid_size / 2 for axis in centre)
    cells = max(round(options.grid_size / options.grid_resolution), 1)
    return GridShape(report.frame, float(x), float(y), options.grid_resolution, cells, cells)


def _encode(report: Report, area: Area, background: int, margin: float = 0.0) -> bytes:
    shape = area.shape
    cells = np.full((shape.height, shape.width), background, np.int8)
    if report.forecast.ids:
        # If the cost assumed that people give way, the robot would learn to push.
        forecast = report.in_frame(shape.frame, unyielding=True)
        radii = report.settings.config.robot_radius + forecast.radii + margin
        paint(cells, shape, forecast, radii, report.settings.outputs.cost_half_life)
        if area.unknown is not None:
            cells[area.unknown] = background
    return encode_grid(report.stamp, shape, cells)


def encode_grid(stamp: int, shape: GridShape, cells: Ints, yaw: float = 0.0) -> bytes:
    out = Cdr().header(stamp, shape.frame).time(0).put("f", shape.resolution)
    out.put("I", shape.width, shape.height)
    out.put("d", shape.x, shape.y, 0, 0, 0, math.sin(yaw / 2), math.cos(yaw / 2))
    return out.put("I", cells.size).raw(cells).bytes()
