"""A transform buffer that needs no ROS, so that bags and live topics share it."""

import bisect
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from transforms3d.quaternions import quat2mat

from sfm_predictor.arrays import Floats
from sfm_predictor.messages.fields import NANOSECONDS, frame_name, header_of, quaternion, vector

KEPT = 10 * NANOSECONDS
MAX_SAMPLES = 10_000
REWIND = NANOSECONDS
# How far beyond its samples a moving transform may be held, once waiting has not helped.
HOLD = NANOSECONDS // 5


class TransformError(LookupError):
    """No transform. The message names the frames."""


@dataclass
class Edge:
    """A child's pose in its parent over time, each as x, y, z, qw, qx, qy, qz."""

    parent: str
    static: bool
    stamps: list[int] = field(default_factory=list)
    poses: list[Floats] = field(default_factory=list)

    def add(self, stamp: int, pose: Floats) -> None:
        if self.static or (self.stamps and stamp < self.stamps[-1] - REWIND):
            self.stamps, self.poses = [], []
        at = bisect.bisect_left(self.stamps, stamp)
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
            share = (stamp - before) / (later - before)
            return between(self.poses[after - 1], self.poses[after], share)
        end = -1 if after else 0
        return self.poses[end] if hold and abs(stamp - self.stamps[end]) <= HOLD else None


class TransformBuffer:
    def __init__(self) -> None:
        self.edges: dict[str, Edge] = {}

    def add_message(self, message: Any, static: bool) -> int:
        """Take in a TFMessage, and give the number of its transforms that were unusable."""
        unusable = 0
        for one in message.transforms:
            stamp, parent = header_of(one)
            pose = (*vector(one.transform), *quaternion(one.transform.rotation))
            unusable += not self.add(parent, frame_name(one.child_frame_id), stamp, pose, static)
        return unusable

    def add(self, parent: str, child: str, stamp: int, pose: Any, static: bool = False) -> bool:
        if not parent or not child or parent == child or not math.isfinite(sum(pose)):
            return False
        values = np.array(pose, float)
        values[3:] /= math.hypot(*pose[3:])
        edge = self.edges.get(child)
        if edge is None or edge.parent != parent or edge.static != static:
            edge = self.edges[child] = Edge(parent, static)
        edge.add(stamp, values)
        return True

    def frames(self) -> set[str]:
        return set(self.edges) | {edge.parent for edge in self.edges.values()}

    def chains(self, target: str, source: str) -> tuple[list[str], list[str]]:
        """The frames from each of the two up to their common ancestor, which is left out."""
        up_from_target, up_from_source = self._ancestry(target), self._ancestry(source)
        for depth, frame in enumerate(up_from_source):
            if frame in up_from_target:
                return up_from_target[: up_from_target.index(frame)], up_from_source[:depth]
        raise TransformError(f"no transform from '{source}' to '{target}'")

    def lookup(self, target: str, source: str, stamp: int | None, hold: bool = False) -> Floats:
        """The 4 x 4 matrix that takes points from `source` to `target`. No stamp: the newest."""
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

    def _ancestry(self, frame: str) -> list[str]:
        line = [frame]
        while line[-1] in self.edges and self.edges[line[-1]].parent not in line:
            line.append(self.edges[line[-1]].parent)
        return line


def matrix_of(pose: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = quat2mat(pose[3:].tolist()), pose[:3]
    return matrix


def between(first: Floats, second: Floats, share: float) -> Floats:
    """Linear in position and spherical in rotation, as tf2 does. Extrapolates beyond 1."""
    pose = first + share * (second - first)
    cosine = float(first[3:] @ second[3:])
    angle = max(math.acos(min(abs(cosine), 1.0)), 1e-9)
    to_second = math.sin(share * angle) * math.copysign(1, cosine)
    pose[3:] = (math.sin((1 - share) * angle) * first[3:] + to_second * second[3:]) / math.sin(
        angle
    )
    return pose
