"""Chooses which of a bag's topics to read people from."""

import re
from collections.abc import Iterable, Mapping, Sequence

from sfm_predictor.base.errors import InputError
from sfm_predictor.messages.incoming.trackers import Kind, entry_for
from sfm_predictor.recordings.bags.storage import Topic
from sfm_predictor.settings.config import InputConfig

# Poses that every robot publishes about itself, and this node's own outputs but for its input.
_NOT_PEOPLE = re.compile(
    r"^/?(odom|odometry/\w+|amcl_pose|goal_pose|initialpose|particlecloud|pose)$"
    r"|(^|/)sfm_predictor/(?!people(_1)?$)"
)


def is_among(topic: str, names: Iterable[str]) -> bool:
    return topic.lstrip("/") in (name.lstrip("/") for name in names)


def choose_topics(
    topics: Mapping[str, Topic], asked: Sequence[str], options: InputConfig
) -> list[str]:
    kinds = {
        name: entry.kind
        for name, topic in topics.items()
        if topic.messages
        and (entry := entry_for(topic.type_name, options))
        and not _NOT_PEOPLE.search(name)
    }
    listed = ", ".join(f"{name} ({topics[name].type_name})" for name in sorted(kinds or topics))
    advice = f"choose with --topic from {listed}"
    if not kinds:
        advice = f"record a tracker's topic, or set custom_type; it has {listed or 'no topics'}"
    if not asked:
        surest = min(kinds.values(), default=Kind.PEOPLE)
        candidates = [
            name
            for name, kind in kinds.items()
            if min(kind, Kind.SELDOM_PEOPLE) == min(surest, Kind.SELDOM_PEOPLE)
        ]
        if len(candidates) != 1:
            raise InputError(
                f"{'several topics' if kinds else 'no topic'} can hold people: {advice}"
            )
        return candidates
    chosen = []
    for name in asked:
        topic = next((one for one in topics.values() if is_among(one.name, [name])), None)
        if topic is None:
            raise InputError(f"there is no topic {name}: {advice}")
        if entry_for(topic.type_name, options) is None:
            raise InputError(f"{name} is a {topic.type_name}, which holds no people: {advice}")
        chosen.append(topic.name)
    return list(dict.fromkeys(chosen))
