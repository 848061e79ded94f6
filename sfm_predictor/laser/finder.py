"""Finds people in one laser's scans: corrects the odometry, finds what has moved, and groups it."""

import cmath
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Bools, Floats, Struct, Structs, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.laser import grouping, movement, segments
from sfm_predictor.laser.odometry import corrected
from sfm_predictor.laser.scan import Scan
from sfm_predictor.laser.views import VIEW, fill

# This many earlier scans are kept, at least these seconds apart.
VIEWS, INTERVAL = 16, 0.18
# Seconds. In less, a walker has hardly moved. After the next, the earlier scans are forgotten.
YOUNGEST_VIEW, SCAN_GAP = 0.15, 2.0
# Seconds. Scans that come quicker say much the same, and share the evidence of one.
INDEPENDENT = 0.1
# With no odometry, the laser is guessed to go on by this share of its last move, if that was over
# these metres or radians. A smaller one needs no guess, and may be noise that would build up.
COAST, LEAST_COAST = 0.8, 0.03


class Found(NamedTuple):
    """What one scan shows, in the odometry's frame."""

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
    """One laser's last scans, against which the next shows what has moved."""

    def __init__(self) -> None:
        self._views, self._kept = np.zeros(VIEWS + 1, VIEW), np.zeros(0, int)  # the newest first
        self._stamp, self._pose, self._drift = -math.inf, Pose2D(), Pose2D()

    def find(self, stamp: float, scan: Scan, pose: Pose2D) -> Found:
        """`pose` is the laser's, by the odometry."""
        share = min(abs(stamp - self._stamp) / INDEPENDENT, 1.0)
        parts, inputs, scan, view, drift = self.describe(stamp, scan, pose)
        log_odds, sure = grouping.classify(parts, inputs)
        movement.mark(view, scan.ends, parts[sure], movement.WALKER)
        centres, radii, log_odds = grouping.group(parts, log_odds, view)
        people, returns = (
            view["origin"] + view["turn"] * one for one in (centres, scan.ends[scan.hits])
        )
        is_empty = functools.partial(movement.empty, view)
        return Found(people, radii, share * log_odds, drift, is_empty, returns)

    def describe(self, stamp: float, scan: Scan, pose: Pose2D) -> Described:
        elapsed, step, drift = stamp - self._stamp, self._pose.inverse().after(pose), Pose2D()
        follows = 0 < elapsed < SCAN_GAP
        kept = self._kept = self._kept[: VIEWS * follows]
        if follows:
            turned = math.remainder(step.yaw, math.tau)
            scan = scan.deskewed(complex(step.x, step.y) / elapsed, turned / elapsed)
        if len(kept):
            guess = self._drift.inverse().after(pose) if pose == self._pose else pose
            # The newest has most in common with this scan, and an older one holds drift back.
            true = corrected(self._views, kept[:6:5].copy(), scan.ends[scan.hits], guess)
            self.move(drift := pose.after(true.inverse()))
        moved = math.hypot(*pose.inverse().after(drift.after(pose))) > LEAST_COAST
        self._stamp, self._pose = stamp, pose
        self._drift = Pose2D(*(COAST * moved * np.array(drift)))
        ages, slot = stamp - self._views["stamp"][kept], min({*range(VIEWS + 1)} - {*kept.tolist()})
        fill(view := self._views[slot], float(stamp), pose, scan)
        # A first scan may be skewed, by a motion that is not yet known.
        if follows and ages.min(initial=math.inf) > INTERVAL:
            self._kept = np.append(slot, kept)

        earlier = kept[ages > YOUNGEST_VIEW]
        every = segments.cut(scan, movement.votes_on(self._views, earlier, view, scan))
        movement.mark(view, scan.ends, every[every["moved"]], movement.MOVED)
        rows = np.flatnonzero(every["lead"] > -0.35)  # those that were not there all along
        if not len(earlier) or not len(rows):
            return Described(every[:0], np.zeros((0, segments.SEGMENT_INPUTS)), scan, view, drift)
        trail = movement.trail_in(self._views, earlier, view)
        inputs = segments.describe(scan, every, rows, trail)
        return Described(every[rows], inputs, scan, view, drift)

    def move(self, pose: Pose2D) -> None:
        """Moves the views along with the odometry's frame."""
        turn, self._pose = cmath.rect(1, pose.yaw), pose.after(self._pose)
        self._views["origin"] = self._views["origin"] * turn + complex(pose.x, pose.y)
        self._views["turn"] *= turn
