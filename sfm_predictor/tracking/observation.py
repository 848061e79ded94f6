"""One frame from one tracker."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.tracking.person import unreported

MAX_PEOPLE = 5000
# Beyond any map on Earth, and small enough that squares stay finite.
MAX_COORDINATE = 1e8


@dataclass(frozen=True)
class Observation:
    stamp: float
    ids: list[PersonId | None] | None
    positions: Floats
    reported: Structs  # REPORTED
    source: str = ""

    @classmethod
    def of(
        cls,
        stamp: float,
        ids: Iterable[PersonId | None] | None,
        positions: ArrayLike,
        velocities: ArrayLike | None = None,
        covariances: ArrayLike | None = None,
        source: str = "",
    ) -> "Observation":
        """Check the shapes, and copy."""
        if not math.isfinite(stamp):
            raise InputError(f"the stamp is {stamp}: give a time in seconds")
        points = _array("positions", positions, None, (2,))
        count = len(points)
        if count > MAX_PEOPLE:
            raise InputError(f"a frame holds {count} people: the limit is {MAX_PEOPLE}")
        names = None if ids is None else ids.tolist() if isinstance(ids, np.ndarray) else list(ids)
        if names is not None and len(names) != count:
            raise InputError(f"{len(names)} ids for {count} positions: give one each, or None")
        reported = unreported(count)
        if velocities is not None:
            reported["velocity"] = as_vectors(_array("velocities", velocities, count, (2,)))
        if covariances is not None:
            spread = _array("covariances", covariances, count, (2, 2))
            reported["variance"] = (spread[:, 0, 0] + spread[:, 1, 1]) / 2
        return cls(float(stamp), names, points, reported, source)

    def rows(self, rows: Ints) -> "Observation":
        ids = None if self.ids is None else [self.ids[row] for row in rows.tolist()]
        return Observation(self.stamp, ids, self.positions[rows], self.reported[rows], self.source)

    def usable(self) -> "Observation":
        """Without the positions that are NaN, infinite or absurd."""
        sane = np.abs(self.positions) < MAX_COORDINATE
        return self if sane.all() else self.rows(np.flatnonzero(sane.all(axis=1)))


def _array(name: str, values: ArrayLike, count: int | None, each: tuple[int, ...]) -> Floats:
    wanted = f"({'N' if count is None else count}, {', '.join(map(str, each))})"
    try:
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, in the shape {wanted}") from None
    if array.size == 0:
        array = array.reshape(0, *each)
    if array.shape[1:] != each or count not in (None, len(array)):
        raise InputError(f"{name} has the shape {array.shape}: give {wanted}")
    return array
