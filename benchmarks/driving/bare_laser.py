"""Forecasts from the robot's own laser alone, by the node's own code."""

from types import SimpleNamespace

import numpy as np

from benchmarks.driving.crowds import TICK, Crowd, People
from sfm_predictor import Config, Forecast, Scene
from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.wire.cdr import to_nanoseconds
from sfm_predictor.papers.simulation.laser import LEG, legs_of, ranges_to_circles, ranges_to_walls
from sfm_predictor.settings.config import Settings

# The laser's beams, and its range and noise in metres.
BEAMS, RANGE, NOISE = 720, 12.0, 0.015
# The clutter: this many tries at a post of these radii, wherever nobody comes within these metres.
POSTS, POST_RADII, CLEAR = 80, (0.015, 0.15), 0.7
# Odometry errs by these shares of each move and turn, and veers by these radians a metre.
STRETCH, OVERSTEER, VEER = 0.03, 0.05, 0.03
# Metres and radians, at each scan: the slip of the wheels, for each metre and radian that they go.
SLIP = 0.05
# The localiser corrects the odometry after this many scans, to within these metres and radians.
CORRECTED_EVERY, LOCALISED = 10, (0.03, 0.03, 0.01)


class BareLaser:
    """People are two legs each, among posts such as furniture has, and the odometry drifts."""

    def __init__(self, crowd: Crowd, config: Config, past: list[People], seed: int) -> None:
        self._rng = rng = np.random.default_rng(seed)
        self._walls, self._odometry = crowd.walls, Pose2D()
        self._robot: Pose2D | None = None
        self._bias = rng.normal(0, [STRETCH, OVERSTEER, VEER])
        self._strides: dict[int, tuple[complex, complex, float]] = {}  # place, heading, distance
        route = as_vectors(np.linspace(crowd.start, crowd.goal, 20))
        trodden = [complex(*at) for people in past[::5] for at in people.values()]
        posts = route.mean() + as_vectors(rng.uniform(-7, 7, (POSTS, 2)))
        self._posts = posts[np.abs(posts[:, None] - np.r_[route, trodden]).min(axis=1) > CLEAR]
        self._radii, self._scans = rng.uniform(*POST_RADII, len(self._posts)), 0
        settings = Settings(config)
        self._intake = Intake("odom", settings.inputs, 0.0)
        self._forecaster = Forecaster(settings, Scene(walls=crowd.walls), self._intake)

    def sense(self, now: float, robot: Pose2D, people: People) -> None:
        stamp, rng = to_nanoseconds(now), self._rng
        x, y, yaw = (self._robot or robot).inverse().after(robot)
        (stretch, oversteer, veer), (slip, skid) = self._bias, rng.normal(0, SLIP, 2)
        move = Pose2D(x * (1 + stretch + slip), y, yaw * (1 + oversteer + skid) + veer * x)
        self._robot, self._odometry = robot, self._odometry.after(move)
        self._transform("odom", "base_link", stamp, self._odometry)
        if self._scans % CORRECTED_EVERY == 0:
            believed = robot.after(Pose2D(*rng.normal(0, LOCALISED)))
            self._correction = believed.after(self._odometry.inverse())
        self._transform("map", "odom", stamp, self._correction)
        self._scans += 1
        self._intake.add_people("/scan", SCAN, self._scan(stamp, robot, people), stamp)
        for frame in self._intake.ready(None):
            self._forecaster.observe(frame)

    def predict(self, plan: Floats) -> Forecast:
        """In the true frame, and as far from the robot as the node has it."""
        assert self._robot
        true = self._robot.after(self._odometry.inverse())
        return self._forecaster.report()._replace(pose_in=lambda _: true).in_frame("true", True)

    def _transform(self, parent: str, child: str, stamp: int, pose: Pose2D) -> None:
        turn = np.cos(pose.yaw / 2), 0, 0, np.sin(pose.yaw / 2)
        self._intake.transforms.add(parent, child, stamp, (*pose[:2], 0, *turn), arrival=stamp)
        self._intake.roles.review()

    def _scan(self, stamp: int, robot: Pose2D, people: People) -> SimpleNamespace:
        origin, legs = complex(*robot[:2]), self._legs(people)
        beams = np.exp(1j * (robot.yaw + 2 * np.pi * np.arange(BEAMS) / BEAMS))
        legs = legs[np.abs(legs - origin) < RANGE]
        centres, radii = np.r_[legs, self._posts] - origin, np.r_[[LEG] * len(legs), self._radii]
        hits = ranges_to_circles(beams, centres, radii), ranges_to_walls(beams, origin, self._walls)
        ranges = self._rng.normal(np.hstack(hits).min(axis=1, initial=2 * RANGE), NOISE)
        time = SimpleNamespace(sec=stamp // 10**9, nanosec=stamp % 10**9)
        return SimpleNamespace(
            header=SimpleNamespace(stamp=time, frame_id="base_link"),
            angle_min=0.0,
            angle_increment=2 * np.pi / BEAMS,
            time_increment=0.0,
            range_min=0.05,
            range_max=RANGE,
            ranges=np.where(ranges < RANGE, ranges, np.inf),
        )

    def _legs(self, people: People) -> Vectors:
        """Legs swing with the distance walked, and come together in someone who stops."""
        legs, earlier, self._strides = [np.zeros(0, complex)], self._strides, {}
        for person, (x, y) in people.items():
            at = complex(x, y)
            last, heading, walked = earlier.get(person, (at, 1, self._rng.random()))
            step = abs(at - last)
            heading = (at - last) / step if step > 0.1 * TICK else heading
            walked += step if step > 0.1 * TICK else 0.3 * (round(walked / 0.7) * 0.7 - walked)
            self._strides[person] = at, heading, walked
            legs.append(legs_of(np.array([at]), np.array([heading]), np.array([walked]))[0])
        return np.concatenate(legs)
