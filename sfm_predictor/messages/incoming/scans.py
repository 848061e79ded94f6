"""A sensor_msgs/LaserScan as an observation of whatever has moved in it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.jit import runs_compiled
from sfm_predictor.base.vectors import as_points
from sfm_predictor.laser.finder import Finder
from sfm_predictor.laser.scan import Scan
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.tracking.observation import Observation
from sfm_predictor.tracking.person import unreported

LEAST_BEAMS, MOST_BEAMS = 16, 50_000
# Radians, for the bearings of a scan: between two beams, and over all of them.
WIDEST_STEP, WIDEST_SWEEP = math.radians(3), 1.1 * math.tau
# Uncompiled, as on a first start, there is time only for beams about this many radians apart.
UNCOMPILED_STEP = math.radians(1)
# A laser's plane may be this many radians from level.
STEEPEST = math.radians(20)
# Seconds. No laser takes longer over a sweep, whatever `time_increment` says.
LONGEST_SWEEP = 0.35
# Metres or radians by which a laser has to have moved, unknown to the odometry, to be warned of.
ADRIFT = 0.5
# Seconds without one return, after which a laser is taken to be blind.
BLIND = 10.0


def decode_scan(message: Any) -> Scan:
    """The scan in the laser's own plane."""
    count, first, step = len(message.ranges), message.angle_min, float(message.angle_increment)
    nearest, furthest = float(message.range_min), float(message.range_max)
    sound = LEAST_BEAMS <= count <= MOST_BEAMS and abs(first) < WIDEST_SWEEP
    if not (sound and 0 < abs(step) < min(WIDEST_STEP, WIDEST_SWEEP / count)):
        raise ValueError(
            f"it has {count} beams, its angle_min is {first:g} and its angle_increment is "
            f"{step:g}: give radians, for {LEAST_BEAMS} to {MOST_BEAMS:,} beams under "
            f"{math.degrees(WIDEST_STEP):.0f} degrees apart and up to one turn"
        )
    if not 0 <= nearest < furthest:
        limits = f"its range_min and range_max are {nearest:g} and {furthest:g}"
        raise ValueError(f"{limits}: give the laser's limits in metres")
    every = 1 if runs_compiled() else max(min(round(UNCOMPILED_STEP / abs(step)), count // 64), 1)
    beams = np.exp(1j * (first + step * np.arange(0, count, every)))
    scan = Scan.of(np.asarray(message.ranges, float)[::every], beams, nearest, furthest)
    is_timed = abs(message.time_increment) * count < LONGEST_SWEEP
    return scan._replace(beam_time=every * float(message.time_increment)) if is_timed else scan


class Scanner:
    """What is remembered of one laser."""

    def __init__(self, topic: str, frame: str, roles: Roles) -> None:
        self._topic, self._frame, self._roles = topic, frame, roles
        self._fixed = roles.frame  # in which the finder keeps what it has seen
        self._finder, self.stamp, self._too_soon, self.adrift = Finder(), 0, 0, False
        self._pose, self._unexplained, self._last_return = Pose2D(), Pose2D(), math.nan

    def start_of(self, scan: Scan, stamp: int, arrival: int) -> int:
        """The time of the first beam. Some drivers stamp the last, and their scans come too soon.

        A bag that was written from other data may give the stamps as the arrivals.
        """
        duration = round(scan.beam_time * len(scan.ends) * NANOSECONDS)
        self._too_soon += 1 if 0 < abs(arrival - stamp) < duration / 2 else -1
        return stamp - duration * (self._too_soon > 0)

    def observe(self, scan: Scan, start: int, hold: bool) -> tuple[Observation, Pose2D, Vectors]:
        """The people, the drift and the returns, in the forecasts' frame."""
        roles, frame = self._roles, self._frame or self._roles.frame
        matrix = roles.tree.lookup(roles.frame, frame, start, hold)
        if self._fixed != roles.frame:  # what was seen in a frame that stood in moves along
            self._finder.move(roles.tree.pose(roles.frame, self._fixed, start) or Pose2D())
        if jump := roles.jump(frame, self.stamp, start):
            self._finder.move(jump[0])
        self._fixed = roles.frame
        if not abs(matrix[2, 2]) > math.cos(STEEPEST):
            raise ValueError(
                f"'{self._frame}' is tilted by over {math.degrees(STEEPEST):.0f} degrees: give a "
                "level scan. If it is made from a depth image or a cloud, set the converter's "
                "output_frame or target_frame to a level frame"
            )
        self.stamp, stamp = start, start / NANOSECONDS
        pose = Pose2D.from_matrix(matrix)
        x, y = (matrix[0, :2] + 1j * matrix[1, :2]) * np.exp(-1j * pose.yaw)
        levelled = scan._replace(ends=x * scan.ends.real + y * scan.ends.imag)
        found = self._finder.find(stamp, levelled, pose)
        self._judge(stamp, pose, found.drift, len(found.returns))
        reported = unreported(len(found.positions))
        reported["radius"], reported["evidence"] = found.radii, found.evidence
        seen = Observation(stamp, None, as_points(found.positions), reported, self._topic)
        seen = replace(seen, frame=self._frame, origin=complex(*pose[:2]), is_empty=found.is_empty)
        return seen, found.drift, found.returns

    def _judge(self, stamp: float, pose: Pose2D, drift: Pose2D, returns: int) -> None:
        if returns or not stamp >= self._last_return:
            self._last_return = stamp
        name, blind = f"{self._topic} {self._frame}", stamp - self._last_return > BLIND
        problem = f"{self._topic} has had no return for {BLIND:g} s: check the laser"
        self._roles.faults.judge(f"{name} blind", problem * blind)
        self._unexplained = drift.after(self._unexplained) if pose == self._pose else Pose2D()
        moved, self._pose = pose.inverse().after(self._unexplained.after(pose)), pose
        adrift = (
            f"{self._topic}: the laser moves, but not in '{self._roles.frame}', so forecasts "
            "are relative to the laser: publish the robot's odometry"
        )
        self.adrift = max(map(abs, moved)) > ADRIFT
        self._roles.faults.judge(f"{name} adrift", adrift * self.adrift)
