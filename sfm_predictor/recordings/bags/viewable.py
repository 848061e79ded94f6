"""A bag of forecasts with all that they were made from, so that it makes sense in a viewer."""

import bisect
import math
from collections.abc import Collection, Sequence

import numpy as np

from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.messages.outgoing import surroundings
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.sightings import encode_people
from sfm_predictor.messages.outgoing.standard import encode_cloud
from sfm_predictor.messages.outgoing.surroundings import Transform
from sfm_predictor.messages.outgoing.topics import STANDARD, TYPED, RateLimits
from sfm_predictor.messages.wire.names import MAP_TYPE, MARKERS, TF_TYPE
from sfm_predictor.recordings.bags.writer import McapWriter
from sfm_predictor.scene.scene import Scene
from sfm_predictor.settings.names import NODE_NAME

SURROUNDINGS = ("tf", "map", "returns", "people", "robot")
BY_DEFAULT = (*SURROUNDINGS, *STANDARD)
# Only on request, since it takes the topic on which bags otherwise have the input.
OUTPUTS = STANDARD | {"typed": TYPED}
_IDENTITY = np.array([0.0, 0, 0, 1, 0, 0, 0])


class ViewableBag:
    """Everything is logged by the people's stamps, so that the bag has one clock."""

    def __init__(
        self, bags: Sequence[McapWriter], forecaster: Forecaster, contents: Collection[str]
    ) -> None:
        self._bags, self._forecaster, self._contents = bags, forecaster, contents
        self._limits, self._sources = RateLimits(), dict[str, int]()
        self._lasers: dict[str, int] = {}
        self._scene: Scene | None = None
        self._fixed: dict[str, tuple[str, bytes]] = {}
        self._written_until: dict[str, int] = {}

    def add_frame(self, frame: Frame, ids: Sequence[PersonId]) -> None:
        """Write the input. A scan's people keep their `ids`, since the scan cannot be read back."""
        seen, name, returns = frame.observation, self._forecaster.intake.frame, frame.returns
        named = seen.ids if returns is None else ids
        if "returns" in self._contents and returns is not None:
            number = self._lasers.setdefault(seen.source, len(self._lasers) + 1)
            data = encode_cloud(frame.stamp, name, {"x": returns.real, "y": returns.imag, "z": 0})
            topic = f"~/returns_{number}" if number > 1 else "~/returns"
            self._write(topic, "sensor_msgs/msg/PointCloud2", data)
        if "people" in self._contents:
            number = self._sources.setdefault(seen.source, len(self._sources) + 1)
            data = encode_people(frame.stamp, name, named, seen.positions)
            numbered = number > 1 or "typed" in self._contents
            self._write(f"~/people_{number}" if numbered else "~/people", MARKERS, data)

    def add_forecast(self, report: Report) -> None:
        if "tf" in self._contents:
            self._add_fixed_transforms(report)
            self._add_moving_transforms(report.stamp)
        if "map" in self._contents:
            self._add_scene()
        if "robot" in self._contents and report.robot:
            radius = report.settings.config.robot_radius
            data = surroundings.encode_robot(report.stamp, report.frame, report.robot, radius)
            self._write("~/robot", MARKERS, data)
        for name, output in OUTPUTS.items():
            due = self._limits.allows(output, report.settings.outputs, report.forecast.stamp)
            if due and name in self._contents:
                data = b""
                with self._forecaster.intake.faults.guarding(output.topic, "not published"):
                    data = output.encode(report)
                if data:
                    self._write(output.topic, output.type_name, data, latched=bool(output.rate))

    def _add_fixed_transforms(self, report: Report) -> None:
        """Write them all in one message, since only the last is latched."""
        edges = self._forecaster.intake.transforms.edges
        fixed = [
            Transform(report.stamp, edge.parent, child, edge.poses[-1])
            for child, edge in edges.items()
            if edge.static
        ]
        if not edges:  # a viewer needs a tree, and looks for odom in it
            other = "map" if report.frame == "odom" else "odom"
            fixed = [Transform(report.stamp, report.frame, other, _IDENTITY)]
        before = self._fixed
        self._fixed = {one.child: (one.parent, one.pose.tobytes()) for one in fixed}
        if fixed and self._fixed != before:
            self._write("/tf_static", TF_TYPE, surroundings.encode_transforms(fixed), latched=True)

    def _add_moving_transforms(self, now: int) -> None:
        """Write those that have come since the last forecast, in one message."""
        fresh: list[Transform] = []
        for child, edge in self._forecaster.intake.transforms.edges.items():
            if not edge.static:
                until = self._written_until.get(child, math.inf)
                first = bisect.bisect(edge.stamps, until)
                if until > edge.stamps[-1]:  # it is new, or the clock has restarted
                    first = max(bisect.bisect(edge.stamps, now) - 1, 0)
                samples = zip(edge.stamps[first:], edge.poses[first:], strict=True)
                fresh += (Transform(stamp, edge.parent, child, pose) for stamp, pose in samples)
                self._written_until[child] = edge.stamps[-1]
        if fresh:
            self._write("/tf", TF_TYPE, surroundings.encode_transforms(fresh))

    def _add_scene(self) -> None:
        placement = self._forecaster.placement
        if placement.placed and (scene := placement.scene) and scene is not self._scene:
            self._scene, frame = scene, self._forecaster.intake.roles.find(scene.frame)
            if scene.map is not None:
                data = surroundings.encode_map(frame, scene.map)
                self._write("/map", MAP_TYPE, data, latched=True)
            if len(scene.walls):
                data = surroundings.encode_walls(frame, scene.walls)
                self._write("~/walls", MARKERS, data, latched=True)

    def _write(self, topic: str, type_name: str, data: bytes, latched: bool = False) -> None:
        for bag in self._bags:
            name = topic.replace("~", f"/{NODE_NAME}")
            bag.write(name, type_name, self._forecaster.stamp, data, latched)
