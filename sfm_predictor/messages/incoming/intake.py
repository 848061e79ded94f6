"""Turns people and scans into observations in one frame. Topics and bags both come this way."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sfm_predictor.base.arrays import Ints, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.clocks import Clocks, ClockTime
from sfm_predictor.messages.frames.edges import REWIND
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.cameras import turned_back
from sfm_predictor.messages.incoming.classes import Classes
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.roster import moved_people
from sfm_predictor.messages.incoming.scans import RawScan, Scanner, decode_scan
from sfm_predictor.messages.incoming.sensors import POSES, SensorState
from sfm_predictor.messages.incoming.trackers import ROSTER, Content, entry_for
from sfm_predictor.messages.wire.fields import NANOSECONDS, has_overflowed, header_of
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE, Observation
from sfm_predictor.tracking.tracker import Tracker

MAX_WAITING = 200
# People in one message whose own stamps are this close are one frame.
SAME_FRAME = NANOSECONDS // 25
# A sensor is forgotten, with its warnings, once its topic has gone on without it for this long.
SENSOR_GONE = 3 * NANOSECONDS
# Without a scan for this long, a laser leaves it to the next to correct the odometry.
LASER_SILENT = NANOSECONDS // 2


class Frame(NamedTuple):
    """An observation with its exact stamps, which a float of seconds cannot hold."""

    observation: Observation
    stamp: int
    stamps: list[int]  # each person's own
    seen_from: str = ""  # the frame that the tracker used
    arrival: int | None = None
    drift: Pose2D = Pose2D()  # of the odometry since the last scan, as the laser shows it
    returns: Vectors | None = None  # of a scan

    def rows(self, rows: Ints) -> "Frame":
        stamps = [self.stamps[row] for row in rows.tolist()]
        return self._replace(observation=self.observation.rows(rows), stamps=stamps)


class _Waiting(NamedTuple):
    """People of one moment, or a scan, that wait for the transform from `frame`."""

    sensor: SensorState
    frame: str
    stamp: int
    arrival: int
    content: list[Detection] | RawScan


@dataclass
class _TopicState:
    """What is remembered of one topic."""

    waiting: deque[_Waiting] = field(default_factory=deque)
    sensors: dict[str, SensorState] = field(default_factory=dict)  # by frame, the last heard last
    frame: str = ""  # that its people were last in
    overflows: bool = False  # whether its stamps have been seen to, and so are of no use


class Intake:
    """The way from messages to frames. Each message waits here until its transform has come."""

    def __init__(self, frame: str, options: InputConfig, transform_timeout: float) -> None:
        """With an empty `frame`, the first people's own frame is used."""
        self.options, self.transform_timeout = options, transform_timeout
        self.transforms, self.faults = TransformBuffer(), Faults()
        self.roles = Roles(self.transforms, self.faults, frame)
        self.aliases: dict[str, dict[str, str]] = {}  # for each topic, other names for its frames
        self.transform_cure = "publish it, or choose another frame"
        self._clocks, self._classes = Clocks(self.faults), Classes(self.faults)
        self._topics: dict[str, _TopicState] = defaultdict(_TopicState)
        self._rosters: dict[str, dict[str, int]] = {}
        self._moved: Pose2D | None = None  # by a change of `frame` that the tracks have to follow

    @property
    def frame(self) -> str:
        return self.roles.frame

    def age_of(self, stamp: int, now: int) -> float | None:
        """A stamp's age in seconds, or None if the stamps are on another clock than `now` is."""
        return (now - stamp) / NANOSECONDS if self._clocks.are_one and now >= stamp else None

    def pose_of(self, frame: str, stamp: int) -> Pose2D | None:
        return self.transforms.pose(self.frame, frame, stamp)

    def to_scene(self, scenes_frame: str, stamp: int) -> Pose2D | None:
        return self.transforms.pose(self.roles.find(scenes_frame), self.frame, stamp)

    def add_transforms(self, message: Any, static: bool, arrival: int, topic: str = "") -> None:
        unusable = self.transforms.add_message(message, static, arrival, self.aliases.get(topic))
        self.roles.review()
        self.faults.judge("rival transforms", self.transforms.rivals(arrival))
        if unusable:
            self.faults.drop("bad transform", "dropped a transform with NaN or no frame", unusable)
        self._read_rosters(arrival)

    def add_people(self, topic: str, type_name: str, message: Any, arrival: int) -> None:
        entry, state = entry_for(type_name, self.options), self._topics[topic]
        assert entry is not None
        if type_name == ROSTER:
            before = self._rosters.get(topic, {})
            self._rosters[topic] = {person: before.get(person, -1) for person in message.ids}
            self._read_rosters(arrival)
            if len(message.ids):
                return None
        if has_overflowed(message):
            state.overflows, cure = True, "so arrival times are used"
            self.faults.mention(f"{topic}: the stamps' nanosec overflows, {cure}")
        (stamp, frame), aliases = header_of(message), self.aliases.get(topic, {})
        stamp, frame = 0 if state.overflows else stamp, aliases.get(frame, frame)
        if entry.content == Content.SCAN:
            return self._queue_scan(topic, decode_scan(message), ClockTime(stamp, arrival), frame)

        people, scale = entry.decode(message, self.options), self.options.input_scale
        if len(people) > MAX_PEOPLE:
            raise ValueError(f"it holds {len(people)} people, and the limit is {MAX_PEOPLE}")
        if scale != 1 or aliases or state.overflows:
            for n, one in enumerate(people):
                (x, y, z), own = one.position, aliases.get(one.frame, one.frame)
                one = one._replace(frame=own, position=(scale * x, scale * y, scale * z))
                people[n] = one._replace(stamp=0) if state.overflows else one
        sensor = self._sensor(topic, frame or (people[0].frame if people else ""), arrival)
        people = [
            turned_back(sensor.y_axis.pointed_down(one), frame, self.transforms) for one in people
        ]
        state.frame = state.frame or ("" if people else frame)
        if entry.content == Content.ONE_PERSON:
            sensor.source, people = POSES, [one._replace(id=topic) for one in people]
        else:
            people = self._classes.people(topic, frame, people, self.options)
        return self._queue_people(sensor, people, stamp, arrival)

    def without_robot(self, seen: Observation, robot: Pose2D, radius: float) -> Observation:
        kept, count = seen.outside(robot.position, radius), len(seen.positions)
        cause = "as parts of the robot: check robot_radius, and input_scale for a wrong unit"
        self.faults.tally(seen.source or "the table", cause, count - len(kept.positions), count)
        return kept

    def forget_laser(self, topic: str) -> None:
        self._topics.pop(topic, None)
        self._clocks.forget(topic)
        self.faults.withdraw(f"{topic} ")

    def awaits_transforms(self) -> bool:
        """Whether a transform has to be read as it arrives, and not just before the next frame."""
        waits = any(one.waiting for one in self._topics.values())
        return waits or any(self._rosters.values()) or self.transforms.unstamped

    def ready(self, now: int | None) -> Iterator[Frame]:
        """The frames whose transforms have come. With no `now`, nothing waits any longer."""
        patience = self.transform_timeout * NANOSECONDS
        queues = [one.waiting for one in self._topics.values()]
        while queues := [one for one in queues if one]:
            queue = min(queues, key=lambda one: one[0].arrival)
            overdue = now is None or abs(now - queue[0].arrival) >= patience
            overdue |= len(queue) > MAX_WAITING
            try:
                frame = self._read(queue[0], overdue)
            except TransformError as error:
                if not overdue:  # this topic waits, and the others go on
                    queues = [one for one in queues if one is not queue]
                    continue
                problem, frame = f"{queue[0].sensor.source}: {error}: {self.transform_cure}", None
                self.faults.drop("no transform", problem)
            queue.popleft()
            if frame is not None:
                moved, self._moved = self._moved, None
                yield frame._replace(drift=frame.drift.after(moved)) if moved else frame

    def follow_jumps(self, tracker: Tracker, frame: Frame, since: int) -> None:
        """Move the tracks along with any jump in localisation between `since` and this frame."""
        if jump := self.roles.jump(frame.seen_from, since, frame.stamp):
            pose, moves_people = jump
            tracker.follow_jump(pose, None if moves_people else frame.observation)
        tracker.follow_jump(frame.drift, None)

    def _sensor(self, topic: str, frame: str, arrival: int) -> SensorState:
        """A message that names no frame is from the topic's last sensor."""
        sensors = self._topics[topic].sensors
        frame = frame or next(reversed(sensors), "")
        sensor = sensors.pop(frame) if frame in sensors else SensorState(topic, frame, self.roles)
        sensors[frame], sensor.heard = sensor, arrival
        while abs(arrival - (oldest := next(iter(sensors.values()))).heard) > SENSOR_GONE:
            del sensors[oldest.frame]
            self.faults.withdraw(f"{topic} {oldest.frame} ")
        return sensor

    def _scanners(self) -> list[Scanner]:
        """Every laser's, in an order that stays the same."""
        sensors = (
            one for topic in self._topics.values() for _, one in sorted(topic.sensors.items())
        )
        return [one.scanner for one in sensors if one.scanner]

    def _read_rosters(self, arrival: int) -> None:
        for topic, roster in self._rosters.items():
            if people := [*moved_people(topic, roster, self.transforms)]:
                self._queue_people(
                    self._sensor(topic, people[0].frame, arrival), people, 0, arrival
                )

    def _queue_scan(self, topic: str, scan: RawScan, time: ClockTime, frame: str) -> None:
        (stamp, arrival), sensor = time, self._sensor(topic, frame or self.frame, time.arrival)
        sensor.scanner = sensor.scanner or Scanner(topic, sensor.frame, self.faults)
        self.roles.frame = self.frame or sensor.frame
        clock = self.transforms.clock(self.frame, sensor.frame)
        stamp += self._clocks.correction(topic, stamp, arrival, clock)
        # If the robot's clock is ahead of ours, its odometry tells the time.
        now = max(arrival, clock.at(arrival)) if clock else arrival
        stamp = sensor.scanner.start_of(scan, stamp, now)
        self._topics[topic].waiting.append(_Waiting(sensor, sensor.frame, stamp, arrival, scan))

    def _queue_people(
        self, sensor: SensorState, people: list[Detection], stamp: int, arrival: int
    ) -> None:
        topic, state = sensor.topic, self._topics[sensor.topic]
        if (usable := sensor.readings.fresh(people, arrival)) is None:
            return
        frame = state.frame = next((one.frame for one in usable if one.frame), state.frame)
        if usable and not frame:
            taken = f"it is taken to be in '{self.frame}'" if self.frame else "it is read as it is"
            self.faults.mention(f"{topic} names no frame, so {taken}")
        if usable:
            self.roles.frame = self.frame or frame
            self.roles.level()
        stamp = max((one.stamp for one in usable), default=stamp)
        # An empty message often has no stamp, and arrival times may be on another clock.
        if not (stamp or usable) and (guess := self._clocks.guess(topic, arrival)) is not None:
            state.waiting.append(_Waiting(sensor, frame, guess, arrival, []))
            return
        if not (stamp or usable or topic in self._classes.had_people):
            return
        clock = self.transforms.clock(self.frame, frame)
        correction = self._clocks.correction(topic, stamp, arrival, clock)
        if correction or not all(one.stamp and one.frame for one in usable):
            usable = [
                one._replace(stamp=(one.stamp or stamp) + correction, frame=one.frame or frame)
                for one in usable
            ]
        for group in _by_stamp(usable):
            newest = max((one.stamp for one in group), default=stamp + correction)
            seen_from = group[0].frame if group else frame
            state.waiting.append(_Waiting(sensor, seen_from, newest, arrival, group))

    def _read(self, waiting: _Waiting, overdue: bool) -> Frame | None:
        sensor, seen_from, stamp, arrival, content = waiting
        if stand_in := self.roles.take_up_awaited(seen_from):
            # The frame that was asked for has come, and what was seen without it moves into it.
            self._moved = self.pose_of(stand_in, stamp) or Pose2D()
            for one in self._scanners():
                one.finder.move(self._moved)
        self.roles.note_sensor(seen_from, sensor.source, overdue, isinstance(content, RawScan))
        if not isinstance(content, RawScan):
            seen, stamps = sensor.observe(content, stamp, overdue, self.options.input_scale)
            return Frame(seen, stamp, stamps, seen_from, arrival)

        scanner = sensor.scanner
        assert scanner
        matrix = self.transforms.lookup(self.frame, seen_from, stamp, overdue)
        if 0 <= scanner.stamp - stamp < REWIND:
            self.faults.dropped["a scan out of order"] += 1
            return None
        if jump := self.roles.jump(seen_from, scanner.stamp, stamp):
            scanner.finder.move(jump[0])
        with self.faults.guarding(sensor.topic):
            seen, drift, returns = scanner.observe(content, stamp, matrix, self.frame)
            # Every laser shows the same drift, and the tracks must follow only one's.
            working = (one for one in self._scanners() if abs(stamp - one.stamp) < LASER_SILENT)
            drift = drift if scanner is next(working, None) else Pose2D()
            return Frame(
                seen, stamp, [stamp] * len(seen.positions), seen_from, arrival, drift, returns
            )
        return None


def _by_stamp(people: list[Detection]) -> list[list[Detection]]:
    """The people in groups of one moment each. A message with only one keeps its order."""
    groups: list[list[Detection]] = []
    for one in sorted(people, key=lambda one: one.stamp):
        if not groups or one.stamp - groups[-1][0].stamp > SAME_FRAME:
            groups.append([])
        groups[-1].append(one)
    return groups if len(groups) > 1 else [people]
