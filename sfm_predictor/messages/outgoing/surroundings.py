"""What a viewer needs beside the forecast: transforms, the map, the scene and the robot."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.outgoing.marker_writer import Marker, encode_marker_array, raised
from sfm_predictor.messages.outgoing.nav2 import NO_COST, UNMAPPED, encode_grid
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.messages.wire.names import CYLINDER, LINE_LIST
from sfm_predictor.scene.occupancy import OccupancyMap

OCCUPIED = 100
FOR_EVER = 0.0
# The stamp of what is sent once. RViz drops a message that is older than the transforms it has.
LATEST = 0
# Metres. A robot whose radius is given as 0 is still drawn.
LEAST_DRAWN_RADIUS = 0.1


class Transform(NamedTuple):
    """A child frame's pose in its parent."""

    stamp: int
    parent: str
    child: str
    pose: Floats  # x, y, z, qw, qx, qy, qz


def encode_transforms(transforms: Sequence[Transform]) -> bytes:
    """A tf2_msgs/TFMessage."""
    out = Cdr().put("I", len(transforms))
    for stamp, parent, child, pose in transforms:
        out.header(stamp, parent).string(child).raw(pose[[0, 1, 2, 4, 5, 6, 3]], 8)
    return out.bytes()


def encode_map(frame: str, grid: OccupancyMap) -> bytes:
    """The map as the model sees it: each cell is a wall, open or unknown."""
    cells = np.full(grid.occupied.shape, NO_COST, np.int8)
    if grid.unknown is not None:
        cells[grid.unknown] = UNMAPPED
    cells[grid.occupied] = OCCUPIED
    return encode_grid(LATEST, frame, grid, cells)


def encode_walls(frame: str, walls: Floats) -> bytes:
    grey, points = (0.55, 0.55, 0.55, 1), raised(walls, 0)
    lines = Marker("walls", 0, LINE_LIST, (0.12, 0, 0), grey, points=points, frame_locked=True)
    return encode_marker_array(LATEST, frame, FOR_EVER, [lines])


def encode_robot(stamp: int, frame: str, pose: Pose2D, radius: float) -> bytes:
    red, width = (0.85, 0.1, 0.15, 1), 2 * max(radius, LEAST_DRAWN_RADIUS)
    body = Marker("robot", 0, CYLINDER, (width, width, 0.3), red, (pose.x, pose.y, 0.15))
    points = raised(pose.apply(np.array([[0, 0], [width, 0]])), 0.15)
    heading = Marker("robot", 1, LINE_LIST, (0.08, 0, 0), red, points=points)
    return encode_marker_array(stamp, frame, FOR_EVER, [body, heading])
