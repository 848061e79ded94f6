"""One frame from one tracker."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs, Vectors
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import MAX_COORDINATE, norm
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.forecast import PersonId
from sfm_predictor.settings.bodies import LARGEST_RADIUS
from sfm_predictor.tracking.person import note_covariances, note_kinds, unreported

MAX_PEOPLE = 5000
Sensor = tuple[str, str]  # a topic and a frame
Ids = Iterable[PersonId | None]


@dataclass(frozen=True)
class Observation:
    stamp: float
    ids: list[PersonId | None] | None
    positions: Floats
    reported: Structs  # REPORTED
    source: str = ""  # the topic
    frame: str = ""  # in which it reported, which tells the sensors of one topic apart
    origin: complex = 0j  # of that frame, from which the lines of sight run
    is_camera: bool = False
    is_empty: Callable[[Vectors], Bools] | None = None  # of places, if the sensor can tell

    @property
    def sensor(self) -> Sensor:
        return self.source, self.frame

    @classmethod
    def of(
        cls, stamp: float, ids: Ids | None, positions: ArrayLike, source: str = "", **more: Any
    ) -> "Observation":
        """A checked copy of the arguments of `Predictor.observe`."""
        if not isinstance(stamp, SupportsFloat) or np.ndim(stamp) or not abs(stamp) < 1e300:
            raise InputError(f"the stamp is {stamp!r}: give a time in seconds")
        points = _array("positions", positions, None, (2,))
        if (count := len(points)) > MAX_PEOPLE:
            raise InputError(f"a frame holds {count} people: the limit is {MAX_PEOPLE}")
        if not isinstance(source, Hashable):
            raise InputError(f"source is {source!r}: give the tracker's name")
        names, reported = None if ids is None else _names("ids", ids, count), unreported(count)
        if (velocities := more.get("velocities")) is not None:
            reported["velocity"] = as_vectors(_array("velocities", velocities, count, (2,)))
        if (covariances := more.get("covariances")) is not None:
            note_covariances(reported, _array("covariances", covariances, count, (2, 2)))
        if (headings := more.get("headings")) is not None:
            with np.errstate(invalid="ignore"):
                reported["heading"] = np.exp(1j * _array("headings", headings, count, ()))
        if (kinds := more.get("kinds")) is not None:
            each = _names("kinds", kinds, count)  # a table's library marks a gap with NaN
            note_kinds(reported, ["" if one is None or one != one else str(one) for one in each])
        if (radii := more.get("radii")) is not None:
            reported["radius"] = sizes = _array("radii", radii, count, ())
            if len(wrong := sizes[(sizes < 0) | (sizes > LARGEST_RADIUS)]):
                raise InputError(f"radii holds {wrong[0]:g}: give 0 to {LARGEST_RADIUS:g} m or NaN")
        return cls(float(stamp), names, points, reported, source)

    def rows(self, rows: Ints) -> "Observation":
        ids = None if self.ids is None else [self.ids[row] for row in rows.tolist()]
        return replace(self, ids=ids, positions=self.positions[rows], reported=self.reported[rows])

    def outside(self, robot: Floats, radius: float) -> "Observation":
        """A tracker may take the robot itself for a person."""
        return self.rows(np.flatnonzero(~(norm(self.positions - robot) < radius)))

    def usable(self) -> "Observation":
        """Without the positions that are NaN, infinite or absurd."""
        sane = np.abs(self.positions) < MAX_COORDINATE
        return self if sane.all() else self.rows(np.flatnonzero(sane.all(axis=1)))


def _names(name: str, values: Iterable[Any], count: int) -> list[Any]:
    try:
        names = list(values.tolist() if isinstance(values, np.ndarray) else values)
        set(names)
    except TypeError:
        raise InputError(f"{name} must be a flat list of numbers or names, or None") from None
    if len(names) != count or (name == "kinds" and isinstance(values, str)):
        raise InputError(f"{len(names)} {name} for {count} positions: give a list of one each")
    return names


def _array(name: str, values: ArrayLike, count: int | None, each: tuple[int, ...]) -> Floats:
    wanted = f"({'N' if count is None else count},{','.join(f' {one}' for one in each)})"
    try:
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numbers, in the shape {wanted}") from None
    array = array if array.size else array.reshape(0, *each)
    if not array.ndim or array.shape[1:] != each or count not in (None, len(array)):
        raise InputError(f"{name} has the shape {array.shape}: give {wanted}")
    return array
