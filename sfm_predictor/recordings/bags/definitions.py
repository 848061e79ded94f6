"""Finds the layout of a bag's messages: in the bag, in a sourced workspace, or among our own."""

import contextlib
import functools
import itertools
import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import read_yaml
from sfm_predictor.recordings.bags.storage import Topic

LAYOUTS = Path(__file__).with_name("layouts.yaml")
NEWER_LAYOUTS = LAYOUTS.with_name("newer_layouts.yaml")
_ELSEWHERE = dict.fromkeys(("Time", "Duration"), "builtin_interfaces") | {"Header": "std_msgs"}


def expand(layouts: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """The text of each .msg file, from the short form of layouts.yaml."""

    def qualified(package: str, field: str) -> str:
        kind = re.split(r"[\[ ]", field)[0]
        if "/" in kind or kind[0].islower():
            return field
        home = package if kind in layouts[package] else _ELSEWHERE.get(kind, "geometry_msgs")
        return f"{home}/{field}"

    return {
        f"{package}/msg/{name}": "\n".join(
            qualified(package, field.strip()) for field in fields.split(",")
        )
        for package, messages in layouts.items()
        for name, fields in messages.items()
    }


def definition_of(type_name: str) -> str:
    """The definition of a standard type or of one in layouts.yaml, as a bag holds it."""
    store = _store_with(type_name, _shipped(LAYOUTS).get)
    return str(store.generate_msgdef(type_name, ros_version=2)[0])


class MessageParser:
    """Parses one topic. If the bag gives no layout, those of each ROS release are tried in turn."""

    def __init__(self, topic: Topic) -> None:
        self._topic, self._untried = topic, _stores(topic)
        self._stores = list(itertools.islice(self._untried, 1))
        if not self._stores:
            raise InputError(
                f"the bag does not define {topic.type_name}, the type of {topic.name}: source a "
                f"workspace that has {topic.type_name.partition('/')[0]}"
            )

    def fields_of(self, type_name: str) -> dict[str, str]:
        """The fields of the topic's type or of one in it, with their types as in a .msg file."""
        _, fields = self._stores[0].fielddefs.get(type_name, ((), ()))
        return {name: _written(*kind) for name, kind in fields}

    def parse(self, data: bytes) -> Any:
        for at, store in enumerate(self._stores):
            read = store.deserialize_ros1 if self._topic.ros1 else store.deserialize_cdr
            with contextlib.suppress(Exception):  # rosbags asserts that the length fits
                message = read(data, self._topic.type_name)
                self._stores.insert(0, self._stores.pop(at))
                return message
            self._stores += self._untried
        cure = "" if self._topic.definition else ": source the workspace that recorded it"
        raise ValueError(f"it does not fit the layout of {self._topic.type_name}{cure}")


def _written(node: Nodetype, detail: Any) -> str:
    if node in (Nodetype.ARRAY, Nodetype.SEQUENCE):
        return f"{_written(*detail[0])}[{detail[1] if node == Nodetype.ARRAY else ''}]"
    return str(detail if node == Nodetype.NAME else detail[0])


def _stores(topic: Topic) -> Iterator[Any]:
    """The stores of rosbags that know the topic's type, the likeliest first."""
    if types := _own_types(topic):
        store = get_typestore(Stores.EMPTY)
        if _named_in(types) - {*types, *store.types}:  # some recorders omit the standard types
            types = get_typestore(Stores.ROS2_JAZZY).fielddefs | types
        store.register({name: one for name, one in types.items() if name not in store.types})
        yield store
        return
    if not topic.ros1:
        finders = _installed, _shipped(LAYOUTS).get, _shipped(NEWER_LAYOUTS).get
        yield from filter(None, (_store_with(topic.type_name, one) for one in finders))
    for release in (Stores.ROS2_JAZZY, Stores.ROS2_FOXY, Stores.ROS2_DASHING):
        if topic.type_name in (store := get_typestore(release)).types:
            yield store


def _own_types(topic: Topic) -> dict[str, Any]:
    try:
        if topic.definition.strip() and "IDL: " not in topic.definition:
            return get_types_from_msg(topic.definition, topic.type_name)
        parts = re.split(r"(?m)^=+\nIDL: .*\n", topic.definition)
        texts = [re.sub(r"(?m)^\s*#include.*", "", part) for part in parts if part.strip()]
        return {name: fields for text in texts for name, fields in get_types_from_idl(text).items()}
    except Exception:  # a definition that rosbags cannot parse is as good as none
        return {}


def _store_with(type_name: str, find_text: Callable[[str], str | None]) -> Any:
    """The standard types with this one and all that it needs, or None if one has no text."""
    store, types = get_typestore(Stores.ROS2_JAZZY), dict[str, Any]()
    while wanted := {type_name, *_named_in(types)} - {*types, *store.types}:
        if not (text := find_text(name := wanted.pop())):
            return None
        types |= get_types_from_msg(text, name)
    store.register(types)
    return store


def _named_in(types: Mapping[str, Any]) -> set[str]:
    return set(re.findall(r"\w+/msg/\w+", repr(types)))


def _installed(type_name: str) -> str:
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    paths = (Path(prefix, "share", f"{type_name}.msg") for prefix in prefixes)
    return next((path.read_text(encoding="utf-8") for path in paths if path.is_file()), "")


@functools.cache
def _shipped(path: Path) -> dict[str, str]:
    return expand(read_yaml(path))
