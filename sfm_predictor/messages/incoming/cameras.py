"""Undoes what the drivers of depth cameras do to their own geometry."""

import itertools
from collections import defaultdict

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.detections import Box, Detection

# The evidence that outweighs a guess of the y axis: about two boxes that are 10 pixels apart.
GUESS = 0.1
_SIGNS = np.array([*itertools.product((1, -1), repeat=3)])


class _YAxis:
    """The covariance of the boxes' rows, which run down the image, with the slopes y / z."""

    count, row, slope, covariance = 0, 0.0, 0.0, 0.0

    def points_up(self, row: float, slope: float, guess: bool) -> bool:
        self.count += 1
        from_mean = row - self.row
        self.row += from_mean / self.count
        self.slope += (slope - self.slope) / self.count
        self.covariance += from_mean * (slope - self.slope)
        return guess if abs(self.covariance) < GUESS else self.covariance < 0


class Cameras:
    def __init__(self, transforms: TransformBuffer) -> None:
        self._transforms = transforms
        self._axes: dict[str, _YAxis] = defaultdict(_YAxis)

    def mended(self, one: Detection, camera: str) -> Detection:
        """`camera` is the frame in the message's header."""
        if one.in_image:
            (x, y, z), (row, guess) = one.position, one.in_image
            if np.isfinite(row * y / z) and self._axes[camera].points_up(row, y / z, guess):
                return one._replace(position=(x, -y, z))
        if one.box and one.box.turned and camera not in ("", one.frame):
            try:
                rotation = self._transforms.lookup(one.frame, camera, None)[:3, :3]
            except TransformError:
                return one._replace(box=None)
            return one._replace(box=_turned_back(one.box, rotation))
        return one


def _turned_back(box: Box, rotation: Floats) -> Box | None:
    """yolo_ros turns a size as if it were a vector, and drops the signs.

    Of the sizes in the camera that could have given it, a person's is the tallest.
    """
    sizes = (_SIGNS * box.size) @ rotation
    height = np.abs(rotation[2]).argmax()
    if not len(possible := sizes[(sizes > -1e-6).all(axis=1)]):
        return None
    tallest = possible[possible[:, height].argmax()]
    width, depth = np.delete(tallest, height).tolist()
    return Box((width, depth, float(tallest[height])))
