"""One transform over time, and the jumps in it."""

import bisect
import math
import operator
from dataclasses import dataclass, field

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.wire.fields import NANOSECONDS

BUFFERED = 10 * NANOSECONDS
MAX_SAMPLES, MAX_JUMPS = 10_000, 20
# A stamp that goes back by this much is of a loop or a restart.
REWIND = NANOSECONDS
# How far beyond its samples a moving transform may be held, once waiting has not helped.
HOLD = NANOSECONDS // 5
# One that is sent more seldom than this and never changes holds until this many are missed.
SELDOM, MISSED_MOUNTS = NANOSECONDS // 4, 2.5
# A jump is a sample this far from where the motion so far leads: metres or radians, plus as much
# again for each second between samples. A localiser's correction should not move at all.
JUMP, JUMP_RATE, LEAST_CORRECTION = 0.15, 2.0, 0.04
# An edge has travelled once it is this far from where it began, in metres or radians.
TRAVEL = 0.5
# The paths of the two frames, each seen from the other, fade by this much with every sample. The
# frame whose path is shorter by this factor, and these metres, is the one that moves.
PATH_KEPT, SHORTER, SLIGHT = 0.98, 1.2, 0.01
# A pose is x, y, z, qw, qx, qy, qz.
TRANSLATION, ROTATION = slice(3), slice(3, 7)


@dataclass
class Edge:
    """A child's pose in its parent over time."""

    parent: str
    static: bool
    corrects: bool = False  # whether it is a localiser's, such as map to odom
    travelled: bool = False
    inverted: bool = False  # whether it is the parent that moves, as from a robot to its odometry
    arrival: int = 0
    stamps: list[int] = field(default_factory=list)
    poses: list[Floats] = field(default_factory=list)
    jumps: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)  # from and to, by stamp
    _first: Floats | None = None
    _furthest: float = 0.0  # that it has been from there
    _childs_path: float = 0.0
    _parents_path: float = 0.0

    @property
    def is_mount(self) -> bool:
        """Whether it is sent seldom and has never changed, and so is as good as static."""
        stamps = self.stamps
        return self._furthest < 1e-6 and len(stamps) > 1 and stamps[-1] - stamps[-2] > SELDOM

    def add(self, stamp: int, pose: Floats, arrival: int) -> None:
        if self.static or (self.stamps and stamp < self.stamps[-1] - REWIND):
            self.stamps, self.poses, self.jumps = [], [], {}
        at = bisect.bisect_left(self.stamps, stamp)
        if at == len(self.stamps):
            self.arrival = arrival
            if self.stamps:
                self._notice_motion(pose)
                self._notice_jump(stamp, pose)
        end = at + (at < len(self.stamps) and self.stamps[at] == stamp)
        self.stamps[at:end], self.poses[at:end] = [stamp], [pose]
        old = bisect.bisect_left(self.stamps, self.stamps[-1] - BUFFERED) - 1
        old = max(old, len(self.stamps) - MAX_SAMPLES, 0)
        del self.stamps[:old], self.poses[:old]

    def at(self, stamp: int | None, hold: bool) -> Floats | None:
        """The pose then, if it is known. With `hold`, waiting is over and a near one will do."""
        if self.static or stamp is None:
            return self.poses[-1]
        after = bisect.bisect_left(self.stamps, stamp)
        if after < len(self.stamps) and self.stamps[after] == stamp:
            return self.poses[after]
        if 0 < after < len(self.stamps):
            before, later = self.stamps[after - 1 : after + 1]
            # A jump happens at its stamp, and is not smeared over the time before.
            end = self.jumps[later][0] if later in self.jumps else self.poses[after]
            return self._between(self.poses[after - 1], end, (stamp - before) / (later - before))
        nearest, reach = -1 if after else 0, HOLD * hold
        if self.corrects and (after or hold):  # a localiser may speak only when it has news
            return self.poses[nearest]
        if self.is_mount:
            reach = round(MISSED_MOUNTS * (self.stamps[-1] - self.stamps[-2]))
        elif hold and len(self.stamps) == 1:  # which may be a mount's first
            reach = round(MISSED_MOUNTS * BUFFERED / 4)
        return self.poses[nearest] if abs(stamp - self.stamps[nearest]) <= reach else None

    def _of_the_mover(self, pose: Floats) -> Floats:
        """A turning robot sees its origin swing round it, so that is followed from the origin."""
        return inverse(pose) if self.inverted else pose

    def _between(self, first: Floats, second: Floats, share: float) -> Floats:
        first, second = self._of_the_mover(first), self._of_the_mover(second)
        return self._of_the_mover(between(first, second, share))

    def _apart(self, first: Floats, second: Floats) -> float:
        return difference(self._of_the_mover(first), self._of_the_mover(second))

    def _notice_motion(self, pose: Floats) -> None:
        last, told = self.poses[-1], len(self.stamps) > 1  # one step does not show which moves
        if not self.travelled:
            self._first = last if self._first is None else self._first
            self._furthest = max(self._furthest, difference(self._first, pose))
            self.travelled = told and self._furthest > TRAVEL
        child = math.dist(last[TRANSLATION], pose[TRANSLATION])
        parent = math.dist(inverse(last)[TRANSLATION], inverse(pose)[TRANSLATION])
        self._childs_path = child = PATH_KEPT * self._childs_path + child
        self._parents_path = parent = PATH_KEPT * self._parents_path + parent
        if self.corrects or max(child, parent) > SHORTER * min(child, parent) + SLIGHT:
            self.inverted = parent < child and not self.corrects and told

    def _notice_jump(self, stamp: int, pose: Floats) -> None:
        expected, tolerance = self.poses[-1], LEAST_CORRECTION
        if not self.corrects:
            tolerance = JUMP + JUMP_RATE * (stamp - self.stamps[-1]) / NANOSECONDS
            just_jumped = self.stamps[-1] in self.jumps
            if len(self.stamps) < 2 or just_jumped or self._apart(expected, pose) < tolerance:
                return
            share = (stamp - self.stamps[-2]) / (self.stamps[-1] - self.stamps[-2])
            expected = self._between(self.poses[-2], self.poses[-1], min(share, 4.0))
        if self._apart(expected, pose) > tolerance:
            self.jumps = dict([*self.jumps.items(), (stamp, (expected, pose))][-MAX_JUMPS:])


