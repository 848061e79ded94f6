"""Rigid motions of the floor plane."""

import math
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats

# Beyond any map on Earth, and small enough that squares stay finite.
MAX_COORDINATE = 1e8


class Pose2D(NamedTuple):
    """A turn by `yaw`, then a shift by `x` and `y`."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    @classmethod
    def from_matrix(cls, matrix: Floats) -> "Pose2D":
        """The planar part of a 4 x 4 transform."""
        return cls(float(matrix[0, 3]), float(matrix[1, 3]), math.atan2(matrix[1, 0], matrix[0, 0]))

    @property
    def position(self) -> Floats:
        return np.array([self.x, self.y], float)

    def rotate(self, vectors: Floats) -> Floats:
        """Turn vectors of shape (..., 2)."""
        if not self.yaw:
            return vectors
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return (vectors.reshape(-1, 2) @ np.array([[cos, sin], [-sin, cos]])).reshape(vectors.shape)

    def apply(self, points: Floats) -> Floats:
        """Move points of shape (..., 2)."""
        turned = self.rotate(points)
        return turned + self.position if self.x or self.y else turned

    def after(self, first: "Pose2D") -> "Pose2D":
        x, y = self.apply(first.position)
        return Pose2D(float(x), float(y), self.yaw + first.yaw)

    def inverse(self) -> "Pose2D":
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return Pose2D(-cos * self.x - sin * self.y, sin * self.x - cos * self.y, -self.yaw)


def norm(vectors: Floats) -> Floats:
    """The lengths of vectors of shape (..., 2)."""
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2)


def interpolate(known: Floats, values: Floats, times: Floats) -> Floats:
    """`values` of shape (..., len(known), C) at other times. Beyond the ends, lines go on."""
    before = np.clip(np.searchsorted(known, times) - 1, 0, len(known) - 2)
    share = ((times - known[before]) / (known[before + 1] - known[before]))[:, None]
    return values[..., before, :] * (1 - share) + values[..., before + 1, :] * share
