"""A bag, as a folder or a bare file. The files say what they hold: metadata.yaml can be wrong."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from sfm_predictor.errors import InputError
from sfm_predictor.recordings.mcap_storage import McapStorage
from sfm_predictor.recordings.sqlite_storage import SqliteStorage
from sfm_predictor.recordings.storage import RawMessage, Storage, Topic

SUFFIXES = (".mcap", ".db3")


def is_bag(path: Path) -> bool:
    return path.is_dir() or path.suffix in SUFFIXES


class Bag:
    def __init__(self, path: Path) -> None:
        files = (
            [path] if path.is_file() else [one for one in path.iterdir() if one.suffix in SUFFIXES]
        )
        if not files:
            raise InputError(f"{path} holds no .mcap or .db3 file: name the bag's own folder")
        files.sort(key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), file.name))
        self._storages: list[Storage] = [
            McapStorage(file) if file.suffix == ".mcap" else SqliteStorage(file) for file in files
        ]
        self.topics: dict[str, Topic] = {}
        for storage in self._storages:
            for topic in storage.topics:
                earlier = self.topics[topic.name].messages if topic.name in self.topics else 0
                self.topics[topic.name] = topic._replace(messages=earlier + topic.messages)
        self._stores: dict[str, Any] = {}

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        for storage in self._storages if topics else ():
            yield from storage.messages(topics)

    def parse(self, message: RawMessage) -> Any:
        topic = self.topics[message.topic]
        if topic.name not in self._stores:
            store = get_typestore(Stores.EMPTY if topic.definition else Stores.LATEST)
            if topic.definition:
                store.register(get_types_from_msg(topic.definition, topic.type_name))
            self._stores[topic.name] = store
        return self._stores[topic.name].deserialize_cdr(message.data, topic.type_name)
