"""A nav_msgs/OccupancyGrid as the scene's map."""

from typing import Any

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.wire.fields import header_of, vector, yaw_of
from sfm_predictor.scene.occupancy import MAX_MAP_CELLS, OCCUPIED_FROM, OccupancyMap
from sfm_predictor.settings.parameters import number


def decode_map(message: Any) -> tuple[str, OccupancyMap]:
    """The map's frame, and the map."""
    info = message.info
    if not 0 < info.width * info.height == len(message.data) <= MAX_MAP_CELLS:
        raise InputError(
            f"the map is {info.width} x {info.height} with {len(message.data)} cells: "
            f"they must agree, and be from 1 to {MAX_MAP_CELLS:,}"
        )
    cells = np.asarray(message.data, np.int8).reshape(info.height, info.width)
    origin = (*vector(info.origin)[:2], yaw_of(info.origin.orientation))
    pose = Pose2D(*(number("the map's origin", value, -1e8, 1e8) for value in origin))
    # Rounded, since float32 makes 0.05 into 0.0500000007.
    resolution = round(number("the map's resolution", info.resolution, 1e-4, 10, "m"), 7)
    grid = OccupancyMap(cells >= OCCUPIED_FROM, resolution, pose, cells < 0)
    return header_of(message)[1] or "map", grid
