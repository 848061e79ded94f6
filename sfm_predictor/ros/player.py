"""Publishes a recording's people on live topics, with /clock."""

import contextlib
import itertools
import re
import signal
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import rclpy

from sfm_predictor.base.errors import log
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
from sfm_predictor.settings.names import NODE_NAME

TABLE_TOPIC = "/people"
CLOCK_PERIOD = 0.02
# Seconds to wait for the diagnostics of a node that may be compiling.
LONGEST_SILENCE = 5.0
Timed = tuple[str, int, Any]  # a topic, when its message is due, and the message


def play(recording: Recording, rate: float, loop: bool, wait: float, ros_args: list[str]) -> None:
    on_stop_signal(signal.default_int_handler)  # a shell starts a background job with it ignored
    with ros_running(ros_args), contextlib.suppress(KeyboardInterrupt):
        node, (types, messages) = rclpy.create_node(PLAYER_NAME), _to_publish(recording)
        publishers, people = {}, [name for name in types if types[name] not in (TF_TYPE, MAP_TYPE)]
        for name, kind in (types | {"/clock": "rosgraph_msgs/msg/Clock"}).items():
            qos = latched(100) if is_static(name) or kind == MAP_TYPE else 100
            publishers[name] = node.create_publisher(message_class(kind), name, qos)
        log.info(f"playing on {', '.join(people)}, once somebody subscribes")
        _wait_for_subscriber([publishers[name] for name in people], wait)
        _wait_while_compiling(node)
        for _ in itertools.count() if loop else [0]:
            for topic, message in _in_time(messages(), rate):
                publishers[topic].publish(message)
            time.sleep(0.3)


def _to_publish(recording: Recording) -> tuple[dict[str, str], Callable[[], Iterator[Timed]]]:
    """Each topic's type, and a bag's own messages, or markers if their types are not installed."""
    topics = [TABLE_TOPIC]
    if isinstance(recording, BagRecording):
        people = {name: recording.bag.topics[name].type_name for name in recording.people_topics}
        types = people | dict.fromkeys(recording.tf_topics, TF_TYPE)
        types |= dict.fromkeys(recording.map_topics, MAP_TYPE)
        if not (missing := sorted({one for one in types.values() if not is_installed(one)})):
            return types, lambda: _own_messages(recording, types)
        topics = [name for name in people if people[name] != SCAN] or topics
        log.warning(f"playing the people as markers, for want of {', '.join(missing)}")
    return dict.fromkeys(topics, MARKERS), lambda: _markers(recording, topics)


def _wait_for_subscriber(publishers: list[Any], timeout: float) -> None:
    deadline = time.monotonic() + timeout
    while not any(one.get_subscription_count() for one in publishers):
        if time.monotonic() > deadline:
            log.warning("nobody has subscribed: playing all the same")
            break
        time.sleep(0.05)
    time.sleep(0.3)  # the other side matches a little later than this one


def _wait_while_compiling(node: Any) -> None:
    """A predictor that is still compiling would answer the recording with straight lines."""
    deadline = time.monotonic() + LONGEST_SILENCE

    def hear(message: Any) -> None:
        nonlocal deadline
        for status in (one for one in message.status if NODE_NAME in one.name):
            deadline = time.monotonic() + LONGEST_SILENCE * (COMPILING in status.message)

    node.create_subscription(message_class(DIAGNOSTICS), "/diagnostics", hear, 10)
    while NODE_NAME in node.get_node_names() and time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.1)


def _in_time(messages: Iterator[Timed], rate: float) -> Iterator[tuple[str, Any]]:
    """Each topic and message when it is due, and the clock meanwhile."""
    began, first, last = time.monotonic(), None, 0
    for topic, due, message in messages:
        if first is None or due < last - NANOSECONDS:
            began, first, last = time.monotonic(), due, due
        while (played := first + int((time.monotonic() - began) * rate * NANOSECONDS)) < due:
            yield "/clock", Cdr().time(played).bytes()
            time.sleep(min((due - played) / NANOSECONDS / rate, CLOCK_PERIOD))
        last = max(last, due)
        yield "/clock", Cdr().time(last).bytes()
        yield topic, message


def _own_messages(recording: BagRecording, types: dict[str, str]) -> Iterator[Timed]:
    for raw, message in recording.messages(maps=True):
        yield raw.topic, raw.arrival, _copy(message, message_class(types[raw.topic])())


def _markers(recording: Recording, topics: list[str]) -> Iterator[Timed]:
    for frame in recording.frames():
        seen, name = frame.observation, recording.intake.frame
        data = encode_people(frame.stamp, name, seen.ids, seen.positions, seen.reported)
        yield seen.source if seen.source in topics else topics[0], frame.stamp, data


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
