"""What a viewer needs beside the forecast: transforms, the map, the scene and the robot."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.marker_writer import MarkerWriter, raised
from sfm_predictor.messages.outgoing.mask_area import GridShape
from sfm_predictor.messages.outgoing.nav2 import FREE, UNKNOWN, encode_grid
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.messages.wire.names import CYLINDER, LINE_LIST
from sfm_predictor.scene.occupancy import OccupancyMap

OCCUPIED = 100
FOR_EVER = 0.0
# The stamp of what is sent once. RViz drops a message that is older than the transforms it has.
LATEST = 0
# Metres. A robot whose radius is given as 0 is still drawn.
LEAST_RADIUS = 0.1


class Transform(NamedTuple):
    stamp: int
    parent: str
    child: str
    pose: Floats  # x, y, z, qw, qx, qy, qz


def encode_transforms(transforms: Sequence[Transform]) -> bytes:
    """tf2_msgs/TFMessage."""
    out = Cdr().put("I", len(transforms))
    for stamp, parent, child, pose in transforms:
        out.header(stamp, parent).string(child).raw(pose[[0, 1, 2, 4, 5, 6, 3]], 8)
    return out.bytes()


def encode_map(frame: str, grid: OccupancyMap) -> bytes:
    """As the model sees it: each cell is a wall, open or unknown."""
    cells = np.full(grid.occupied.shape, FREE, np.int8)
    if grid.unknown is not None:
        cells[grid.unknown] = UNKNOWN
    cells[grid.occupied] = OCCUPIED
    (x, y, yaw), (height, width) = grid.origin, grid.occupied.shape
    return encode_grid(LATEST, GridShape(frame, x, y, grid.resolution, width, height), cells, yaw)


def encode_walls(frame: str, walls: Floats) -> bytes:
    out, grey = MarkerWriter(LATEST, frame, FOR_EVER), (0.55, 0.55, 0.55, 1)
    size, points = (0.12, 0, 0), raised(walls, 0)
    out.add("walls", 0, LINE_LIST, scale=size, colour=grey, points=points, frame_locked=True)
    return out.bytes()


def encode_robot(stamp: int, frame: str, pose: Pose2D, radius: float) -> bytes:
    out, radius = MarkerWriter(stamp, frame, FOR_EVER), max(radius, LEAST_RADIUS)
    red, size = (0.85, 0.1, 0.15, 1), (2 * radius, 2 * radius, 0.3)
    out.add("robot", 0, CYLINDER, at=(pose.x, pose.y, 0.15), scale=size, colour=red)
    nose = pose.position + 2 * radius * np.array([math.cos(pose.yaw), math.sin(pose.yaw)])
    heading = raised(np.array([pose.position, nose]), 0.15)
    out.add("robot", 1, LINE_LIST, scale=(0.08, 0, 0), colour=red, points=heading)
    return out.bytes()
