"""One drive of a differential-drive robot under Nav2, in simulated time."""

import copy
import math
from typing import NamedTuple

import numpy as np

from benchmarks.driving import sensors
from benchmarks.driving.crowds import TICK, Crowd, Disc, People
from benchmarks.driving.foresight import DEFAULTS, Foresight
from benchmarks.driving.measures import Measures, measure
from benchmarks.driving.stack import Stack
from benchmarks.driving.wheels import PERIOD, Wheels
from sfm_predictor import Forecast
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.guard.chassis import Footprint
from sfm_predictor.messages.outgoing.nav2 import encode_filter_info
from sfm_predictor.messages.outgoing.report import Report
from sfm_predictor.messages.outgoing.standard import local_columns
from sfm_predictor.messages.outgoing.topics import (
    FOR_THE_CRITIC,
    STANDARD,
    Output,
    RateLimits,
)
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.messages.wire.names import MAP_TYPE
from sfm_predictor.scene.robot import along
from sfm_predictor.settings.config import Settings
from sfm_predictor.settings.names import NODE_NAME

# Seconds: of watching before the drive, of waiting for room to start at most, and of driving.
WATCHING, WAITING, TIME_LIMIT = 60.0, 20.0, 45.0
# Metres to the nearest person.
ROOM_TO_START = 1.5
# As the goal checker has it: within this many metres, and from then on this many radians.
ARRIVED = 0.25
# Nav2's rates, in ticks: 20 Hz for the controller, 5 Hz for its costmap, 1 Hz for the planner's.
CONTROLS_A_TICK, LOCAL_TICKS, GLOBAL_TICKS = round(TICK / PERIOD), 2, 10
# After so many failed cycles the controller gives up, and Nav2's tree clears its costmap.
PATIENCE = 6
GRIDS = (STANDARD["occupancy"], STANDARD["keepout_mask"])
CRITIC = (FOR_THE_CRITIC, STANDARD["keepout_mask"])


class Still(NamedTuple):
    robot: Pose2D
    forecast: Forecast
    plan: Floats


class Outcome(NamedTuple):
    measures: Measures
    frames: list[People]  # from before the drive
    film: list[Still]


