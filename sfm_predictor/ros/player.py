"""Publishes a recording's people on live topics, with /clock."""

import contextlib
import logging
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import rclpy

from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.outgoing.sightings import encode_observation
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.messages.wire.names import MAP_TYPE, MARKERS, TF_TYPE
from sfm_predictor.recordings.recording import BagRecording, Recording, is_static
from sfm_predictor.ros.interfaces import PLAYER_NAME, is_installed, latched, message_class
from sfm_predictor.ros.process import STOP_SIGNALS, ros_running
from sfm_predictor.ros.warm_up import COMPILING
from sfm_predictor.settings.config import NODE_NAME

TABLE_TOPIC = "/people"
CLOCK_PERIOD = 0.02
LONGEST_START, LONGEST_SILENCE = 180.0, 5.0
_log = logging.getLogger("sfm_predictor")


class _Event(NamedTuple):
    topic: str
    time: int
    message: Any


def play(
    recording: Recording,
    rate: float,
    loop: bool,
    wait: float,
    arguments: Sequence[str],
) -> None:
    for number in STOP_SIGNALS:  # a shell starts a background job with Ctrl-C ignored
        signal.signal(number, signal.default_int_handler)
    with ros_running(arguments), contextlib.suppress(KeyboardInterrupt):
        player = Player(rclpy.create_node(PLAYER_NAME), recording)
        _log.info(f"playing on {', '.join(player.topics)}, once somebody subscribes")
        if not player.wait_for_subscriber(wait):
            _log.warning("nobody has subscribed: playing all the same")
        player.play(rate)
        while loop:
            player.play(rate)


class Player:
    """Plays a bag's own messages if their types are installed, and else the people as markers."""

    def __init__(self, node: Any, recording: Recording) -> None:
        self._node, self._recording = node, recording
        self.topics = [TABLE_TOPIC]
        types = {TABLE_TOPIC: MARKERS}
        self._verbatim = False
        if isinstance(recording, BagRecording):
            self.topics = recording.people_topics
            types = {name: recording.bag.topics[name].type_name for name in self.topics}
            types |= dict.fromkeys(recording.tf_topics, TF_TYPE)
            types |= dict.fromkeys(recording.map_topics, MAP_TYPE)
            missing = sorted({one for one in types.values() if not is_installed(one)})
            self._verbatim = not missing
            if missing:
                self.topics = [one for one in self.topics if types[one] != SCAN] or [TABLE_TOPIC]
                types = dict.fromkeys(self.topics, MARKERS)
                _log.warning(f"playing the people as markers, for want of {', '.join(missing)}")
        self._publishers = {
            name: node.create_publisher(
                message_class(kind),
                name,
                latched(100) if is_static(name) or kind == MAP_TYPE else 100,
            )
            for name, kind in types.items()
        }
        self._clock = node.create_publisher(message_class("rosgraph_msgs/msg/Clock"), "/clock", 10)

    def wait_for_subscriber(self, timeout: float) -> bool:
        """The time does not run while a predictor is starting, which may have to compile."""
        deadline, began = time.monotonic() + timeout, time.monotonic()
        while not any(self._publishers[name].get_subscription_count() for name in self.topics):
            if time.monotonic() < began + LONGEST_START and self._predictor_is_starting():
                deadline = time.monotonic() + timeout
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
        time.sleep(0.3)  # the other side matches a little later than this one
        if NODE_NAME in self._node.get_node_names():
            self._wait_while_it_compiles(began + LONGEST_START)
        return True

    def play(self, rate: float, pause: Callable[[float], None] = time.sleep) -> None:
        began, first, last = time.monotonic(), None, 0
        for event in self._own_messages() if self._verbatim else self._markers():
            if first is None or event.time < last - NANOSECONDS:
                began, first, last = time.monotonic(), event.time, event.time
            while (
                played := first + int((time.monotonic() - began) * rate * NANOSECONDS)
            ) < event.time:
                self._clock.publish(Cdr().time(played).bytes())
                pause(min((event.time - played) / NANOSECONDS / rate, CLOCK_PERIOD))
            last = max(last, event.time)
            self._clock.publish(Cdr().time(last).bytes())
            self._publishers[event.topic].publish(event.message)
        pause(0.3)

    def _predictor_is_starting(self) -> bool:
        """It offers its diagnostics only once it is active."""
        active = [one.node_name for one in self._node.get_publishers_info_by_topic("/diagnostics")]
        return NODE_NAME in self._node.get_node_names() and NODE_NAME not in active

    def _wait_while_it_compiles(self, deadline: float) -> None:
        """Or a recording would be answered with straight lines."""
        said: list[str] = []

        def hear(message: Any) -> None:
            said.extend(one.message for one in message.status if NODE_NAME in one.name)

        kind = message_class("diagnostic_msgs/msg/DiagnosticArray")
        subscription = self._node.create_subscription(kind, "/diagnostics", hear, 10)
        silence = time.monotonic() + LONGEST_SILENCE
        while time.monotonic() < min(silence, deadline):
            rclpy.spin_once(self._node, timeout_sec=0.1)
            if said and COMPILING not in said[-1]:
                break
            if said:
                said.clear()
                silence = time.monotonic() + LONGEST_SILENCE
        self._node.destroy_subscription(subscription)

    def _own_messages(self) -> Iterator[_Event]:
        assert isinstance(self._recording, BagRecording)
        for raw, message in self._recording.messages(maps=True):
            kind = self._publishers[raw.topic].msg_type
            yield _Event(raw.topic, raw.arrival, _copy(message, kind()))

    def _markers(self) -> Iterator[_Event]:
        for frame in self._recording.frames():
            people = frame.observation
            data = encode_observation(frame.stamp, self._recording.intake.frame, people)
            yield _Event(
                people.source if people.source in self.topics else self.topics[0], frame.stamp, data
            )


def _copy(source: Any, target: Any) -> Any:
    """Field by field, since a bag's layout may be older than the installed one."""
    for name, kind in target.get_fields_and_field_types().items():
        if not hasattr(source, name):
            continue
        value, default = getattr(source, name), getattr(target, name)
        if hasattr(default, "get_fields_and_field_types"):
            _copy(value, default)
        elif "/" in kind:  # a list of messages: sequence<pkg/Name>, or pkg/Name[3]
            element = message_class(
                kind.removeprefix("sequence<").split(">")[0].split(",")[0].split("[")[0]
            )
            setattr(target, name, [_copy(one, element()) for one in value])
        elif isinstance(default, np.ndarray):
            default[:] = value
        elif isinstance(value, np.ndarray):
            setattr(target, name, value.tolist())
        else:
            setattr(
                target,
                name,
                bytes([value % 256]) if isinstance(default, bytes) else type(default)(value),
            )
    return target
