"""A transform buffer that needs no ROS, so that bags and live topics share it."""

import contextlib
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.frames.clocks import ClockTime
from sfm_predictor.messages.frames.edges import ROTATION, Edge, inverse, matrix_of
from sfm_predictor.messages.frames.rivals import Rivalry, Sample
from sfm_predictor.messages.wire.fields import (
    NANOSECONDS,
    frame_name,
    has_overflowed,
    header_of,
    quaternion,
    vector,
)

MAX_FRAMES = 2000


class TransformError(LookupError):
    """The lack of a transform. Its text names the frames."""


class TransformBuffer:
    """The tree of frames, with the last seconds of each edge."""

    def __init__(self) -> None:
        self.edges: dict[str, Edge] = {}
        self.unstamped = False  # whether any moving transform has had to be timed by its arrival
        self.version = 0  # changes with the tree's shape, and with which of its edges move
        self._overflowing: set[str] = set()
        self._fixed = ""
        self._rivalries: dict[str, Rivalry] = {}  # over the frames that the robot hangs from

    def add_message(
        self, message: Any, static: bool, arrival: int, aliases: Mapping[str, str] | None = None
    ) -> int:
        """Take in a TFMessage, and give the number of its transforms that were unusable."""
        unusable = 0
        for one in message.transforms:
            (stamp, parent), child = header_of(one), frame_name(one.child_frame_id)
            if aliases:
                parent, child = aliases.get(parent, parent), aliases.get(child, child)
            pose = (*vector(one.transform), *quaternion(one.transform.rotation))
            if has_overflowed(one):
                self._overflowing.add(child)
            stamp = 0 if child in self._overflowing else stamp
            self.unstamped |= not (stamp or static)
            unusable += not self.add(parent, child, stamp or arrival, pose, static, arrival)
        return unusable

    def add(
        self, parent: str, child: str, stamp: int, pose: Any, static: bool = False, arrival: int = 0
    ) -> bool:
        """Takes in x, y, z, qw, qx, qy and qz. Returns whether they were usable."""
        size = math.hypot(*pose[ROTATION])
        if not (parent and child and parent != child and math.isfinite(sum(pose)) and size > 1e-6):
            return False
        values = np.array(pose, float)
        values[ROTATION] /= size
        edge = self.edges.get(child)
        if child in self._rivalries and not (static or (edge and edge.static)):
            rank = 2 * (self._fixed in self.ancestry(parent)) + ("odom" in parent)
            if not self._rivalries[child].admits(Sample(parent, rank, values, stamp, arrival)):
                return True
        if edge is not None and edge.static and not static and edge.parent == parent:
            static = bool(np.allclose(edge.poses[-1], values))  # some drivers repeat it on /tf
        if edge is None or edge.parent != parent or edge.static != static:
            self._make_room()
            edge = self.edges[child] = Edge(parent, static)
            self.version += 1
        before = edge.travelled, edge.inverted
        edge.add(stamp, values, arrival)
        self.version += before != (edge.travelled, edge.inverted)
        return True

    def watch(self, fixed: str, *frames: str) -> None:
        """Look out for two publishers of any transform that these frames hang from."""
        self._fixed, watched = fixed, {one for frame in frames for one in self.ancestry(frame)}
        self._rivalries = {one: self._rivalries.get(one) or Rivalry() for one in watched}

    def rivals(self, now: int) -> str:
        """What is wrong, if two nodes publish one of the watched transforms."""
        problems = (rivalry.problem(child, now) for child, rivalry in self._rivalries.items())
        return next(filter(None, problems), "")

    def place(self, parent: str, child: str, pose: Pose2D | None) -> None:
        """Puts a frame on the floor until it is placed again. None takes it out of the tree."""
        if pose is None:
            self.version += self.edges.pop(child, None) is not None
        else:
            turn = math.cos(pose.yaw / 2), 0, 0, math.sin(pose.yaw / 2)
            self.add(parent, child, 0, (pose.x, pose.y, 0, *turn), static=True)

    def way(self, target: str, source: str) -> list[tuple[str, Edge, bool]] | None:
        """Each child and edge on the way from `source`, and whether the way goes up that edge."""
        up, down = self.ancestry(source), self.ancestry(target)
        if (top := next((frame for frame in up if frame in down), None)) is None:
            return None
        rising = [(child, self.edges[child], True) for child in up[: up.index(top)]]
        falling = [(child, self.edges[child], False) for child in down[: down.index(top)]]
        return rising + falling[::-1]

    def frames(self) -> set[str]:
        return {*self.edges, *(edge.parent for edge in self.edges.values())}

    def clock(self, target: str, source: str) -> ClockTime | None:
        """The time of the laggard among the edges on the way that are sampled steadily."""
        times = [
            ClockTime(edge.stamps[-1], edge.arrival)
            for _, edge, _ in self.way(target, source) or []
            if not (edge.static or edge.corrects or edge.is_mount)
        ]
        return min(times, key=lambda one: one.at(0), default=None)

    def lookup(self, target: str, source: str, stamp: int | None, hold: bool = False) -> Floats:
        """The 4 x 4 matrix that takes points from `source` to `target`. No stamp is the newest."""
        matrix, missing = np.eye(4), f"no transform from '{source}' to '{target}'"
        if (way := self.way(target, source)) is None:
            raise TransformError(missing)
        for child, edge, upward in way:
            if (pose := edge.at(stamp, hold)) is None:
                gap = ((stamp or 0) - edge.stamps[-1]) / NANOSECONDS
                raise TransformError(
                    f"{missing} at the message's stamp, which is {gap:+.2f} s from the newest "
                    f"between '{edge.parent}' and '{child}'"
                )
            matrix = matrix_of(pose if upward else inverse(pose)) @ matrix
        return matrix

    def pose(self, target: str, source: str, stamp: int | None) -> Pose2D | None:
        """The planar part of a transform, at `stamp` if possible and else the newest."""
        for when in (stamp, None):
            with contextlib.suppress(TransformError):
                return Pose2D.from_matrix(self.lookup(target, source, when))
        return None

    def jump_between(self, target: str, source: str, since: int, until: int) -> Pose2D | None:
        """How far the jumps in that time moved what is fixed to `source`, in `target`'s frame."""
        total = None
        for _, edge, upward in self.way(target, source) or []:
            for stamp, (expected, actual) in edge.jumps.items():
                if since < stamp <= until:
                    to_target = self.lookup(target, edge.parent, None)
                    before, after = to_target @ matrix_of(expected), to_target @ matrix_of(actual)
                    moved = Pose2D.from_matrix(after @ np.linalg.inv(before))
                    total = (moved if upward else moved.inverse()).after(total or Pose2D())
        return total

    def ancestry(self, frame: str) -> list[str]:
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
