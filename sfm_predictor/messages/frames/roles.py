"""Works out what a robot's frames are, from how they hang together and move. Names are a hint."""

import re

from sfm_predictor.base.errors import log
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.transforms import TransformBuffer
from sfm_predictor.messages.wire.fields import frame_name

USUAL_ROBOT = "base_link"
# What LOAM and FAST-LIO call the odometry's frame, and FAST-LIO the robot's.
LIDAR_ODOMETRY, LIDAR_ROBOT = "camera_init", "body"
# A camera's optical frame in its level one: z is forward, and y down.
_OPTICAL = (0, 0, 0, 0.5, -0.5, 0.5, -0.5)


class Roles:
    """Which frame the forecasts are in, and which is the robot."""

    def __init__(self, tree: TransformBuffer, faults: Faults, frame: str) -> None:
        self.tree, self.faults = tree, faults
        self.frame = frame
        self.may_change = True  # whether another frame may stand in until this one comes
        self.robot = self._robots_name = USUAL_ROBOT
        self._sensor = self._topic = self._awaited = ""
        self._settled = False
        self._reviewed: tuple[int, str, str, str] | None = None
        self._found: dict[str, str] = {}

    def name_robot(self, name: str) -> None:
        self._robots_name = frame_name(name)
        self.review()

    def find(self, name: str) -> str:
        """`name` itself, unless the tree has it only with a prefix."""
        if name not in self._found:
            near = self._sensor or self.frame
            joined = self.tree.way(name, near) is not None
            self._found[name] = (
                name if joined else counterpart(self.tree, name, near, self._topic) or name
            )
        return self._found[name]

    def is_odometry(self, name: str) -> bool:
        """Whether a frame starts wherever the robot does. It is fixed to the building after all if
        it has a static parent, or if static transforms alone lead to the sensor.
        """
        frame = self.find(name)
        if "odom" not in frame and LIDAR_ODOMETRY not in frame:
            return False
        above, beneath = self.tree.edges.get(frame), self.tree.way(frame, self._sensor)
        is_fixed = beneath and all(edge.static for _, edge, _ in beneath)
        return not (is_fixed or (above and above.static))

    def jump(self, sensor: str, since: int, until: int) -> tuple[Pose2D, bool] | None:
        """How `frame` jumped in that time, and whether the `sensor`'s people surely moved too."""
        if pose := self.tree.jump_between(self.frame, sensor, since, until):
            return pose, self.frame in self.tree.ancestry(sensor)
        # A tracker that reports in `map` may ride on the robot, and then its people jump with it.
        pose = self.tree.jump_between(self.frame, self.robot, since, until)
        return (pose, False) if pose else None

    def level(self) -> None:
        """An optical frame's x and y are not the floor, so the camera's own stands in."""
        optical = self.frame
        if "optical" not in optical.lower():
            return
        above = [one for one in self.tree.ancestry(optical) if "optical" not in one.lower()]
        self.frame = above[0] if above else re.sub("(?i)_?optical", "", optical) or "camera"
        if not above:
            self.tree.add(self.frame, self.tree.ancestry(optical)[-1], 0, _OPTICAL, static=True)
        self.faults.mention(
            f"'{optical}' is a camera's optical frame, so forecasts are in '{self.frame}', with x "
            "ahead and y to the left" + ". The camera is taken to be level" * (not above),
        )

    def note_sensor(self, sensor: str, topic: str, overdue: bool, is_laser: bool = False) -> None:
        """People have come in this frame. The first that can be placed settle `frame`.

        A laser needs no odometry, so its own frames serve until `frame` is joined to them.
        """
        if self._awaited and self.tree.way(self.find(self._awaited), sensor) is not None:
            self.frame, self._awaited = self.find(self._awaited), ""
            log.info(f"forecasting in '{self.frame}' from now on")
        if sensor and not self._settled:
            self._sensor, self._topic = sensor, topic
            self.review()
            # A frame that is in the tree may yet be joined to theirs.
            absent = overdue or self.frame not in self.tree.frames()
            found = self.find(self.frame) if absent and self.frame else self.frame
            if is_laser and self.may_change and overdue and found not in self.tree.frames():
                self._awaited, found = self.frame, self.tree.ancestry(sensor)[-1]
            if found != self.frame:
                log.info(f"forecasting in '{found}', for want of '{self.frame}'")
                self.frame = found
            self._settled = self.tree.way(self.frame, sensor) is not None
        self.review()

    def review(self) -> None:
        """Works the roles out again, which costs nothing unless the tree has changed."""
        state = self.tree.version, self.frame, self._sensor, self._robots_name
        if state == self._reviewed:
            return
        self._reviewed, self._found = state, {}
        self.robot = self.find(self._robots_name)
        if self._robots_name == USUAL_ROBOT and self.robot not in self.tree.frames():
            self.robot = LIDAR_ROBOT if LIDAR_ROBOT in self.tree.edges else self.robot
        self.tree.watch(self.frame, self.robot, self._sensor)
        mark_corrections(self.tree, self.robot)
        problem = (
            f"the frame '{self.frame}' moves with the robot, so its motion is taken for the "
            "people's: forecast in a frame that is fixed to the floor, such as odom"
        )
        self.faults.judge("frame", problem * rides_on_the_robot(self.tree, self.frame, self.robot))


def is_affixed(frame: str, name: str) -> bool:
    """Whether `frame` is a form of `name`, as robot1/odom, odom_lidar and camera_init are."""
    prefixed = frame.endswith(tuple(mark + name for mark in "/_:"))
    return prefixed or (name == "odom" and frame.startswith(("odom_", LIDAR_ODOMETRY)))


def counterpart(tree: TransformBuffer, name: str, near: str, topic: str = "") -> str | None:
    """The frame that is `name` with a robot's prefix, and that fewest edges join to `near`.

    Between equals the `topic`'s namespace decides, if it can.
    """
    found = sorted(
        (len(edges), frame[: -len(name) - 1] not in topic, frame)
        for frame in tree.frames() | {near}
        if is_affixed(frame, name) and (edges := tree.way(frame, near)) is not None
    )
    tied = len(found) > 1 and found[0][:2] == found[1][:2]
    return found[0][-1] if found and not tied else None


def mark_corrections(tree: TransformBuffer, robot: str) -> None:
    """An edge corrects odometry if the robot's own motion is in another edge beneath it."""
    moving = {child: edge for child, edge in tree.edges.items() if not edge.static}
    for edge in moving.values():
        edge.corrects = False
    lowest = [robot] if robot in tree.frames() else list(moving)
    for frame in lowest:
        moves = travelled = False
        for child in tree.ancestry(frame):
            if (above := moving.get(child)) is not None:
                # Until the robot has driven, or if it is not known, there is only the name.
                named = "odom" in child and "odom" not in above.parent
                above.corrects |= (moves and named) or (travelled and frame == robot)
                moves, travelled = True, travelled or above.travelled


def rides_on_the_robot(tree: TransformBuffer, frame: str, robot: str) -> bool:
    """Whether `frame` has been seen to drive or turn through the world."""
    above, carriers = tree.ancestry(frame), tree.ancestry(robot) if robot in tree.frames() else None
    for child, edge in tree.edges.items():
        if not edge.travelled or edge.corrects:
            continue
        if (edge.inverted or "odom" in child) and child not in (carriers or ()):
            between = tree.way(frame, edge.parent)
            if between is not None and not any(one.travelled for _, one, _ in between):
                return True
        elif child in above and child in (carriers or above):
            return True
    return False
