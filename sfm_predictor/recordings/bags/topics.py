"""Chooses which of a bag's topics to read people from."""

import re
from collections.abc import Iterable, Mapping, Sequence

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.messages.incoming.trackers import BY_PRODUCTS, Content, entry_for, usual_scans
from sfm_predictor.messages.incoming.unknown_types import how_to_read, likeliest
from sfm_predictor.recordings.bags.definitions import MessageParser
from sfm_predictor.recordings.bags.storage import Topic
from sfm_predictor.settings.config import InputConfig

# Poses that every robot publishes about itself, and this node's own outputs but for its input.
_NOT_PEOPLE = re.compile(
    r"^/?(odom|odometry/\w+|amcl_pose|goal_pose|initialpose|particlecloud|pose)$"
    r"|(^|/)sfm_predictor/(?!people(_1)?$)"
)
# What Nav2, slam_toolbox and Cartographer draw, in types that a tracker may use too.
_NAVIGATION = re.compile(
    r"(^|/)(waypoints|marker|trajectories|(trajectory_node|constraint|landmark_poses)_list"
    r"|(slam_toolbox|collision_monitor|\w+_costmap|\w+_server)/\w+)$"
)


def is_among(topic: str, names: Iterable[str]) -> bool:
    return topic.lstrip("/") in (name.lstrip("/") for name in names)


def choose_topics(
    topics: Mapping[str, Topic], asked: Sequence[str], options: InputConfig
) -> list[str]:
    entries = {name: entry_for(topic.type_name, options) for name, topic in topics.items()}
    used = [name for name in topics if topics[name].messages and not _NOT_PEOPLE.search(name)]
    ranks = {name: _rank(name, entry.content) for name in used if (entry := entries[name])}
    listed = ", ".join(f"{name} ({topics[name].type_name})" for name in sorted(ranks or topics))
    advice = f"choose with --topic from {listed}"
    if not ranks:
        advice = "record a laser's or a tracker's topic, or set custom_type"
        advice += f"; it has {listed or 'no topics'}"
    if asked:
        names = {name.lstrip("/"): name for name in topics}
        chosen = list(dict.fromkeys(names.get(name.lstrip("/"), name) for name in asked))
        for name in (name for name in chosen if not entries.get(name)):
            if name not in topics:
                raise InputError(f"there is no topic {name}: {advice}")
            if flags := _flags_for(topics[name]):
                raise InputError(f"{name} is of an unknown type: to read it, add {flags}")
            raise InputError(
                f"{name} is a {topics[name].type_name}, which holds no people: {advice}"
            )
        return chosen
    surest = [name for name, rank in ranks.items() if rank == min(ranks.values())]
    if len(surest) == 1 and ranks[surest[0]][0] == Content.PEOPLE:
        return surest
    unknown = {name: topics[name].type_name for name in used if name not in ranks}
    offer = likeliest(unknown, lambda name: _flags_for(topics[name]))
    also = f"; {offer}" if offer else ""
    if surest and ranks[surest[0]][0] == Content.SCAN:
        surest = usual_scans(surest)
        log.info(f"there is no tracker's topic, so people are found in {', '.join(surest)}{also}")
    elif len(surest) != 1:
        raise InputError(
            f"{'several topics' if ranks else 'no topic'} can hold people: {advice}{also}"
        )
    elif offer:
        log.warning(f"reading {surest[0]}{also}")
    return surest


def _rank(topic: str, kind: Content) -> tuple[Content, bool]:
    """A rank, of which the lowest is likeliest to hold people."""
    drawn = kind != Content.PEOPLE and _NAVIGATION.search(topic)
    kind = Content.SELDOM_PEOPLE if drawn else min(kind, Content.SELDOM_PEOPLE)
    return kind, topic.endswith(BY_PRODUCTS)


def _flags_for(topic: Topic) -> str:
    return how_to_read(topic.type_name, MessageParser(topic).fields_of)
