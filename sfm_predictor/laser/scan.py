"""One sweep of a laser, laid level."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Vectors

# Metres. Glass and black cloth give no return either, so a beam without one is trusted this far.
NO_RETURN_RANGE = 6.0


class Scan(NamedTuple):
    """The ends of a scan's beams, from the laser, on level axes that turn with it."""

    ends: Vectors  # of each beam: its return, or as far as it is taken to be clear
    hits: Bools
    spacing: float  # radians between beams
    beam_time: float = 0.0  # seconds between them

    @classmethod
    def of(cls, ranges: Floats, beams: Vectors, nearest: float, furthest: float) -> "Scan":
        """`beams` are their directions. A tilted one is shorter than 1.

        Drivers send no return as infinity, NaN, 0 or the longest range. In REP 117, minus infinity
        is something too near to measure.
        """
        hits = (ranges > max(nearest, 0)) & (ranges < 0.999 * furthest)
        clear = np.where(ranges == -np.inf, 1e-3, min(NO_RETURN_RANGE, 0.95 * furthest))
        spacing = float(np.abs(np.angle(beams[1:] / beams[:-1])).mean())
        return cls(np.where(hits, ranges, clear) * beams, hits, spacing)

    def deskewed(self, velocity: complex, turn_rate: float) -> "Scan":
        """The scan as if the laser had stood still where it was at the first beam."""
        delays = self.beam_time * np.arange(len(self.ends))
        return self._replace(ends=self.ends * np.exp(1j * turn_rate * delays) + velocity * delays)
