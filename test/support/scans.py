"""A room, a robot and what moves round it, as lasers see them. Points are complex numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.messages.forecaster import Forecaster
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.papers.simulation.laser import LEG, legs_of, ranges_to_circles, ranges_to_walls
from sfm_predictor.settings.config import Settings
from support.messages import header, make, tf, turn, xyz

START = 1000.0
# Seconds from the end of a sweep to its arrival.
DELAY = 0.01


def outline(*corners):
    pairs = zip(corners, np.roll(corners, -1), strict=True)
    return [[a.real, a.imag, b.real, b.imag] for a, b in pairs]


# It has an alcove and a cupboard, and its door at (7, 0) opens on nothing.
ROOM = [
    *outline(7 + 1j, 7 + 4j, 2 + 4j, 2 + 4.6j, 4.6j, 4j, -4 + 4j, -4 - 4j, 7 - 4j, 7 - 1j)[:-1],
    *outline(-3 - 3j, -2 - 3j, -2 - 3.6j, -3 - 3.6j),
]


class Mover:
    """Goes steadily between `stops`, which are pairs of a time and a place."""

    def __init__(self, *stops, parts=None):
        """`parts` are the circles of what has no legs: a centre in its own frame, and a radius."""
        self._times, self._places = map(np.array, zip(*stops, strict=True))
        self._steps, self._parts = np.diff(self._places), parts

    def at(self, t):
        return np.interp(t, self._times, self._places)

    def circles(self, t):
        moves = np.flatnonzero(self._steps)
        step = self._steps[moves[max(np.searchsorted(self._times[moves], t) - 1, 0)]]
        heading = step / abs(step)
        if self._parts:
            return [(self.at(t) + heading * at, radius) for at, radius in self._parts]
        walked = np.interp(t, self._times, np.r_[0, np.abs(self._steps).cumsum()])
        legs = legs_of(np.array([self.at(t)]), np.array([heading]), np.array([walked]))
        return [(leg, LEG) for leg in legs[0]]


def parked(t):
    return 0 * t + 0j, 0 * t


def driving(t):
    """Round a circle of 1 m, at 0.4 m/s."""
    return -1j * np.exp(0.4j * t) + 1j, 0.4 * t


def crossing(**options):
    return Mover((0, 3 - 3j), (6, 3 + 3j), **options)


@dataclass(frozen=True)
class Laser:
    topic: str = "/scan"
    frame: str = "laser"
    rate: float = 10
    phase: float = 0  # seconds to its first scan
    beams: int | Callable = 720  # or how many there are at each time
    first: float = -np.pi
    span: float = 2 * np.pi  # negative for a clockwise one
    at: complex = 0.1
    yaw: float = 0
    upside_down: bool = False
    sweep_time: float = 0
    stamps_the_end: bool = False
    noise: float = 0.01
    no_return: float = np.inf
    limits: tuple = (0.1, 12.0)
    spoil: Callable | None = None  # gives other ranges, from the time, the bearings and the ranges

    def mount(self):
        rotation = turn(yaw=self.yaw, roll=np.pi * self.upside_down)
        pose = {"translation": xyz([self.at.real, self.at.imag, 0.3]), "rotation": rotation}
        one = {"header": header(START, "base_link"), "child_frame_id": self.frame}
        return make("tf2_msgs/TFMessage", transforms=[one | {"transform": pose}])

    def scan(self, t, movers=(), robot=parked, walls=ROOM, posts=()):
        """`posts` are circles that the robot carries."""
        count = self.beams(t) if callable(self.beams) else self.beams
        shares = np.arange(count) / count
        bearings, (places, yaws) = (
            self.first + self.span * shares,
            robot(t + self.sweep_time * shares),
        )
        origins = (places + np.exp(1j * yaws) * self.at)[:, None]
        beams = np.exp(1j * (yaws + self.yaw + bearings * (-1) ** self.upside_down))
        circles = [one for mover in movers for one in mover.circles(t + self.sweep_time / 2)]
        circles += [(places[0] + np.exp(1j * yaws[0]) * at, radius) for at, radius in posts]
        ranges = ranges_to_walls(beams, origins, np.array(walls, float)).min(axis=1)
        if circles:
            centres, radii = map(np.array, zip(*circles, strict=True))
            ranges = np.fmin(ranges, ranges_to_circles(beams, centres - origins, radii).min(axis=1))
        ranges += np.random.default_rng(round(1000 * t)).normal(0, self.noise, count)
        ranges = self.spoil(t, bearings, ranges) if self.spoil else ranges
        message = make(
            "sensor_msgs/LaserScan",
            header=header(START + t + self.sweep_time * self.stamps_the_end, self.frame),
            angle_min=self.first,
            angle_max=bearings[-1],
            angle_increment=self.span / count,
            time_increment=self.sweep_time / count,
            range_min=self.limits[0],
            range_max=self.limits[1],
        )
        seen = (self.limits[0] < ranges) & (ranges < self.limits[1])
        message.ranges = np.where(seen, ranges, self.no_return).astype(np.float32)
        return message


def pose_message(t, pose, parent="odom", child="base_link"):
    place, yaw = pose
    return tf(START + t, parent, child, place.real, place.imag, yaw)


def events(movers, *lasers, seconds=5, robot=parked, odometry=None, **world):
    """As `write_bag` takes them. `odometry` is the robot's pose as it believes it to be."""
    listed = []
    for laser in lasers or [Laser()]:
        listed.append((START - 1, "/tf_static", laser.mount()))
        for t in laser.phase + np.arange(seconds * laser.rate) / laser.rate:
            scan = laser.scan(t, movers, robot, **world)
            listed.append((START + t + laser.sweep_time + DELAY, laser.topic, scan))
    for t in np.arange(-1, 20 * seconds + 6) / 20:
        listed.append((START + t + 0.002, "/tf", pose_message(t, (odometry or robot)(t))))
    return in_order(listed)


