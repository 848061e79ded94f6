"""The robot's shape and brakes."""

from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Vectors
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import parse_value
from sfm_predictor.settings.parameters import row


class Footprint(NamedTuple):
    """All that is within `radius` of a box, which for a round robot is a point."""

    radius: float
    low: complex = 0j  # the box's corners, in the robot's frame
    high: complex = 0j

    @classmethod
    def of(cls, polygon: Any, radius: float) -> "Footprint":
        """The roundest that holds Nav2's `footprint`. With an empty one, the robot is round."""
        corners = parse_value(polygon) if isinstance(polygon, str) else polygon
        if not corners:
            return cls(radius)
        if not isinstance(corners, list) or len(corners) < 3:
            raise InputError(f"footprint is '{polygon}': give at least three corners, as [x, y]")
        points = np.array([complex(*row("a corner of footprint", one, "x, y")) for one in corners])
        low = complex(points.real.min(), points.imag.min())
        high = complex(points.real.max(), points.imag.max())
        radii = np.linspace(min((high - low).real, (high - low).imag) / 2, 0, 21).tolist()
        shapes = (cls(one, low + one * (1 + 1j), high - one * (1 + 1j)) for one in radii)
        return next(one for one in shapes if one.gaps(points).max() < 0.005)

    def nearest(self, points: Vectors) -> Vectors:
        """The point of the box that is nearest to each."""
        low, high = self.low, self.high
        return points.real.clip(low.real, high.real) + 1j * points.imag.clip(low.imag, high.imag)

    def gaps(self, points: Vectors) -> Vectors:
        return np.abs(points - self.nearest(points)) - self.radius


class Brakes(NamedTuple):
    """Decelerations, in m/s² and rad/s²."""

    linear: float = 1.0
    angular: float = 2.0

    @classmethod
    def of(cls, max_decel: Any) -> "Brakes":
        """From the velocity smoother's list, which has 0 for an axis that the robot lacks."""
        x, y, *_, turn = (abs(float(one)) or np.inf for one in max_decel)
        return cls(min(x, y), turn)
