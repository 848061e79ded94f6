"""Turns people and scans into observations in one frame. Topics and bags both come this way."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any, NamedTuple

from sfm_predictor.base.arrays import Ints, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.laser.scan import Scan
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.clocks import Clocks
from sfm_predictor.messages.frames.edges import REWIND
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.classes import Classes
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.roster import moved_people
from sfm_predictor.messages.incoming.scans import Scanner, decode_scan
from sfm_predictor.messages.incoming.sensors import POSES, SensorState
from sfm_predictor.messages.incoming.trackers import ROSTER, Content, entry_for
from sfm_predictor.messages.wire.fields import NANOSECONDS, has_overflowed, header_of
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE, Observation
from sfm_predictor.tracking.tracker import Tracker

MAX_WAITING = 200
# The people of one message are one frame for each span of this length that their stamps are in.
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
    content: list[Detection] | Scan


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
        self._waiting: dict[str, deque[_Waiting]] = defaultdict(deque)
        # For each topic, by frame. The last that was heard comes last.
        self._sensors: dict[str, dict[str, SensorState]] = defaultdict(dict)
        self._rosters: dict[str, dict[str, int]] = {}
        self._last_frame = ""  # in which the last observation was given
        self._leading: Scanner | None = None  # the laser that corrects the odometry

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
        self.faults.drop("bad transform", "dropped a transform with NaN or no frame", unusable)
        self._read_rosters(arrival)

    def add_people(self, topic: str, type_name: str, message: Any, arrival: int) -> None:
        entry, scale = entry_for(type_name, self.options), self.options.input_scale
        assert entry is not None
        if type_name == ROSTER:
            before = self._rosters.get(topic, {})
            self._rosters[topic] = {person: before.get(person, -1) for person in message.ids}
            if len(message.ids):
                return self._read_rosters(arrival)
        if len(people := entry.decode(message, self.options)) > MAX_PEOPLE:
            raise ValueError(f"it holds {len(people)} people, and the limit is {MAX_PEOPLE}")
        (stamp, frame), aliases = header_of(message), self.aliases.get(topic, {})
        frame = frame or (people[0].frame if people else "")
        sensor = self._sensor(topic, aliases.get(frame, frame), arrival)
        if has_overflowed(message):
            sensor.overflows = True
            self.faults.mention(f"{topic}: its nanosec overflows, so arrival times are used")
        stamp = 0 if sensor.overflows else stamp
        if entry.content == Content.SCAN:
            return self._queue_scan(sensor, decode_scan(message), stamp)

        for n, one in enumerate(people) if scale != 1 or aliases or sensor.overflows else ():
            (x, y, z), own = one.position, aliases.get(one.frame, one.frame)
            one = one._replace(frame=own, position=(scale * x, scale * y, scale * z))
            people[n] = one._replace(stamp=0) if sensor.overflows else one
        if entry.content == Content.ONE_PERSON:
            sensor.source, people = POSES, [one._replace(id=topic) for one in people]
        else:
            people = self._classes.people((topic, sensor.frame), people, self.options)
        return self._queue_people(sensor, people, stamp)

    def without_robot(self, seen: Observation, robot: Pose2D, radius: float) -> Observation:
        kept, count = seen.outside(robot.position, radius), len(seen.positions)
        cause = "as parts of the robot: check robot_radius, and input_scale for a wrong unit"
        self.faults.tally(seen.source or "the table", cause, count - len(kept.positions), count)
        return kept

    def forget_laser(self, topic: str) -> None:
        self._waiting.pop(topic, None)
        self._sensors.pop(topic, None)
        self._clocks.forget(topic)
        self.faults.withdraw(f"{topic} ")

    def is_adrift(self) -> bool:
        """Whether a laser moves in a way that the transforms know nothing of."""
        sensors = (one for some in self._sensors.values() for one in some.values())
        return any(one.scanner and one.scanner.adrift for one in sensors)

    def awaits_transforms(self) -> bool:
        """Whether a transform has to be read as it arrives, and not just before the next frame."""
        return any([*self._waiting.values(), *self._rosters.values(), self.transforms.unstamped])

    def ready(self, now: int | None) -> Iterator[Frame]:
        """The frames whose transforms have come. With no `now`, nothing waits any longer."""
        patience, queues = self.transform_timeout * NANOSECONDS, dict(self._waiting)
        while heads := [(queue[0].arrival, topic) for topic, queue in queues.items() if queue]:
            arrival, topic = min(heads, key=lambda head: head[0])
            queue, frame = queues[topic], None
            overdue = now is None or abs(now - arrival) >= patience or len(queue) > MAX_WAITING
            with self.faults.guarding(topic):
                try:
                    frame = self._read(queue[0], overdue)
                except TransformError as error:
                    if not overdue:  # this topic waits, and the others go on
                        del queues[topic]
                        continue
                    self.faults.drop("no transform", f"{topic}: {error}: {self.transform_cure}")
            queue.popleft()
            if frame is not None:
                # When the frame that was asked for comes, the tracks move into it.
                before, self._last_frame = self._last_frame, self.frame
                moved = before != self.frame and self.pose_of(before, frame.stamp)
                yield frame._replace(drift=frame.drift.after(moved)) if moved else frame

    def follow_jumps(self, tracker: Tracker, frame: Frame, since: int) -> None:
        """Move the tracks along with any jump in localisation between `since` and this frame."""
        if jump := self.roles.jump(frame.seen_from, since, frame.stamp):
            pose, moves_people = jump
            tracker.follow_jump(pose, None if moves_people else frame.observation)
        tracker.follow_jump(frame.drift, None)

    def _sensor(self, topic: str, frame: str, arrival: int) -> SensorState:
        """A message that names no frame is from the topic's last sensor."""
        sensors = self._sensors[topic]
        frame = frame or next(reversed(sensors), "")
        sensor = sensors.pop(frame) if frame in sensors else SensorState(topic, frame, self.roles)
        sensors[frame], sensor.heard = sensor, arrival
        while abs(arrival - (oldest := next(iter(sensors.values()))).heard) > SENSOR_GONE:
            del sensors[oldest.frame]
            self.faults.withdraw(f"{topic} {oldest.frame} ")
        return sensor

    def _read_rosters(self, arrival: int) -> None:
        for topic, roster in self._rosters.items():
            if people := [*moved_people(topic, roster, self.transforms)]:
                self._queue_people(self._sensor(topic, people[0].frame, arrival), people, 0)

    def _queue_scan(self, sensor: SensorState, scan: Scan, stamp: int) -> None:
        topic, frame, arrival = sensor.topic, sensor.frame or self.frame, sensor.heard
        sensor.scanner = sensor.scanner or Scanner(topic, sensor.frame, self.roles)
        self.roles.frame = self.frame or frame
        clock = self.transforms.clock(self.frame, frame)
        stamp += self._clocks.correction(topic, stamp, arrival, clock)
        # If the robot's clock is ahead of ours, its odometry tells the time.
        now = max(arrival, clock.at(arrival)) if clock else arrival
        stamp = sensor.scanner.start_of(scan, stamp, now)
        self._waiting[topic].append(_Waiting(sensor, frame, stamp, arrival, scan))

    def _queue_people(self, sensor: SensorState, read: list[Detection], stamp: int) -> None:
        topic, arrival = sensor.topic, sensor.heard
        if (people := sensor.readings.fresh(read, arrival)) is None:
            return
        frames = (one.frame for one in people if one.frame)
        frame = sensor.seen_from = next(frames, sensor.seen_from)
        if people and not frame:
            self.faults.mention(f"{topic} names no frame, so it is taken to be in the forecasts'")
        if people:
            self.roles.frame = self.frame or frame
            self.roles.level()
        stamp = max((one.stamp for one in people), default=stamp)
        # An empty message often has no stamp, and arrival times may be on another clock.
        if stamp or people or (shift := self._clocks.guess(topic, arrival)) is None:
            if not (stamp or people or topic in self._classes.had_people):
                return
            clock = self.transforms.clock(self.frame, frame)
            shift = self._clocks.correction(topic, stamp, arrival, clock)
        moments: dict[int, list[Detection]] = defaultdict(list)  # by their age
        for one in people:
            if shift or not (one.stamp and one.frame):
                one = one._replace(stamp=(one.stamp or stamp) + shift, frame=one.frame or frame)
            moments[(stamp + shift - one.stamp) // SAME_FRAME].append(one)
        for _, group in sorted(moments.items(), reverse=True) or [(0, people)]:
            newest = max((one.stamp for one in group), default=stamp + shift)
            seen_from = group[0].frame if group else frame
            self._waiting[topic].append(_Waiting(sensor, seen_from, newest, arrival, group))

    def _read(self, waiting: _Waiting, overdue: bool) -> Frame | None:
        sensor, seen_from, stamp, arrival, content = waiting
        self.roles.note_sensor(seen_from, sensor.source, overdue, isinstance(content, Scan))
        if not isinstance(content, Scan):
            seen, stamps = sensor.observe(content, stamp, overdue, self.options.input_scale)
            return Frame(seen, stamp, stamps, seen_from, arrival)

        assert sensor.scanner
        if 0 <= sensor.scanner.stamp - stamp < REWIND:
            self.faults.drop("a scan out of order")
            return None
        seen, drift, returns = sensor.scanner.observe(content, stamp, overdue)
        # Every laser shows the same drift, and the tracks must follow only one's.
        if not self._leading or abs(stamp - self._leading.stamp) >= LASER_SILENT:
            self._leading = sensor.scanner
        drift = drift if sensor.scanner is self._leading else Pose2D()
        return Frame(seen, stamp, [stamp] * len(seen.positions), seen_from, arrival, drift, returns)
