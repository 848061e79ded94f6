"""Finds the layout of a bag's messages: in the bag, in a sourced workspace, or among our own."""

import functools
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
    """From the short form of layouts.yaml to the text of each .msg file."""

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
    """Of a standard type or one in layouts.yaml, as a bag holds it."""
    store = _store(Stores.ROS2_JAZZY, _closure(type_name, _shipped(LAYOUTS)))
    return str(store.generate_msgdef(type_name, ros_version=2)[0])


class Parser:
    """Where the bag does not give the layout, those of each ROS release are tried in turn."""

    def __init__(self, topic: Topic) -> None:
        self._topic = topic
        self._untried = _stores(topic)
        self._stores = [store for store in [next(self._untried, None)] if store]
        if not self._stores:
            raise InputError(
                f"the bag does not define {topic.type_name}, the type of {topic.name}: source a "
                f"workspace that has {topic.type_name.partition('/')[0]}"
            )

    def fields_of(self, type_name: str) -> dict[str, str]:
        """Of the topic's type or one within it, each with its type as a .msg file writes it."""
        _, fields = self._stores[0].fielddefs.get(type_name, ((), ()))
        return {name: _written(*kind) for name, kind in fields}

    def parse(self, data: bytes) -> Any:
        try:
            return self._with(self._stores[0], data)
        except Exception as error:  # rosbags asserts that the length fits
            self._stores += self._untried
            for store in self._stores[1:]:
                try:
                    message = self._with(store, data)
                except Exception:
                    continue
                self._stores.sort(key=lambda one: one is not store)
                return message
            cure = "" if self._topic.definition else ": source the workspace that recorded it"
            raise ValueError(
                f"it does not fit the layout of {self._topic.type_name}{cure}"
            ) from error

    def _with(self, store: Any, data: bytes) -> Any:
        read = store.deserialize_ros1 if self._topic.ros1 else store.deserialize_cdr
        return read(data, self._topic.type_name)


def _written(node: Nodetype, detail: Any) -> str:
    if node in (Nodetype.ARRAY, Nodetype.SEQUENCE):
        return f"{_written(*detail[0])}[{detail[1] if node == Nodetype.ARRAY else ''}]"
    return str(detail if node == Nodetype.NAME else detail[0])


def _stores(topic: Topic) -> Iterator[Any]:
    if own := _own_types(topic):
        yield _store(Stores.EMPTY, own | _missing_from(own))
        return
    for texts in (_installed, _shipped(LAYOUTS), _shipped(NEWER_LAYOUTS)):
        if not topic.ros1 and (found := _closure(topic.type_name, texts)):
            yield _store(Stores.ROS2_JAZZY, found)
    for release in (Stores.ROS2_JAZZY, Stores.ROS2_FOXY, Stores.ROS2_DASHING):
        if topic.type_name in (store := get_typestore(release)).types:
            yield store


def _own_types(topic: Topic) -> dict[str, Any]:
    try:
        if "IDL: " not in topic.definition:
            return (
                get_types_from_msg(topic.definition, topic.type_name)
                if topic.definition.strip()
                else {}
            )
        parts = re.split(r"(?m)^=+\nIDL: .*\n", topic.definition)
        texts = [re.sub(r"(?m)^\s*#include.*", "", part) for part in parts if part.strip()]
        return {name: fields for text in texts for name, fields in get_types_from_idl(text).items()}
    except Exception:  # a definition that rosbags cannot parse is as good as none
        return {}


def _missing_from(types: Mapping[str, Any]) -> dict[str, Any]:
    """Some recorders leave the standard types out of a definition."""
    missing = set(re.findall(r"\w+/msg/\w+", repr(types))) - set(types)
    if all(name.startswith("builtin_interfaces") for name in missing):
        return {}
    return {
        name: one
        for name, one in get_typestore(Stores.ROS2_JAZZY).fielddefs.items()
        if name not in types
    }


def _store(base: Any, types: Mapping[str, Any]) -> Any:
    store = get_typestore(base)
    store.register({name: one for name, one in types.items() if name not in store.fielddefs})
    return store


def _closure(type_name: str, texts: Any) -> dict[str, Any]:
    """A type that is not standard, with all the others that it needs. Empty if one is not found."""
    standard, wanted = get_typestore(Stores.ROS2_JAZZY).fielddefs, {type_name}
    types: dict[str, Any] = {}
    while wanted := wanted - set(standard) - set(types):
        name = wanted.pop()
        if not (text := texts(name)):
            return {}
        types |= get_types_from_msg(text, name)
        wanted |= set(re.findall(r"\w+/msg/\w+", repr(types[name])))
    return types


def _installed(type_name: str) -> str:
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    paths = (Path(prefix, "share", f"{type_name}.msg") for prefix in prefixes)
    return next((path.read_text(encoding="utf-8") for path in paths if path.is_file()), "")


@functools.cache
def _shipped(path: Path) -> Callable[[str], str | None]:
    return expand(read_yaml(path)).get