def in_order(listed):
    return sorted(listed, key=lambda one: one[0])


def without(listed, *topics, until=np.inf):
    return [one for one in listed if one[1] not in topics or one[0] >= START + until]


class Moment(NamedTuple):
    t: float
    ids: tuple
    positions: np.ndarray
    velocities: np.ndarray
    robot: object  # its pose in the forecasts' frame


class Watch:
    """Gives the messages to a forecaster as the node does, and notes who is tracked."""

    def __init__(self, listed, frame="odom", settings=None):
        settings = settings or Settings()
        self.intake = intake = Intake(frame, settings.inputs, settings.node.transform_timeout)
        self.forecaster, self.faults = Forecaster(settings, None, intake), intake.faults
        self.moments = []
        self.hear(listed)

    def hear(self, listed):
        intake, tracker = self.intake, self.forecaster.pipeline.tracker
        for seconds, topic, message in listed:
            arrival = round(seconds * 1e9)
            with self.faults.guarding(topic):
                if topic.startswith("/tf"):
                    intake.add_transforms(message, topic == "/tf_static", arrival)
                else:
                    intake.add_people(topic, message.__msgtype__, message, arrival)
            for frame in intake.ready(arrival):
                self.forecaster.observe(frame)
                tracks, robot = tracker.visible(), self.forecaster.robot
                motion = tracks.positions(tracker.stamp), tracks.states["velocity"].copy()
                ids = tracker.labels(tracks)
                self.moments.append(Moment(tracker.stamp - START, ids, *motion, robot))

    @property
    def ids(self):
        return {one for moment in self.moments for one in moment.ids}

    def between(self, first, last=np.inf):
        moments = [one for one in self.moments if first <= one.t <= last]
        assert moments
        return moments

    def forecast(self):
        return self.forecaster.report().forecast

    def ahead(self, seconds):
        forecast = self.forecast()
        return as_vectors(forecast.path[:, np.abs(forecast.times - seconds).argmin()].copy())

    def assert_follows(self, place, since=2.0, within=0.2):
        """There is one person and never another, and `place` says where at each time."""
        moments = self.between(since)
        miscounted = {round(one.t, 2): len(one.ids) for one in moments if len(one.ids) != 1}
        assert not miscounted, f"so many people at these times: {miscounted}"
        assert len(self.ids) == 1, f"the ids are {self.ids}"
        error, t = max((abs(one.positions[0] - place(one.t)), one.t) for one in moments)
        assert error < within, f"{error:.2f} m off at {t:.2f} s"
