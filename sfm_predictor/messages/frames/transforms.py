"""A transform buffer that needs no ROS, so that bags and live topics share it."""

import bisect
import math
from collections import deque
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.base.arrays import Floats
from sfm_predictor.messages.wire.fields import (
    NANOSECONDS,
    frame_name,
    header_of,
    quaternion,
    vector,
)

KEPT = 10 * NANOSECONDS
MAX_SAMPLES = 10_000
MAX_FRAMES = 2000
REWIND = NANOSECONDS
# How far beyond its samples a moving transform may be held, once waiting has not helped.
HOLD = NANOSECONDS // 5
# A jump is a sample this far from where the motion so far leads: metres or radians, plus as much
# again for each second between samples. A localiser's correction should not move at all.
JUMP, JUMP_RATE, CORRECTION = 0.15, 2.0, 0.04
# A pose is x, y, z, qw, qx, qy, qz.
TRANSLATION, ROTATION = slice(3), slice(3, 7)


class TransformError(LookupError):
    """No transform. The message names the frames."""


class Jump(NamedTuple):
    stamp: int
    expected: Floats
    actual: Floats

    def matrix(self) -> Floats:
        """How everything under the child moved, in the parent's frame."""
        return matrix_of(self.actual) @ np.linalg.inv(matrix_of(self.expected))


@dataclass
class Edge:
    """A child's pose in its parent over time."""

    parent: str
    static: bool
    corrects: bool  # whether it is a localiser's, such as map to odom
    arrival: int = 0
    stamps: list[int] = field(default_factory=list)
    poses: list[Floats] = field(default_factory=list)
    jumps: deque[Jump] = field(default_factory=lambda: deque(maxlen=20))

    def add(self, stamp: int, pose: Floats, arrival: int) -> None:
        if self.static or (self.stamps and stamp < self.stamps[-1] - REWIND):
            self.stamps, self.poses = [], []
            self.jumps.clear()
        at = bisect.bisect_left(self.stamps, stamp)
        if at == len(self.stamps):
            self.arrival = arrival
            self._notice_jump(stamp, pose)
        end = at + (at < len(self.stamps) and self.stamps[at] == stamp)
        self.stamps[at:end], self.poses[at:end] = [stamp], [pose]
        old = bisect.bisect_left(self.stamps, self.stamps[-1] - KEPT) - 1
        old = max(old, len(self.stamps) - MAX_SAMPLES, 0)
        del self.stamps[:old], self.poses[:old]

    def at(self, stamp: int | None, hold: bool) -> Floats | None:
        if self.static or stamp is None:
            return self.poses[-1]
        after = bisect.bisect_left(self.stamps, stamp)
        if after < len(self.stamps) and self.stamps[after] == stamp:
            return self.poses[after]
        if 0 < after < len(self.stamps):
            before, later = self.stamps[after - 1 : after + 1]
            # A jump happens at its stamp, and is not smeared over the time before.
            end = next(
                (one.expected for one in self.jumps if one.stamp == later), self.poses[after]
            )
            return between(self.poses[after - 1], end, (stamp - before) / (later - before))
        nearest = -1 if after else 0
        # A localiser may speak only when it has a correction, so its last word stands.
        if (self.corrects and (after or hold)) or (
            hold and abs(stamp - self.stamps[nearest]) <= HOLD
        ):
            return self.poses[nearest]
        return None

    def _notice_jump(self, stamp: int, pose: Floats) -> None:
        if not self.stamps:
            return
        expected, tolerance = self.poses[-1], CORRECTION
        if not self.corrects:
            tolerance = JUMP + JUMP_RATE * (stamp - self.stamps[-1]) / NANOSECONDS
            just_jumped = self.jumps and self.jumps[-1].stamp == self.stamps[-1]
            if len(self.stamps) < 2 or just_jumped or _difference(expected, pose) < tolerance:
                return
            share = (stamp - self.stamps[-2]) / (self.stamps[-1] - self.stamps[-2])
            expected = between(self.poses[-2], self.poses[-1], min(share, 4.0))
        if _difference(expected, pose) > tolerance:
            self.jumps.append(Jump(stamp, expected, pose))


