"""Undoes what the drivers of depth cameras do to their own geometry."""

import itertools

import numpy as np

from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.detections import Box, Detection

# The evidence that outweighs a guess of the y axis: about two boxes that are 10 pixels apart.
GUESS = 0.1
_SIGNS = np.array([*itertools.product((1, -1), repeat=3)])


class YAxis:
    """The direction of a camera's y, as the boxes' rows, which run down the image, show it."""

    def __init__(self) -> None:
        self._sums = np.zeros(4)

    def pointed_down(self, one: Detection) -> Detection:
        if not one.in_image:
            return one
        (x, y, z), (row, is_up) = one.position, one.in_image
        if not np.isfinite(row * y / z):
            return one
        self._sums += 1, row, y / z, row * y / z
        count, rows, slopes, products = self._sums.tolist()
        if abs(covariance := products - rows * slopes / count) >= GUESS:
            is_up = covariance < 0
        return one._replace(position=(x, -y, z)) if is_up else one


def turned_back(one: Detection, camera: str, tree: TransformBuffer) -> Detection:
    """yolo_ros turns a size out of the `camera`'s frame as if it were a vector, and drops signs.

    Of the sizes in the camera that could have given it, a person's is the tallest.
    """
    if not (one.box and one.box.turned) or camera in ("", one.frame):
        return one
    try:
        rotation = tree.lookup(one.frame, camera, None)[:3, :3]
    except TransformError:
        return one._replace(box=None)
    # The height is made the last side, which is the upright one of a box that is not turned.
    sizes = np.roll((_SIGNS * one.box.size) @ rotation, 2 - np.abs(rotation[2]).argmax(), axis=1)
    possible = sizes[(sizes > -1e-6).all(axis=1)].tolist()
    return one._replace(box=Box(max(possible, key=lambda size: size[2])) if possible else None)
