"""Colours by which neighbours can be told apart, in pictures and markers alike."""

from collections.abc import Hashable, Sequence

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm

# They show on white and on RViz's grey. Red, grey and black are kept for other marks.
_CODES = ("1f77d4", "ff8c00", "23a043", "d653b8", "00b8c4", "7a4fd0", "a0622d", "b5b500")
COLOURS = np.array([list(bytes.fromhex(code)) for code in _CODES]) / 255


class Palette:
    """A newcomer gets the colour that is worn furthest from them, and keeps it while in view."""

    def __init__(self) -> None:
        self._worn: dict[Hashable, int] = {}

    def colours(self, ids: Sequence[Hashable], positions: Floats) -> Floats:
        """The red, green and blue of each person."""
        worn = np.array([self._worn.get(person, -1) for person in ids], int)
        for row in np.flatnonzero(worn < 0):
            nearest, dressed = np.full(len(COLOURS), np.inf), worn >= 0
            np.minimum.at(nearest, worn[dressed], norm(positions[dressed] - positions[row]))
            worn[row] = nearest.argmax()
        self._worn = dict(zip(ids, worn.tolist(), strict=True))
        return COLOURS[worn]
