"""Finds people in one laser's scans: corrects the odometry, finds what has moved, and groups it."""

import cmath
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Ints, Struct, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.laser import grouping, movement, segments
from sfm_predictor.laser.odometry import corrected
from sfm_predictor.laser.scan import Scan
from sfm_predictor.laser.views import VIEW, fill

# This many earlier scans are kept, at least these seconds apart.
KEPT, INTERVAL = 16, 0.18
# Seconds. In less, a walker has hardly moved. After the next, the earlier scans are forgotten.
LEAST_AGE, LONGEST_GAP = 0.15, 2.0
# Seconds. Scans that come quicker say much the same, and share the evidence of one.
INDEPENDENT = 0.1
COAST = 0.8


class Found(NamedTuple):
    """In the odometry's frame."""

    positions: Vectors
    radii: Floats
    evidence: Floats  # for a track's score
    drift: Pose2D  # of that frame since the last scan: what was in it has to be moved by this
    is_empty: Callable[[Vectors], Bools]  # whether places are seen to be so, until the next scan
    returns: Vectors


class Described(NamedTuple):
    """The segments that may be parts of somebody, and the classifier's inputs for each."""

    segments: Structs
    inputs: Floats
    scan: Scan
    view: Struct
    drift: Pose2D


class Finder:
    def __init__(self) -> None:
        self._views, self._kept = np.zeros(KEPT + 1, VIEW), np.zeros(0, int)  # the newest first
        self._stamp, self._pose = -math.inf, Pose2D()
        self._odometry = self._drift = Pose2D()

    def find(self, stamp: float, scan: Scan, pose: Pose2D) -> Found:
        """`pose` is the laser's, by the odometry."""
        share = min(abs(stamp - self._stamp) / INDEPENDENT, 1.0)
        parts, inputs, scan, view, drift = self.describe(stamp, scan, pose)
        log_odds, sure = grouping.classify(parts, inputs)
        movement.mark(view, scan.ends, parts[sure], movement.PERSON)
        centres, radii, log_odds = grouping.group(parts, log_odds)
        origin, turn, is_empty = (
            view["origin"],
            view["turn"],
            functools.partial(movement.empty, view),
        )
        returns = origin + turn * scan.ends[scan.hits]
        return Found(origin + turn * centres, radii, share * log_odds, drift, is_empty, returns)

    def describe(self, stamp: float, scan: Scan, pose: Pose2D) -> Described:
        views, elapsed, drift = self._views, stamp - self._stamp, Pose2D()
        kept = self._kept = self._kept[: KEPT * (0 < elapsed < LONGEST_GAP)]
        if len(kept):
            guess = self._drift.inverse().after(pose) if pose == self._odometry else pose
            step = self._pose.inverse().after(pose)
            turned = math.remainder(step.yaw, math.tau)
            scan = scan.deskewed(complex(step.x, step.y) / elapsed, turned / elapsed)
            # The newest has most in common with this scan, and an older one holds drift back.
            drift = pose.after(corrected(views, kept[:6:5], scan.ends[scan.hits], guess).inverse())
            self.move(drift)
        self._odometry, self._drift = pose, Pose2D(*(COAST * np.array(drift)))
        self._stamp, self._pose, ages = stamp, pose, stamp - views["stamp"][kept]
        view = views[slot := min({*range(KEPT + 1)} - {*kept.tolist()})]
        fill(view, stamp, pose, scan)
        if not len(kept) or ages[0] > INTERVAL:
            self._kept = np.append(slot, kept)
        return Described(*self._describe(view, scan, kept[ages > LEAST_AGE]), scan, view, drift)

    def move(self, pose: Pose2D) -> None:
        """The odometry's frame has moved."""
        turn, self._pose = cmath.rect(1, pose.yaw), pose.after(self._pose)
        self._views["origin"] = self._views["origin"] * turn + complex(pose.x, pose.y)
        self._views["turn"] *= turn

    def _describe(self, view: Struct, scan: Scan, earlier: Ints) -> tuple[Structs, Floats]:
        every = segments.cut(scan, movement.votes_on(self._views, earlier, view, scan))
        movement.mark(view, scan.ends, every[every["moved"]], movement.MOVED)
        if not len(earlier) or not len(rows := segments.candidates(every)):
            return every[:0], np.zeros((0, segments.INPUTS))
        trail = movement.trail_in(self._views, earlier, view)
        return every[rows], segments.describe(scan, every, rows, trail)
