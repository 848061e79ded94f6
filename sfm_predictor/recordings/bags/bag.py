"""A bag, as a folder or a bare file. The files say what they hold: metadata.yaml can be wrong."""

import functools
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
from sfm_predictor.recordings.bags.definitions import MessageParser
from sfm_predictor.recordings.bags.mcap_storage import MCAP, McapStorage
from sfm_predictor.recordings.bags.ros1_storage import ROS1, Ros1Storage
from sfm_predictor.recordings.bags.sqlite_storage import SQLITE, SqliteStorage
from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

_NAME = re.compile(r"(.*?)(_\d+)?\.(mcap|db3|bag)(\.zstd|\.active)?$", re.IGNORECASE)
_ZSTD = b"\x28\xb5\x2f\xfd"


def is_bag(path: Path) -> bool:
    named = path.name == "metadata.yaml" or _NAME.match(path.name)
    return path.is_dir() or bool(named) or _start_of(path).startswith((MCAP, SQLITE, ROS1, _ZSTD))


class Bag:
    def __init__(self, path: Path) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="sfm_predictor-"))
        weakref.finalize(self, shutil.rmtree, self._scratch, ignore_errors=True)
        files = _files_of(path.parent if path.name == "metadata.yaml" else path)
        for file in (*files, files[0].with_name("metadata.yaml")):
            note_input(file)
        self._storages = [one for file in files if (one := self._open(file, alone=len(files) == 1))]
        topics: dict[str, Topic] = {}
        for topic in (topic for storage in self._storages for topic in storage.topics):
            earlier = topics.get(topic.name, topic._replace(messages=0))
            kept = earlier if earlier.messages else topic
            topics[topic.name] = kept._replace(messages=earlier.messages + topic.messages)
        self.topics = topics
        self.parser = functools.cache(lambda name: MessageParser(topics[name]))

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        for storage in self._storages if topics else ():
            yield from storage.messages(topics)

    def parse(self, raw: RawMessage) -> Any:
        is_packed = raw.data.startswith(_ZSTD) and not self.topics[raw.topic].ros1
        return self.parser(raw.topic).parse(inflate("zstd", raw.data) if is_packed else raw.data)

    def _open(self, file: Path, alone: bool) -> McapStorage | SqliteStorage | Ros1Storage | None:
        if _start_of(file).startswith(_ZSTD):
            with file.open("rb") as source, (self._scratch / file.stem).open("wb") as target:
                try:
                    zstandard.ZstdDecompressor().copy_stream(source, target)
                except zstandard.ZstdError:
                    warn_cut_short(file)
            file = self._scratch / file.stem
        if (start := _start_of(file)).startswith(SQLITE):
            return SqliteStorage(file, self._scratch)
        if start.startswith((MCAP, ROS1)):
            return McapStorage(file) if start.startswith(MCAP) else Ros1Storage(file)
        if alone:
            problem = "is no MCAP, SQLite or ROS 1 bag" if start else "is empty"
            raise InputError(f"{file.name} {problem}: check the recording")
        warn_cut_short(file)
        return None


def _start_of(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(16)


def _files_of(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    files = [one for one in path.iterdir() if one.is_file() and not one.name.startswith("._")]
    stems = {file: match[1] for file in files if (match := _NAME.match(file.name))}
    if not stems:
        raise InputError(f"{path} holds no .mcap, .db3 or .bag file: name the bag's own folder")
    # The metadata tells the bag's files from strays, though it may miss the last of a split.
    metadata = path / "metadata.yaml"
    text = metadata.read_text(errors="replace") if metadata.is_file() else ""
    listed = {stems[one] for one in stems if re.search(rf"[\s/'\"]{re.escape(one.name)}", text)}
    files = [file for file, stem in stems.items() if stem in listed or not listed]
    # A split that was being compressed is there twice.
    files = [file for file in files if file.with_suffix("") not in files]
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(12), file.name))
