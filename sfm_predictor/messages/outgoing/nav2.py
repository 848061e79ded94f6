"""The forecast as costs for stock Nav2. docs/planners.md gives the rules that these follow."""

import math

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import kernel
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.outgoing.mask_area import Area, GridShape
from sfm_predictor.messages.outgoing.obstacles import PERSON_RADIUS
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.wire.cdr import Cdr

# 100 is lethal to Nav2, and 99 means inscribed in the grids that it publishes.
HIGHEST_COST = 98
FREE, UNKNOWN = 0, -1
# Nav2 logs each change of a grid's origin, so the window moves in steps.
WINDOW_STEP = 2.0
# Metres. It reaches past any UTM coordinate.
EVERYWHERE = 1e8
# Seconds between the times that are painted: a walker's discs still overlap.
PAINT_PERIOD = 0.35
# A chance below this rounds to no cost.
LEAST_PROBABILITY = 0.004
# Metres of doubt about where a person is now.
PRESENT_SPREAD = 0.05
# The cells that one mode reaches.
BOTTOM, TOP, LEFT, RIGHT = range(4)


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
        radius = report.settings.config.robot_radius + PERSON_RADIUS + margin
        paint(cells, shape, forecast, radius, report.settings.outputs.cost_half_life)
        if area.unknown is not None:
            cells[area.unknown] = background
    return encode_grid(report.stamp, shape, cells)


def encode_grid(stamp: int, shape: GridShape, cells: Ints) -> bytes:
    out = Cdr().header(stamp, shape.frame).time(0).put("f", shape.resolution)
    out.put("I", shape.width, shape.height).put("d", shape.x, shape.y, 0, 0, 0, 0, 1)
    return out.put("I", cells.size).raw(cells).bytes()


def paint(
    cells: Ints, shape: GridShape, forecast: Forecast, radius: float, half_life: float
) -> None:
    """Each cell's worst chance, over time, of being within `radius` of somebody."""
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
        _paint_layer(
            cells,
            chances,
            (centres - corner) / cell - 0.5,
            np.array(weights),
            spread / cell**2,
            radius / cell,
            top,
        )


@kernel
def _paint_layer(
    cells: Ints,
    chances: Floats,
    centres: Floats,
    weights: Floats,
    spread: Floats,
    radius: float,
    top: float,
) -> None:
    """Lengths are in cells. `chances` is zero before and after."""
    boxes = np.zeros((len(centres), 4), np.int64)
    for n in range(len(centres)):
        x, y = centres[n, 0], centres[n, 1]
        xx, xy, yy = spread[n, 0, 0] + 0.25, spread[n, 0, 1], spread[n, 1, 1] + 0.25
        area = xx * yy - xy * xy
        peak = weights[n] * (1 - math.exp(-(radius**2) / (2 * math.sqrt(area))))
        if peak < LEAST_PROBABILITY:
            continue
        # Flat out to the radius when the spread is small, and the Gaussian itself when it is large.
        flat = radius * radius / math.sqrt(radius**2 + 2 * (xx + yy))
        sigmas = math.sqrt(2 * math.log(peak / LEAST_PROBABILITY))
        wide, high = flat + sigmas * math.sqrt(xx), flat + sigmas * math.sqrt(yy)
        boxes[n, BOTTOM], boxes[n, TOP] = (
            max(y - high, 0.0),
            min(max(y + high + 1, 0.0), cells.shape[0]),
        )
        boxes[n, LEFT], boxes[n, RIGHT] = (
            max(x - wide, 0.0),
            min(max(x + wide + 1, 0.0), cells.shape[1]),
        )
        for row in range(boxes[n, BOTTOM], boxes[n, TOP]):
            line, dy = chances[row, boxes[n, LEFT] : boxes[n, RIGHT]], row - y
            left = boxes[n, LEFT] - x
            for k in range(len(line)):
                dx = left + k
                beyond = max(1 - flat / math.sqrt(dx * dx + dy * dy + 1e-9), 0.0)
                squared = beyond**2 * (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / area
                line[k] += peak * max(1 - squared / 16, 0.0) ** 8  # close to exp(-squared / 2)
    for n in range(len(centres)):
        for row in range(boxes[n, BOTTOM], boxes[n, TOP]):
            for column in range(boxes[n, LEFT], boxes[n, RIGHT]):
                if chances[row, column] > 0:
                    cost = int(top * min(chances[row, column], 1.0) + 0.5)
                    if cost > max(cells[row, column], 0):
                        cells[row, column] = cost
                    chances[row, column] = 0.0
