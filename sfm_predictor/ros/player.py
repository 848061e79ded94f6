"""Publishes a recording's people on live topics, with /clock."""

import contextlib
import logging
import re
import signal
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import rclpy

from sfm_predictor.messages.incoming.trackers import SCAN
from sfm_predictor.messages.outgoing.sightings import encode_people
from sfm_predictor.messages.wire.cdr import Cdr
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.messages.wire.names import MAP_TYPE, MARKERS, TF_TYPE
from sfm_predictor.recordings.recording import BagRecording, Recording, is_static
from sfm_predictor.ros.interfaces import (
    DIAGNOSTICS,
    PLAYER_NAME,
    is_installed,
    latched,
    message_class,
)
from sfm_predictor.ros.process import on_stop_signal, ros_running
from sfm_predictor.ros.warm_up import COMPILING
from sfm_predictor.settings.config import NODE_NAME

TABLE_TOPIC = "/people"
CLOCK_PERIOD = 0.02
# Seconds to wait for the diagnostics of a node that may be compiling.
LONGEST_SILENCE = 5.0
_log = logging.getLogger("sfm_predictor")


def play(recording: Recording, rate: float, loop: bool, wait: float, ros_args: list[str]) -> None:
    on_stop_signal(signal.default_int_handler)  # a shell starts a background job with it ignored
    with ros_running(ros_args), contextlib.suppress(KeyboardInterrupt):
        player = Player(rclpy.create_node(PLAYER_NAME), recording)
        player.wait_for_subscriber(wait)
        player.play(rate)
        while loop:
            player.play(rate)


class Player:
    """A publisher of a bag's own messages, or of markers if their types are not installed."""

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
        self._publishers = {}
        for name, kind in types.items():
            qos = latched(100) if is_static(name) or kind == MAP_TYPE else 100
            self._publishers[name] = node.create_publisher(message_class(kind), name, qos)
        self._clock = node.create_publisher(message_class("rosgraph_msgs/msg/Clock"), "/clock", 10)

    def wait_for_subscriber(self, timeout: float) -> None:
        _log.info(f"playing on {', '.join(self.topics)}, once somebody subscribes")
        deadline = time.monotonic() + timeout
        while not any(self._publishers[name].get_subscription_count() for name in self.topics):
            if time.monotonic() > deadline:
                _log.warning("nobody has subscribed: playing all the same")
                break
            time.sleep(0.05)
        time.sleep(0.3)  # the other side matches a little later than this one
        # A node that is still compiling would answer the recording with straight lines.
        while NODE_NAME in self._node.get_node_names() and COMPILING in self._next_status():
            pass

    def play(self, rate: float) -> None:
        began, first, last = time.monotonic(), None, 0
        for topic, due, message in self._own_messages() if self._verbatim else self._markers():
            if first is None or due < last - NANOSECONDS:
                began, first, last = time.monotonic(), due, due
            while (played := first + int((time.monotonic() - began) * rate * NANOSECONDS)) < due:
                self._clock.publish(Cdr().time(played).bytes())
                time.sleep(min((due - played) / NANOSECONDS / rate, CLOCK_PERIOD))
            last = max(last, due)
            self._clock.publish(Cdr().time(last).bytes())
            self._publishers[topic].publish(message)
        time.sleep(0.3)

    def _next_status(self) -> str:
        """What the predictor next says on /diagnostics. It is empty if that stays silent."""
        said: list[str] = []

        def hear(message: Any) -> None:
            said.extend(one.message for one in message.status if NODE_NAME in one.name)

        listener = self._node.create_subscription(
            message_class(DIAGNOSTICS), "/diagnostics", hear, 10
        )
        deadline = time.monotonic() + LONGEST_SILENCE
        while not said and time.monotonic() < deadline:
            rclpy.spin_once(self._node, timeout_sec=0.1)
        self._node.destroy_subscription(listener)
        return "".join(said)

    def _own_messages(self) -> Iterator[tuple[str, int, Any]]:
        assert isinstance(self._recording, BagRecording)
        for raw, message in self._recording.messages(maps=True):
            kind = self._publishers[raw.topic].msg_type
            yield raw.topic, raw.arrival, _copy(message, kind())

    def _markers(self) -> Iterator[tuple[str, int, Any]]:
        for frame in self._recording.frames():
            people, name = frame.observation, self._recording.intake.frame
            topic = people.source if people.source in self.topics else self.topics[0]
            data = encode_people(frame.stamp, name, people.ids, people.positions, people.reported)
            yield topic, frame.stamp, data


def _copy(source: Any, target: Any) -> Any:
    """Fill the target field by field, since a bag's layout may be older than the installed one."""
    for name, kind in target.get_fields_and_field_types().items():
        if not hasattr(source, name):
            continue
        value, default = getattr(source, name), getattr(target, name)
        if hasattr(default, "get_fields_and_field_types"):
            _copy(value, default)
        elif "/" in kind:  # a list of messages: sequence<pkg/Name>, or pkg/Name[3]
            element = message_class(re.findall(r"\w+/[\w/]+", kind)[0])
            setattr(target, name, [_copy(one, element()) for one in value])
        elif isinstance(default, np.ndarray):
            default[:] = value
        elif isinstance(value, np.ndarray):
            setattr(target, name, value.tolist())
        elif isinstance(default, bytes):
            setattr(target, name, bytes([value % 256]))
        else:
            setattr(target, name, type(default)(value))
    return target
