"""Finds the trackers or the lasers in the ROS graph, and feeds them and /tf to an intake."""

import functools
import logging
import math
import re
import time
from typing import Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.incoming.trackers import (
    BY_PRODUCTS,
    ROSTER,
    SCAN,
    Kind,
    entry_for,
    usual_scans,
)
from sfm_predictor.messages.incoming.unknown_types import how_to_read, likeliest
from sfm_predictor.messages.wire.names import TF_TYPE
from sfm_predictor.ros.inbox import Inbox
from sfm_predictor.ros.interfaces import (
    PLAYER_NAME,
    best_effort,
    is_installed,
    latched,
    message_class,
    resolve_topic,
    ros_now,
)
from sfm_predictor.settings.parameters import Names

# How long discovery may take before an absent topic is worth a warning.
DISCOVERY_TIME = 3.0
# Transforms may wait a quarter of a second to be read, so this allows 4,000 messages a second.
TF_DEPTH = 1000
# A node that falls behind a laser skips scans, which costs little.
SCAN_DEPTH = 2
_log = logging.getLogger("sfm_predictor")


class Inputs:
    def __init__(self, node: Any, topics: Names, intake: Intake, inbox: Inbox) -> None:
        self._node, self._intake, self._inbox = node, intake, inbox
        self._wanted = [resolve_topic(node, topic) for topic in topics]
        self._began = time.monotonic()
        self.topics: list[str] = []
        self.problems: dict[str, str] = {}
        self.received = 0
        self.last_message = -math.inf
        if is_installed(TF_TYPE):
            inbox.subscribe(
                "/tf",
                TF_TYPE,
                best_effort(TF_DEPTH),
                lambda one: intake.add_transforms(one, False, self.now()),
                only_wakes_if=intake.awaits_transforms,
            )
            inbox.subscribe(
                "/tf_static",
                TF_TYPE,
                latched(100),
                lambda one: intake.add_transforms(one, True, self.now()),
            )
        else:
            intake.transform_cure = (
                "tf2_msgs is not installed, so install it or set 'frame' to the tracker's"
            )

    def now(self) -> int:
        return ros_now(self._node)

    def discover(self) -> None:
        """Subscribe to the topics that have appeared, and note why others cannot be used."""
        self.problems = {}
        for topic in self._wanted or self._found():
            publishers = self._node.get_publishers_info_by_topic(topic)
            if not publishers:
                self.problems[topic] = f"no publisher on {topic}: {self._advice()}"
            elif topic not in self.topics:
                try:
                    self._subscribe_to_people(topic, publishers)
                except InputError as error:
                    self.problems[topic] = f"{topic}: {error}"
        if not self.topics and not self.problems:
            self.problems[""] = f"no publisher of people was found: {self._advice()}"
        if time.monotonic() - self._began > DISCOVERY_TIME:
            for topic, problem in self.problems.items():
                kind = f"{topic} {problem[:30]} {'custom_type' in problem}"
                self._intake.faults.warn(kind, problem, period=300)

    def _subscribe_to_people(self, topic: str, publishers: list[Any]) -> None:
        type_name = publishers[0].topic_type
        if entry_for(type_name, self._intake.options) is None:
            if flags := _flags_for(type_name):
                raise InputError(f"its type is unknown: to read it, add {flags}")
            raise InputError(f"{type_name} holds no people: {self._advice()}")

        def take(message: Any) -> None:
            self.received += 1
            self.last_message = time.monotonic()
            self._intake.add_people(topic, type_name, message, self.now())

        # A list of people may have been sent only once, before this node started.
        kept = type_name == ROSTER and all(
            one.qos_profile.durability == latched().durability for one in publishers
        )
        qos = latched() if kept else best_effort(SCAN_DEPTH) if type_name == SCAN else best_effort()
        self._inbox.subscribe(topic, type_name, qos, take)
        self.topics.append(topic)
        _log.info(f"reading people from {topic} ({type_name})")

    def _found(self) -> list[str]:
        """A node in a namespace leaves other robots' trackers alone."""
        home = self._node.get_namespace().rstrip("/") + "/"
        sure = [topic for topic in self._graph(Kind.PEOPLE) if not topic.endswith(BY_PRODUCTS)]
        scans = set(self._graph(Kind.SCAN)) - set(self._graph(Kind.ANYTHING))
        topics = [topic for topic in self._graph(Kind.ONE_PERSON) if topic.startswith(home)]
        trackers = [
            topic
            for topic in topics
            if topic not in scans and (topic in self.topics or self._offers(topic, topic in sure))
        ]
        lasers = usual_scans([one for one in topics if one in scans and self._offers(one, True)])
        tracked = any(map(self._node.count_publishers, trackers))
        chosen = trackers if tracked else lasers or [*self.topics]
        for topic in sorted(scans.intersection(self.topics).difference(chosen)):
            self._inbox.unsubscribe(topic)
            self.topics.remove(topic)
            self._intake.forget_laser(topic)
            rival = "a tracker" if tracked else ", ".join(chosen)
            _log.info(f"{rival} has appeared, so {topic} is no longer read")
        if not tracked and not set(lasers) <= set(self.topics):
            _log.info(f"there is no tracker's topic, so people are found in {', '.join(lasers)}")
        return chosen

    def _offers(self, topic: str, sure: bool) -> bool:
        """`sure` is whether the type can only mean people. Our own player sends nothing else."""
        publishers = self._node.get_publishers_info_by_topic(topic)
        return any(sure or one.node_name == PLAYER_NAME for one in publishers)

    def _graph(self, kind: Kind) -> list[str]:
        own = f"{self._node.get_fully_qualified_name()}/"
        return [
            topic
            for topic, types in self._node.get_topic_names_and_types()
            if (entry := entry_for(types[0], self._intake.options)) and entry.kind <= kind
            if not topic.startswith(own)
            # ROS4HRI also lists faces, voices and everyone ever known.
            if types[0] != ROSTER or topic.endswith(("bodies/tracked", "persons/tracked"))
        ]

    def _advice(self) -> str:
        # The graph also lists topics that have only subscribers, such as this node.
        offered = filter(self._node.count_publishers, self._graph(Kind.SCAN))
        others = [topic for topic in offered if topic not in self._wanted]
        advice = "start the laser or the tracker, or check input_topics and ROS_DOMAIN_ID"
        if others:
            advice = f"set input_topics; these may hold people: {', '.join(others[:8])}"
        unknown = {
            topic: types[0]
            for topic, types in self._node.get_topic_names_and_types()
            if entry_for(types[0], self._intake.options) is None
            and not self._wanted
            and self._node.count_publishers(topic)
        }
        offer = likeliest(unknown, lambda topic: _flags_for(unknown[topic]))
        return f"{advice}; {offer}" if offer else advice


@functools.cache
def _flags_for(type_name: str) -> str:
    return how_to_read(type_name, _fields_of)


def _fields_of(type_name: str) -> dict[str, str]:
    """rclpy writes `sequence<a/B, 3>` and `string<9>` for `a/B[<=3]` and `string<=9`."""
    return {
        name: re.sub(r"sequence<([\w/]+).*", r"\1[]", re.sub(r"<\d+>", "", kind))
        for name, kind in message_class(type_name).get_fields_and_field_types().items()
    }
