"""A bag, as a folder or a bare file. The files say what they hold: metadata.yaml can be wrong."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import zstandard

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import note_input
from sfm_predictor.recordings.bags import mcap_storage, ros1_storage, sqlite_storage
from sfm_predictor.recordings.bags.definitions import Parser
from sfm_predictor.recordings.bags.storage import (
    RawMessage,
    Storage,
    Topic,
    inflate,
    warn_cut_short,
)

_NAME = re.compile(r"(.*?)(_\d+)?\.(mcap|db3|bag)(\.zstd|\.active)?$", re.IGNORECASE)
_ZSTD = b"\x28\xb5\x2f\xfd"
_MAGICS = (mcap_storage.MAGIC, sqlite_storage.MAGIC, ros1_storage.MAGIC, _ZSTD)


def is_bag(path: Path) -> bool:
    named = path.name == "metadata.yaml" or _NAME.match(path.name)
    return path.is_dir() or bool(named) or _start_of(path).startswith(_MAGICS)


class Bag:
    def __init__(self, path: Path) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="sfm_predictor-"))
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)
        files = _files_of(path.parent if path.name == "metadata.yaml" else path)
        for file in (*files, files[0].with_name("metadata.yaml")):
            note_input(file)
        self._storages = [one for file in files if (one := self._open(file, alone=len(files) == 1))]
        self.topics: dict[str, Topic] = {}
        for storage in self._storages:
            for topic in storage.topics:
                earlier = self.topics.get(topic.name, topic._replace(messages=0))
                kept = earlier if earlier.messages else topic
                self.topics[topic.name] = kept._replace(messages=earlier.messages + topic.messages)
        self._parsers: dict[str, Parser] = {}

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        for storage in self._storages if topics else ():
            yield from storage.messages(topics)

    def parser(self, topic: str) -> Parser:
        if topic not in self._parsers:
            self._parsers[topic] = Parser(self.topics[topic])
        return self._parsers[topic]

    def parse(self, message: RawMessage) -> Any:
        compressed = message.data[:4] == _ZSTD and not self.topics[message.topic].ros1
        return self.parser(message.topic).parse(
            inflate("zstd", message.data) if compressed else message.data
        )

    def _open(self, file: Path, alone: bool) -> Storage | None:
        if _start_of(file).startswith(_ZSTD):
            file = self._unpacked(file)
        start = _start_of(file)
        if start.startswith(mcap_storage.MAGIC):
            return mcap_storage.McapStorage(file)
        if start.startswith(sqlite_storage.MAGIC):
            return sqlite_storage.SqliteStorage(file, self._scratch)
        if start.startswith(ros1_storage.MAGIC):
            return ros1_storage.Ros1Storage(file)
        if alone:
            problem = "is no MCAP, SQLite or ROS 1 bag" if start else "is empty"
            raise InputError(f"{file.name} {problem}: check the recording")
        warn_cut_short(file)
        return None

    def _unpacked(self, file: Path) -> Path:
        unpacked = self._scratch / file.stem
        with file.open("rb") as source, unpacked.open("wb") as target:
            try:
                zstandard.ZstdDecompressor().copy_stream(source, target)
            except zstandard.ZstdError:
                warn_cut_short(file)
        return unpacked


def _start_of(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(16)


def _files_of(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    names = {
        file: match
        for file in path.iterdir()
        if file.is_file() and not file.name.startswith("._") and (match := _NAME.match(file.name))
    }
    if not names:
        raise InputError(f"{path} holds no .mcap, .db3 or .bag file: name the bag's own folder")
    # The metadata tells the bag's files from strays, though it may miss the last of a split.
    metadata = path / "metadata.yaml"
    text = metadata.read_text(errors="replace") if metadata.is_file() else ""
    listed = {
        match[1]
        for file, match in names.items()
        if re.search(rf"[\s/'\"]{re.escape(file.name)}", text)
    }
    files = [file for file, match in names.items() if match[1] in listed or not listed]
    # A split that was being compressed is there twice.
    files = [file for file in files if file.with_suffix("") not in files]
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), file.name))
