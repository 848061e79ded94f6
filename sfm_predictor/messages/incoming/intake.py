"""Turns people and scans into observations in one frame. Topics and bags both come this way."""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.geometry import MAX_COORDINATE, Pose2D
from sfm_predictor.messages.faults import Faults
from sfm_predictor.messages.frames.clocks import REWIND, Clocks, Reading
from sfm_predictor.messages.frames.jumps import find_jump
from sfm_predictor.messages.frames.roles import Roles
from sfm_predictor.messages.frames.transforms import TransformBuffer, TransformError
from sfm_predictor.messages.incoming.cameras import Cameras
from sfm_predictor.messages.incoming.classes import Classes
from sfm_predictor.messages.incoming.detections import Detection
from sfm_predictor.messages.incoming.floor import on_the_floor
from sfm_predictor.messages.incoming.roster import Rosters
from sfm_predictor.messages.incoming.scans import Scanners, Sweep, decode_scan
from sfm_predictor.messages.incoming.sensors import Sensor, Sensors
from sfm_predictor.messages.incoming.trackers import ROSTER, Kind, entry_for
from sfm_predictor.messages.wire.fields import NANOSECONDS, has_overflowed, header_of
from sfm_predictor.settings.config import InputConfig
from sfm_predictor.tracking.observation import MAX_PEOPLE, Observation
from sfm_predictor.tracking.tracker import Tracker

MAX_WAITING = 200
# People in one message whose own stamps are this close are one frame.
SAME_FRAME = NANOSECONDS // 25
# The topics that each hold one person are one tracker.
POSES = "poses"
_IN_PLACE = np.eye(4)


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
    topic: str
    source: str
    stamp: int
    arrival: int
    people: list[Detection]
    sensor: Sensor
    sweep: Sweep | None = None


