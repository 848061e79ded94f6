"""What is kept about each person, and about each sensor."""

import cmath
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.parallel import taken
from sfm_predictor.tracking.headings import FACING
from sfm_predictor.tracking.history import CAPACITY, X, Y
from sfm_predictor.tracking.person import REPORTED, turned

# Detections add to a track's score, and outliers and misses take from it. This confirms the track.
CONFIRMED = 3.0
# Metres of noise on the detections of a sensor that has yet to show its own.
USUAL_NOISE = 0.04

# m² along and across the line of sight; and metres by the median, as the networks know it.
_NOISE = [("variances", float, (2,)), ("noise", float)]
_RATE = [("last_seen", float), ("period", float)]
SENSOR = np.dtype([("number", int), ("agreement", float, (4,)), *_NOISE, *_RATE])
TRACK = np.dtype(
    [
        *[(name, complex) for name in ("position", "velocity", "sight")],  # the last is a unit
        *[("covariance", float, (2, 3)), ("manoeuvre", float), ("updated", float)],
        *[("first_seen", float), ("sightings", int), *_NOISE, *_RATE],
        *[("score", float), ("confirmed", bool), ("sensor", int)],  # the one that leads it
        ("missed", bool),  # in that sensor's last frame
        *[("cleared", bool), ("ghost", bool)],  # ever clear of a map's obstacles; and left out
        ("offset", complex),  # of its last detection from the prediction, if that was an outlier
        ("reported", REPORTED),  # with its last detection. The kind and the radius outlast that
        ("facing", FACING),
    ]
)


class Tracks(NamedTuple):
    """One row for each person, oldest track first."""

    serials: Ints
    states: Structs  # TRACK
    histories: Floats

    @classmethod
    def blank(cls, serials: Ints) -> "Tracks":
        return cls(serials, np.zeros(len(serials), TRACK), np.zeros((len(serials), CAPACITY, 4)))

    def rows(self, rows: Ints) -> "Tracks":
        return taken(self, rows)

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
        histories[..., X : Y + 1] = pose.apply(histories[..., X : Y + 1])
        return Tracks(self.serials, states, histories)


def rows_in(among: Ints, serials: Ints) -> Ints:
    """Each serial's row among those, which are in order, or -1."""
    rows = among.searchsorted(serials)
    rows[among.searchsorted(serials, "right") == rows] = -1
    return rows
