"""What is kept about each person."""

import cmath
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import joined, taken
from sfm_predictor.tracking.headings import FACING
from sfm_predictor.tracking.history import CAPACITY, TIME, X, Y
from sfm_predictor.tracking.person import turned, unreported

# This many wild readings in a row are held back. One more is the truth.
MOST_HELD = 2
# Metres of noise on the readings of a tracker that has yet to show its own.
USUAL_NOISE = 0.04


class Tracks(NamedTuple):
    """One row for each person, oldest track first."""

    serials: Ints
    histories: Floats
    held: Floats  # N, MOST_HELD, 4: like a history, of the wild readings since the last good one
    leaps: Floats  # N, 2: to the held reading, if its tracker's wild readings are usually right
    first_seen: Floats
    last_seen: Floats
    sightings: Ints
    named_at: Floats  # when its present id was first seen
    noise: Floats  # m: the standard deviation of its readings
    reported: Structs  # REPORTED, with the newest reading; its kind and radius outlast that
    facing: Structs  # FACING

    @classmethod
    def blank(cls, serials: Ints) -> "Tracks":
        count = len(serials)
        return cls(
            serials=serials,
            histories=np.zeros((count, CAPACITY, 4)),
            held=np.zeros((count, MOST_HELD, 4)),
            leaps=np.zeros((count, 2)),
            first_seen=np.zeros(count),
            last_seen=np.full(count, -np.inf),
            sightings=np.zeros(count, int),
            named_at=np.zeros(count),
            noise=np.full(count, USUAL_NOISE),
            reported=unreported(count),
            facing=np.zeros(count, FACING),
        )

    def rows(self, rows: Ints) -> "Tracks":
        return taken(self, rows)

    def then(self, younger: "Tracks") -> "Tracks":
        return joined([self, younger])

    def prepend(self, row: int, sample: Floats) -> None:
        """Give a track of one sighting or none an earlier one."""
        self.histories[row, self.sightings[row]], self.first_seen[row] = sample, sample[TIME]
        self.sightings[row] += 1

    def periods(self) -> Floats:
        """The mean time between sightings; 0 for those seen once."""
        return (self.last_seen - self.first_seen) / np.maximum(self.sightings - 1, 1)

    def moved(self, pose: Pose2D) -> "Tracks":
        """Without the held readings, which may be of the move itself."""
        if pose == Pose2D():
            return self
        histories, facing = self.histories.copy(), self.facing.copy()
        for name in ("first", "believed"):
            facing[name] *= cmath.rect(1, pose.yaw)
        histories[..., X : Y + 1] = pose.apply(histories[..., X : Y + 1])
        return self._replace(
            histories=histories,
            held=np.zeros_like(self.held),
            leaps=pose.rotate(self.leaps),
            reported=turned(self.reported, pose.yaw),
            facing=facing,
        )


def rows_in(among: Ints, serials: Ints) -> Ints:
    """Each serial's row among those, which are in order, or -1."""
    rows = among.searchsorted(serials)
    rows[among.searchsorted(serials, "right") == rows] = -1
    return rows