class TransformBuffer:
    def __init__(self) -> None:
        self.edges: dict[str, Edge] = {}
        self.unstamped = False  # whether any moving transform has had to be timed by its arrival

    def add_message(self, message: Any, static: bool, arrival: int) -> int:
        """Take in a TFMessage, and give the number of its transforms that were unusable."""
        unusable = 0
        for one in message.transforms:
            (stamp, parent), child = header_of(one), frame_name(one.child_frame_id)
            pose = (*vector(one.transform), *quaternion(one.transform.rotation))
            self.unstamped |= not (stamp or static)
            unusable += not self.add(parent, child, stamp or arrival, pose, static, arrival)
        return unusable

    def add(
        self, parent: str, child: str, stamp: int, pose: Any, static: bool = False, arrival: int = 0
    ) -> bool:
        size = math.hypot(*pose[ROTATION])
        if (
            not parent
            or not child
            or parent == child
            or not (math.isfinite(sum(pose)) and size > 1e-6)
        ):
            return False
        values = np.array(pose, float)
        values[ROTATION] /= size
        edge = self.edges.get(child)
        if edge is not None and edge.static and not static and edge.parent == parent:
            static = bool(
                np.allclose(edge.poses[-1], values)
            )  # repeated on /tf, as some drivers do
        if edge is None or edge.parent != parent or edge.static != static:
            self._make_room()
            edge = self.edges[child] = Edge(
                parent, static, corrects="odom" in child and "odom" not in parent
            )
        edge.add(stamp, values, arrival)
        return True

    def chains(self, target: str, source: str) -> tuple[list[str], list[str]]:
        """The frames from each of the two up to their common ancestor, which is left out."""
        up_from_target, up_from_source = self._ancestry(target), self._ancestry(source)
        for depth, frame in enumerate(up_from_source):
            if frame in up_from_target:
                return up_from_target[: up_from_target.index(frame)], up_from_source[:depth]
        raise TransformError(f"no transform from '{source}' to '{target}'")

    def moving_edges(self, target: str, source: str) -> list[Edge]:
        """Those on the way that are sampled steadily, and so tell the time."""
        edges = (self.edges[frame] for chain in self.chains(target, source) for frame in chain)
        return [edge for edge in edges if not edge.static and not edge.corrects]

    def lookup(self, target: str, source: str, stamp: int | None, hold: bool = False) -> Floats:
        """The 4 x 4 matrix that takes points from `source` to `target`. No stamp: the newest."""
        if target == source:
            return np.eye(4)
        ends = []
        for chain in self.chains(target, source):
            matrix = np.eye(4)
            for frame in chain:
                edge = self.edges[frame]
                pose = edge.at(stamp, hold)
                if pose is None:
                    gap = ((stamp or 0) - edge.stamps[-1]) / NANOSECONDS
                    raise TransformError(
                        f"no transform from '{source}' to '{target}' at the message's stamp, which "
                        f"is {gap:+.2f} s from the newest between '{edge.parent}' and '{frame}'"
                    )
                matrix = matrix_of(pose) @ matrix
            ends.append(matrix)
        return np.linalg.solve(*ends)

    def jump_between(self, target: str, source: str, since: int, until: int) -> Floats | None:
        """How far the jumps in that time moved what is fixed to `source`, in `target`'s frame."""
        total = None
        for inverted, chain in zip((True, False), self.chains(target, source), strict=True):
            for frame in chain:
                edge = self.edges[frame]
                for jump in edge.jumps:
                    if since < jump.stamp <= until:
                        to_target = self.lookup(target, edge.parent, None)
                        moved = np.linalg.inv(jump.matrix()) if inverted else jump.matrix()
                        total = (
                            to_target
                            @ moved
                            @ np.linalg.inv(to_target)
                            @ (np.eye(4) if total is None else total)
                        )
        return total

    def _ancestry(self, frame: str) -> list[str]:
        line = [frame]
        while line[-1] in self.edges and self.edges[line[-1]].parent not in line:
            line.append(self.edges[line[-1]].parent)
        return line

    def _make_room(self) -> None:
        """Some trackers make a frame for every person that they ever see."""
        if len(self.edges) >= MAX_FRAMES:
            moving = [
                child for child, edge in self.edges.items() if not edge.static and not edge.corrects
            ]
            for child in sorted(moving, key=lambda one: self.edges[one].arrival)[: MAX_FRAMES // 2]:
                del self.edges[child]


def matrix_of(pose: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = quat2mat(pose[ROTATION].tolist()), pose[TRANSLATION]
    return matrix


def between(first: Floats, second: Floats, share: float) -> Floats:
    """Linear in position and spherical in rotation, as tf2 does. Extrapolates beyond 1."""
    pose = first + share * (second - first)
    cosine = float(first[ROTATION] @ second[ROTATION])
    angle = max(math.acos(min(abs(cosine), 1.0)), 1e-9)
    to_second = math.sin(share * angle) * math.copysign(1, cosine)
    pose[ROTATION] = (
        math.sin((1 - share) * angle) * first[ROTATION] + to_second * second[ROTATION]
    ) / math.sin(angle)
    return pose


def _difference(first: Floats, second: Floats) -> float:
    """The larger of the distance in metres and the angle in radians."""
    angle = 2 * math.acos(min(abs(float(first[ROTATION] @ second[ROTATION])), 1.0))
    return max(math.dist(first[TRANSLATION], second[TRANSLATION]), angle)