class Intake:
    def __init__(self, frame: str, options: InputConfig, transform_timeout: float) -> None:
        """With an empty `frame`, the first people's own frame is used."""
        self.options, self.transform_timeout = options, transform_timeout
        self.transforms = TransformBuffer()
        self.faults = Faults()
        self.roles = Roles(self.transforms, self.faults, frame)
        self.aliases: dict[str, dict[str, str]] = {}  # for each topic, other names for its frames
        self.transform_cure = "publish it, or choose another frame"
        self._clocks, self._rosters = Clocks(self.faults), Rosters()
        self._waiting: dict[str, deque[_Waiting]] = defaultdict(deque)
        self._sensors = Sensors(self.faults, self.transforms, self.roles)
        self._overflowing: set[str] = set()
        self._scanners = Scanners(self.faults)
        self._moved: Pose2D | None = None  # by a change of `frame` that the tracks have to follow
        self._frames: dict[str, str] = {}
        self._classes, self._cameras = Classes(self.faults), Cameras(self.transforms)

    @property
    def frame(self) -> str:
        return self.roles.frame

    def age_of(self, stamp: int, now: int) -> float | None:
        """Seconds. None if the stamps are on another clock than `now` is."""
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
        entry, (stamp, frame) = entry_for(type_name, self.options), header_of(message)
        assert entry is not None
        if entry.kind == Kind.SCAN:
            frame = self.aliases.get(topic, {}).get(frame, frame)
            return self._queue_scan(topic, message, stamp, frame, arrival)
        if type_name == ROSTER:
            self._rosters.update(topic, message)
            self._read_rosters(arrival)
            if len(message.ids):
                return None
        people = entry.decode(message, self.options)
        if len(people) > MAX_PEOPLE:
            raise ValueError(f"it holds {len(people)} people, and the limit is {MAX_PEOPLE}")
        if self.options.input_scale != 1:
            people = [one.scaled(self.options.input_scale) for one in people]
        if not self._has_sound_stamps(topic, message):
            stamp, people = 0, [one._replace(stamp=0) for one in people]
        if aliases := self.aliases.get(topic):
            frame = aliases.get(frame, frame)
            people = [one._replace(frame=aliases.get(one.frame, one.frame)) for one in people]
        people = [self._cameras.mended(one, frame) for one in people]
        if frame and not people:
            self._frames.setdefault(topic, frame)
        if entry.kind == Kind.ONE_PERSON:
            source, people = POSES, [one._replace(id=topic) for one in people]
        else:
            source, people = topic, self._classes.people(topic, frame, people, self.options)
        return self._queue(topic, source, people, stamp, arrival, frame)

    def without_robot(self, seen: Observation, robot: Pose2D, radius: float) -> Observation:
        kept, count = seen.outside(robot.position, radius), len(seen.positions)
        cause = "as parts of the robot: check robot_radius, and input_scale for a wrong unit"
        self.faults.tally(seen.source or "the table", cause, count - len(kept.positions), count)
        return kept

    def forget_laser(self, topic: str) -> None:
        self._waiting.pop(topic, None)
        self._scanners.forget(topic)
        self._clocks.forget(topic)

    def awaits_transforms(self) -> bool:
        """Whether a transform has to be read as it arrives, and not just before the next frame."""
        return (
            any(self._waiting.values()) or self._rosters.lists_anyone() or self.transforms.unstamped
        )

    def ready(self, now: int | None) -> Iterator[Frame]:
        """The frames whose transforms have come. With no `now`, nothing waits any longer."""
        patience = self.transform_timeout * NANOSECONDS
        queues = [queue for queue in self._waiting.values() if queue]
        while queues:
            queue = min(queues, key=lambda one: one[0].arrival)
            waiting = queue[0]
            overdue = (
                now is None or abs(now - waiting.arrival) >= patience or len(queue) > MAX_WAITING
            )
            seen_from = (
                waiting.people[0].frame if waiting.people else self._frames.get(waiting.source, "")
            )
            if waiting.sweep:
                seen_from = waiting.sensor.frame
            if stand_in := self.roles.take_up_awaited(seen_from):
                self._leave(stand_in, waiting.stamp)
            self.roles.note_sensor(seen_from, waiting.source, overdue, waiting.sweep is not None)
            try:
                read = self._scanned if waiting.sweep else self._transformed
                frame = read(waiting, seen_from, overdue)
            except TransformError as error:
                if not overdue:  # this topic waits, and the others go on
                    queues = [one for one in queues if one is not queue]
                    continue
                self.faults.drop(
                    "no transform", f"{waiting.source}: {error}: {self.transform_cure}"
                )
                frame = None
            queue.popleft()
            queues = [one for one in queues if one]
            if frame is not None:
                moved, self._moved = self._moved, None
                yield frame._replace(drift=frame.drift.after(moved)) if moved else frame

    def follow_jumps(self, tracker: Tracker, frame: Frame, since: int) -> None:
        """Move the tracks along with any jump in localisation between `since` and this frame."""
        frames = self.frame, frame.seen_from, self.roles.robot
        if jump := find_jump(self.transforms, *frames, since, frame.stamp):
            tracker.follow_jump(jump.pose, None if jump.moves_people else frame.observation)
        tracker.follow_jump(frame.drift, None)

    def _queue_scan(self, topic: str, message: Any, stamp: int, frame: str, arrival: int) -> None:
        sweep = decode_scan(message)
        sensor = self._sensors.heard(topic, frame or self.frame, arrival)
        self.roles.frame = self.frame or sensor.frame
        clock = self._transform_clock(sensor.frame)
        stamp *= self._has_sound_stamps(topic, message)
        stamp += self._clocks.correction(topic, stamp, arrival, clock)
        # If the robot's clock is ahead of ours, its odometry tells the time.
        now = max(arrival, clock.at(arrival)) if clock else arrival
        stamp = self._scanners.of(topic, sensor.frame).start_of(sweep, stamp, now)
        self._waiting[topic].append(_Waiting(topic, topic, stamp, arrival, [], sensor, sweep))

    def _scanned(self, waiting: _Waiting, laser: str, hold: bool) -> Frame | None:
        assert waiting.sweep
        scanner, stamp = self._scanners.of(waiting.topic, laser), waiting.stamp
        matrix = self.transforms.lookup(self.frame, laser, stamp, hold)
        if 0 <= scanner.stamp - stamp < REWIND:
            self.faults.dropped["a scan out of order"] += 1
            return None
        frames = self.frame, laser, self.roles.robot
        if jump := find_jump(self.transforms, *frames, scanner.stamp, stamp):
            scanner.finder.move(jump.pose)
        with self.faults.guarding(waiting.topic):
            seen, drift, returns = scanner.observe(waiting.sweep, stamp, matrix, self.frame)
            drift = drift if scanner is self._scanners.leader(stamp) else Pose2D()
            stamps = [stamp] * len(seen.positions)
            return Frame(seen, stamp, stamps, laser, waiting.arrival, drift, returns)
        return None

    def _leave(self, stand_in: str, stamp: int) -> None:
        """The frame that was asked for has come, and what was seen without it moves into it."""
        self._moved = self.pose_of(stand_in, stamp) or Pose2D()
        self._scanners.move(self._moved)

    def _read_rosters(self, arrival: int) -> None:
        for topic, people in self._rosters.moved(self.transforms):
            self._queue(topic, topic, people, 0, arrival, "")

    def _queue(
        self, topic: str, source: str, people: list[Detection], stamp: int, arrival: int, named: str
    ) -> None:
        """`named` is the frame in the message's header."""
        sensor = self._sensors.heard(topic, named or (people[0].frame if people else ""), arrival)
        if (usable := sensor.readings.fresh(people, arrival)) is None:
            return
        frame = next((one.frame for one in usable if one.frame), self._frames.get(topic, ""))
        if frame:
            self._frames[topic] = frame
        elif usable:
            taken = f"it is taken to be in '{self.frame}'" if self.frame else "it is read as it is"
            self.faults.mention(f"{topic} frame", f"{topic} names no frame, so {taken}")
        if usable:
            self.roles.frame = self.frame or frame
            self.roles.level()
        stamp = max((one.stamp for one in usable), default=stamp)
        if not stamp and not usable:
            # An empty message often has no stamp, and arrival times may be on another clock.
            guess = self._clocks.guess(topic, arrival)
            if guess is None and topic in self._classes.had_people:
                guess = self._clocks.correction(topic, 0, arrival, self._transform_clock(frame))
            if guess is not None:
                self._waiting[topic].append(_Waiting(topic, source, guess, arrival, [], sensor))
            return
        correction = self._clocks.correction(topic, stamp, arrival, self._transform_clock(frame))
        if correction or not all(one.stamp and one.frame for one in usable):
            usable = [
                one._replace(stamp=(one.stamp or stamp) + correction, frame=one.frame or frame)
                for one in usable
            ]
        for group in _by_stamp(usable):
            newest = max((one.stamp for one in group), default=stamp + correction)
            self._waiting[topic].append(_Waiting(topic, source, newest, arrival, group, sensor))

    def _has_sound_stamps(self, topic: str, message: Any) -> bool:
        if topic not in self._overflowing and has_overflowed(message):
            self._overflowing.add(topic)
            self.faults.mention(
                f"{topic} overflow",
                f"{topic}: the stamps' nanosec overflows, so arrival times are used",
            )
        return topic not in self._overflowing

    def _transform_clock(self, frame: str) -> Reading | None:
        """The time of the laggard among the moving transforms that lead from `frame`."""
        edges = self.transforms.moving_edges(self.frame, frame)
        return min(
            (Reading(edge.stamps[-1], edge.arrival) for edge in edges),
            key=lambda one: one.at(0),
            default=None,
        )

    def _transformed(self, waiting: _Waiting, seen_from: str, hold: bool) -> Frame:
        people, sensor = waiting.people, waiting.sensor
        rows: dict[tuple[int, str], list[int]] = defaultdict(list)
        in_place = ("", self.frame)
        for row, one in enumerate(people):
            if one.frame not in in_place:
                rows[one.stamp, one.frame].append(row)
        transforms = [
            (some, self.transforms.lookup(self.frame, frame, stamp, hold))
            for (stamp, frame), some in rows.items()
        ]
        places, reported = on_the_floor(people, transforms)
        if not (np.abs(places) < MAX_COORDINATE).all():
            raise TransformError(
                f"the transform from '{people[0].frame}' to '{self.frame}' is absurd"
            )
        to_floor = next((matrix for some, matrix in transforms if some[0] == 0), _IN_PLACE)
        sensor.survey.look(people, waiting.stamp, to_floor, self.options.input_scale)
        people, places, reported = _without(
            sensor.heights.on_other_floors(people, places), people, places, reported
        )
        if any(one.label for one in people):
            ridden = sensor.riders.mount(places[:, :2], reported, waiting.stamp / NANOSECONDS)
            people, places, reported = _without(ridden, people, places, reported)
        positions = places[:, :2].copy()
        ids = [one.id for one in people]
        observation = Observation(
            waiting.stamp / NANOSECONDS,
            ids if any(one is not None for one in ids) else None,
            positions,
            reported,
            waiting.source,
            sensor.frame * (waiting.source != POSES),
            complex(*to_floor[:2, 3]),
            any(one.position[2] for one in people) and waiting.source != POSES,
        )
        return Frame(
            observation,
            waiting.stamp,
            [one.stamp for one in people],
            seen_from,
            waiting.arrival,
        )


def _without(
    rows: list[int], people: list[Detection], places: Floats, reported: Structs
) -> tuple[list[Detection], Floats, Structs]:
    if not rows:
        return people, places, reported
    kept = np.delete(np.arange(len(people)), rows)
    return [people[row] for row in kept], places[kept], reported[kept]


def _by_stamp(people: list[Detection]) -> list[list[Detection]]:
    stamps = [one.stamp for one in people]
    if not people or max(stamps) - min(stamps) <= SAME_FRAME:
        return [people]
    groups: list[list[Detection]] = []
    for one in sorted(people, key=lambda one: one.stamp):
        if not groups or one.stamp - groups[-1][0].stamp > SAME_FRAME:
            groups.append([])
        groups[-1].append(one)
    return groups
