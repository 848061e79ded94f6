"""What is kept about each person, and about each sensor."""

import cmath
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import taken
from sfm_predictor.tracking.headings import FACING, FIRST_AGREEMENT
from sfm_predictor.tracking.history import CAPACITY, PLACE
from sfm_predictor.tracking.person import REPORTED, turned

# Detections add to a track's score, and outliers and misses take from it. This confirms the track.
CONFIRMED = 3.0
# Metres of noise on the detections of a sensor that has yet to show its own.
USUAL_NOISE = 0.04

# Noise: in m² along and across the line of sight; and in m by the median, as the networks know it.
_BOTH = [("variances", float, (2,)), ("noise", float), ("last_seen", float), ("period", float)]
_SENSOR = np.dtype([("number", int), ("agreement", float, (4,)), *_BOTH])
NEW_SENSOR = np.array([(0, FIRST_AGREEMENT, USUAL_NOISE**2, USUAL_NOISE, 0, 1)], _SENSOR)
TRACK = np.dtype(
    [
        *[("position", complex), ("velocity", complex), ("sight", complex)],  # the last is a unit
        *[("covariance", float, (2, 3)), ("manoeuvre", float), ("updated", float)],
        *[("first_seen", float), ("sightings", int), *_BOTH],
        *[("score", float), ("confirmed", bool), ("walked", bool)],
        *[("sensor", int), ("missed", bool)],  # the one that leads it; and in its last frame
        *[("cleared", bool), ("ghost", bool)],  # ever clear of a map's obstacles; and left out
        ("offset", complex),  # of its last detection from the prediction, if that was an outlier
        *[("reported", REPORTED), ("facing", FACING)],  # the kind and the radius outlast a report
    ]
)


class Tracks(NamedTuple):
    """One row for each person, oldest track first."""

    serials: Ints
    states: Structs  # TRACK
    histories: Floats

    @classmethod
    def blank(cls, first: int, count: int) -> "Tracks":
        return cls(first + np.arange(count), np.zeros(count, TRACK), np.zeros((count, CAPACITY, 4)))

    def rows(self, rows: Ints) -> "Tracks":
        return taken(self, rows)

    def are_people(self) -> Bools:
        """A tracker is believed at once, and what a laser finds only when it is confirmed."""
        states = self.states
        return ~states["ghost"] & (states["confirmed"] | np.isnan(states["reported"]["evidence"]))

    def positions(self, stamp: float | Floats) -> Vectors:
        """At that time, straight on."""
        return self.states["position"] + (stamp - self.states["updated"]) * self.states["velocity"]

    def moved(self, pose: Pose2D) -> "Tracks":
        if pose == Pose2D():
            return self
        states, histories = self.states.copy(), self.histories.copy()
        own = (states[name] for name in ("position", "velocity", "sight", "offset"))
        for vectors in (*own, states["facing"]["first"], states["facing"]["believed"]):
            vectors *= cmath.rect(1, pose.yaw)
        states["position"] += complex(pose.x, pose.y)
        states["reported"] = turned(states["reported"], pose.yaw)
        histories[..., PLACE] = pose.apply(histories[..., PLACE])
        return Tracks(self.serials, states, histories)


def rows_in(among: Ints, serials: Ints) -> Ints:
    """Each serial's row among those, which are in order, or -1."""
    rows = among.searchsorted(serials)
    return np.where(among.searchsorted(serials, "right") > rows, rows, -1)