def matrix_of(pose: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = quat2mat(pose[ROTATION].tolist()), pose[TRANSLATION]
    return matrix


def inverse(pose: Floats) -> Floats:
    """The parent's pose in the child. It works in plain floats, since every transform needs it."""
    px, py, pz, w, x, y, z = pose.tolist()
    cx, cy, cz = 2 * (y * pz - z * py), 2 * (z * px - x * pz), 2 * (x * py - y * px)
    turn = w * cx - y * cz + z * cy, w * cy - z * cx + x * cz, w * cz - x * cy + y * cx
    return np.array([turn[0] - px, turn[1] - py, turn[2] - pz, w, -x, -y, -z])


def between(first: Floats, second: Floats, share: float) -> Floats:
    """The pose part of the way between two, as tf2 interpolates it. A share may pass 1."""
    pose = first + share * (second - first)
    cosine = float(first[ROTATION] @ second[ROTATION])
    angle = max(math.acos(min(abs(cosine), 1.0)), 1e-9)
    to_second = math.sin(share * angle) * math.copysign(1, cosine)
    pose[ROTATION] = (
        math.sin((1 - share) * angle) * first[ROTATION] + to_second * second[ROTATION]
    ) / math.sin(angle)
    return pose


def difference(first: Floats, second: Floats, radian: float = 1.0) -> float:
    """The larger of the distance and the angle, of which a `radian` counts as so many metres."""
    one, other = first.tolist(), second.tolist()
    angle = 2 * math.acos(min(abs(sum(map(operator.mul, one[ROTATION], other[ROTATION]))), 1.0))
    return max(math.dist(one[TRANSLATION], other[TRANSLATION]), radian * angle)