class Robot:
    """Feeds Nav2 as the node and the sensors would, and moves as it is told."""

    def __init__(
        self,
        stack: Stack,
        crowd: Crowd,
        outputs: tuple[Output, ...],
        settings: Settings,
        wheels: Wheels,
    ) -> None:
        self.wheels = wheels
        self._stack, self._crowd, self._outputs, self._settings = stack, crowd, outputs, settings
        heading = math.atan2(*(crowd.goal - crowd.start)[::-1])
        self.pose = Pose2D(*crowd.start.tolist(), heading)  # type: ignore[call-arg]
        self._goal = self.pose._replace(x=crowd.goal[0], y=crowd.goal[1])
        self._failures, self._ticks = 0, 0
        self._limits, self.plan = RateLimits(), np.zeros((0, 2))
        self._reached, self._before = False, self.pose
        self.cycles: list[float] = []
        shape, grid = sensors.map_of(crowd)
        self._area = "map", shape
        stack.send("/map", MAP_TYPE, grid)
        info = encode_filter_info(0, "map", f"/{NODE_NAME}/keepout_mask")
        stack.send(f"/{NODE_NAME}/keepout_filter_info", "nav2_msgs/msg/CostmapFilterInfo", info)

    def has_arrived(self) -> bool:
        self._reached |= math.dist(self.pose[:2], self._goal[:2]) < ARRIVED
        askew = math.remainder(self.pose.yaw - self._goal.yaw, math.tau)
        return self._reached and abs(askew) < ARRIVED

    def velocity(self) -> Floats:
        return self.pose.rotate(np.array([self.wheels.velocity[0], 0]))

    def timed_plan(self) -> Floats:
        """As the node would have it."""
        here = self.pose.position
        plan = along(self.plan, here, self._settings.node.robot_speed)
        return np.array([[0, *here]]) if plan is None else plan

    def tick(self, now: float, people: People, forecast: Forecast) -> None:
        stack, stamp = self._stack, to_nanoseconds(now)
        stack.place(stamp, self.pose)
        report = Report.of(forecast, "odom", self._settings, stamp)
        report = report._replace(robot=self.pose, pose_in=lambda _: Pose2D(), mask_area=self._area)
        for output in self._outputs:
            # A little faster than the ticks, since the limits let a message through early.
            if self._limits.allows(output, self._settings.outputs, 0.95 * now):
                topic = output.topic.replace("~", f"/{NODE_NAME}")
                stack.send(topic, output.type_name, output.encode(report))
        if self.wheels.guard:
            then = self._before if forecast.stamp < now - PERIOD else self.pose
            columns = local_columns(report._replace(robot=then))
            points = np.stack(np.broadcast_arrays(*columns.values()), axis=-1).ravel()
            fields = [(name, float) for name in columns]
            self.wheels.guard.use_forecast(forecast.stamp, points.view(fields))
        self._before = self.pose
        scan = sensors.scan(stamp, self.pose, people, self._crowd.walls)
        stack.send("/scan", sensors.SCAN_TYPE, scan)
        if self._ticks % LOCAL_TICKS == 0:
            stack.update("local")
        if self._ticks % GLOBAL_TICKS == 0:
            self._replan()
        self._ticks += 1
        for cycle in range(CONTROLS_A_TICK):
            stack.place(stamp + to_nanoseconds(cycle * PERIOD), self.pose)
            self.wheels.obey(self._command(), now + cycle * PERIOD)
            distance, turn = (PERIOD * self.wheels.velocity).tolist()
            self.pose = self.pose.after(Pose2D(distance, distance * turn / 2, turn))

    def _replan(self) -> None:
        self._stack.update("global")
        if len(plan := self._stack.plan(self._goal)):
            self.plan = plan
        else:
            self._stack.clear("global")

    def _command(self) -> Floats:
        answer = self._stack.control(*self.wheels.velocity) if len(self.plan) else np.zeros(0)
        self._failures = 0 if len(answer) else self._failures + 1
        if self._failures and self._failures % PATIENCE == 0:
            self._stack.clear("local")
        self.cycles += answer[2:].tolist()
        return answer[:2] if len(answer) else np.zeros(2)


def watch(crowd: Crowd, watching: float = WATCHING) -> list[People]:
    """What happens before the drive, until there is room to start."""
    frames = [crowd.step(None) for _ in range(round(watching / TICK))]
    for _ in range(round(WAITING / TICK)):
        if all(math.dist(at, crowd.start) > ROOM_TO_START for at in frames[-1].values()):
            break
        frames.append(crowd.step(None))
    return frames


def drive(
    robot: Robot,
    footprint: Footprint,
    crowd: Crowd,
    past: list[People],
    foresight: Foresight | None,
) -> Outcome:
    frames, undisturbed, film = list(past), copy.deepcopy(crowd), list[Still]()
    for tick, people in enumerate(past, 1):
        if foresight and (tick % 4 == 0 or tick > len(past) - 40):  # the rest is for the memory
            foresight.sense(tick * TICK, robot.pose, people)
    forecast = Forecast.of_nobody(0, DEFAULTS.times)
    # People who react take the robot for a disc.
    at, size = (footprint.high + footprint.low) / 2, footprint.high - footprint.low
    middle, radius = np.array([at.real, at.imag]), footprint.radius + abs(size) / 4
    while True:
        if foresight:
            forecast = foresight.predict(robot.timed_plan())
        film.append(Still(robot.pose, forecast, robot.plan))
        if (arrived := robot.has_arrived()) or len(film) * TICK > TIME_LIMIT:
            break
        seen_from, seen_at, seen = robot.pose, len(frames) * TICK, frames[-1]
        robot.tick(seen_at, seen, forecast)
        frames.append(crowd.step(Disc(robot.pose.apply(middle), robot.velocity(), radius)))
        undisturbed.step(None)
        if foresight and len(film) > 1:  # a tick late, since tracking takes time
            foresight.sense(seen_at, seen_from, seen)
    late, due = crowd.arrivals(), undisturbed.arrivals()
    delay = sum(late[person] - due[person] for person in due) if due else math.nan
    poses = np.array([still.robot for still in film])
    return Outcome(measure(poses, footprint, frames, arrived, delay), frames, film)
