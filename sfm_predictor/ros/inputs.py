"""Finds the trackers or the lasers in the ROS graph, and feeds them and /tf to an intake."""

import functools
import math
import re
import time
from typing import Any

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.messages.incoming.intake import Intake
from sfm_predictor.messages.incoming.trackers import (
    BY_PRODUCTS,
    ROSTER,
    SCAN,
    Content,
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
    ros_now,
)
from sfm_predictor.settings.parameters import Names

# How long discovery may take before an absent topic is worth a warning.
DISCOVERY_TIME = 3.0
# Transforms may wait a quarter of a second to be read, so this allows 4,000 messages a second.
TF_DEPTH = 1000
# A node that falls behind a laser skips scans, which costs little.
SCAN_DEPTH = 2


class InputTopics:
    """The topics of people that the node reads: those that are named, or else that it finds."""

    def __init__(self, inbox: Inbox, topics: Names, intake: Intake) -> None:
        self._node, self._intake, self._inbox = inbox.node, intake, inbox
        self._wanted = [*map(self._node.resolve_topic_name, topics)]
        self._began = time.monotonic()
        self.topics: dict[str, Any] = {}  # those that are read, with their subscriptions
        self.problems: dict[str, str] = {}  # why each of the others is not
        self.received = 0
        self.last_message = -math.inf
        if not is_installed(TF_TYPE):
            cure = "tf2_msgs is not installed, so install it or set 'frame' to the tracker's"
            intake.transform_cure = cure
            return

        def take(message: Any, static: bool = False) -> None:
            intake.add_transforms(message, static, ros_now(self._node))

        inbox.subscribe("/tf", TF_TYPE, best_effort(TF_DEPTH), take, intake.awaits_transforms)
        inbox.subscribe("/tf_static", TF_TYPE, latched(100), functools.partial(take, static=True))

    def discover(self) -> None:
        """Subscribe to the topics that have appeared, and note why others cannot be used."""
        self.problems = {}
        for topic in self._wanted or self._found():
            try:
                if not (publishers := self._node.get_publishers_info_by_topic(topic)):
                    self.problems[topic] = f"no publisher on {topic}: {self._advice()}"
                elif topic not in self.topics:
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
            self._intake.add_people(topic, type_name, message, ros_now(self._node))

        # A list of people may have been sent only once, before this node started.
        kept = type_name == ROSTER and all(
            one.qos_profile.durability == latched().durability for one in publishers
        )
        qos = latched() if kept else best_effort(SCAN_DEPTH) if type_name == SCAN else best_effort()
        self.topics[topic] = self._inbox.subscribe(topic, type_name, qos, take)
        log.info(f"reading people from {topic} ({type_name})")

    def _found(self) -> list[str]:
        """The trackers, or else the lasers, in the node's namespace. Others are other robots'."""
        home = self._node.get_namespace().rstrip("/") + "/"
        near = {name: one for name, one in self._offered().items() if name.startswith(home)}
        scans = [topic for topic in near if near[topic] is Content.SCAN]
        lasers = [name for name, one in self.topics.items() if one.msg_type is message_class(SCAN)]
        trackers = [one for one in near if one not in scans and self._holds_people(one, near[one])]
        # A tracker that has gone stays on the list, so that it is missed.
        trackers += [name for name in self.topics if trackers and name not in trackers + lasers]
        chosen = trackers or usual_scans(scans) or [*self.topics]
        for topic in sorted({*lasers} - {*chosen}):
            self._inbox.unsubscribe(self.topics.pop(topic))
            self._intake.forget_laser(topic)
            rival = "a tracker" if trackers else ", ".join(chosen)
            log.info(f"{rival} has appeared, so {topic} is no longer read")
        if not trackers and not {*chosen} <= {*self.topics}:
            log.info(f"there is no tracker's topic, so people are found in {', '.join(chosen)}")
        return chosen

    def _holds_people(self, topic: str, content: Content) -> bool:
        """Whether its type says so, or it is from `sfm-predictor play`, which sends only people."""
        sure = content is Content.PEOPLE and not topic.endswith(BY_PRODUCTS)
        senders = [one.node_name for one in self._node.get_publishers_info_by_topic(topic)]
        return sure or topic in self.topics or PLAYER_NAME in senders

    def _offered(self) -> dict[str, Content]:
        """What each topic holds, of those with a known type that other nodes publish."""
        own = f"{self._node.get_fully_qualified_name()}/"
        return {
            topic: entry.content
            for topic, types in self._node.get_topic_names_and_types()
            if (entry := entry_for(types[0], self._intake.options)) and not topic.startswith(own)
            # ROS4HRI also lists faces, voices and everyone ever known.
            if types[0] != ROSTER or topic.endswith(("bodies/tracked", "persons/tracked"))
            if self._node.count_publishers(topic)
        }

    def _advice(self) -> str:
        offered = {topic for topic, content in self._offered().items() if content <= Content.SCAN}
        advice = "start the laser or the tracker, or check input_topics and ROS_DOMAIN_ID"
        if others := sorted(offered - {*self._wanted}):
            advice = f"set input_topics; these may hold people: {', '.join(others[:8])}"
        unknown = {
            topic: types[0]
            for topic, types in ([] if self._wanted else self._node.get_topic_names_and_types())
            if not entry_for(types[0], self._intake.options) and self._node.count_publishers(topic)
        }
        offer = likeliest(unknown, lambda topic: _flags_for(unknown[topic]))
        return f"{advice}; {offer}" if offer else advice


@functools.cache
def _flags_for(type_name: str) -> str:
    return how_to_read(type_name, _fields_of)


def _fields_of(type_name: str) -> dict[str, str]:
    """The type's fields, with rclpy's `sequence<a/B, 3>` as `a/B[]` and `string<9>` as `string`."""
    return {
        name: re.sub(r"sequence<([\w/]+).*", r"\1[]", re.sub(r"<\d+>", "", kind))
        for name, kind in message_class(type_name).get_fields_and_field_types().items()
    }
