"""A site memory's records as a plain list, whatever their filing."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.scene.memory import (
    CELL,
    CELLS,
    DEPTH,
    DIRECTIONS,
    EARLIER_VX,
    EARLIER_VY,
    FILES,
    MEAN_VX,
    MEAN_VY,
    STILL,
    STILL_SPEED,
    VX,
    VY,
    Records,
    X,
    Y,
)

PLACE, VELOCITY = slice(X, Y + 1), slice(VX, VY + 1)
EARLIER, MEAN = slice(EARLIER_VX, EARLIER_VY + 1), slice(MEAN_VX, MEAN_VY + 1)


class Listing(NamedTuple):
    """The columns of `Records`, with a row for each."""

    states: Floats
    walkers: Ints
    times: Floats
    stamps: Floats
    known: Ints
    futures: Floats
    entered: Ints
    ended: Ints
    endings: Floats

    @classmethod
    def of(cls, records: Records, rows: Ints | None = None) -> "Listing":
        """A copy."""
        rows = rows_in_use(records) if rows is None else rows
        others = (getattr(records, name)[rows] for name in cls._fields[1:])
        return cls(records.states[rows // DEPTH, :, rows % DEPTH], *others)

    def rows(self, chosen: Ints | Bools) -> "Listing":
        return Listing(*(column[chosen] for column in self))

    def add_to(self, records: Records) -> None:
        """As `add_record` would, oldest first."""
        files = _files_of(self.states)
        order, counts = np.lexsort([self.times, files]), np.bincount(files, minlength=FILES)
        files = files[order]
        turns = np.arange(len(files)) - (counts.cumsum() - counts)[files]
        kept = turns >= counts[files] - DEPTH
        files, places = files[kept], (records.added[files] + turns)[kept] % DEPTH
        records.added[:] += counts
        records.states[files, :, places] = self.states[order[kept]]
        for name in self._fields[1:]:
            getattr(records, name)[files * DEPTH + places] = getattr(self, name)[order[kept]]

    def filed(self) -> Records:
        self.add_to(records := Records.blank())
        return records


def rows_in_use(records: Records) -> Ints:
    return np.flatnonzero(np.arange(DEPTH) < records.added[:, None])


def _files_of(states: Floats) -> Ints:
    (columns, rows), (vx, vy) = np.floor(states[:, PLACE].T / CELL), states[:, VELOCITY].T
    directions = np.where(np.hypot(vx, vy) < STILL_SPEED, STILL, (vx < 0) + 2 * (vy < 0))
    return ((columns % CELLS * CELLS + rows % CELLS) * DIRECTIONS + directions).astype(int)
