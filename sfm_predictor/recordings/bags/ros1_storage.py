"""ROS 1 bags: by their index or, where a power loss left none, from the start."""

import io
import struct
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from rosbags.rosbag1 import Reader, ReaderError

from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

ROS1 = b"#ROSBAG V2.0\n"
MESSAGE, CHUNK, CONNECTION = b"\x02", b"\x05", b"\x07"
_ABOUT = b"topic", b"type", b"message_definition"


class Ros1Storage:
    def __init__(self, path: Path) -> None:
        self._path, self._indexed = path, True
        self._connections: dict[bytes, Topic] = {}
        try:
            with Reader(path) as reader:
                self.topics = [
                    Topic(one.topic, one.msgtype, one.msgdef.data, one.msgcount, True)
                    for one in reader.connections
                ]
        except (ReaderError, struct.error, ValueError, KeyError, AssertionError):
            warn_cut_short(path)
            self._indexed = False
            counts = Counter(one.topic for one in self._scan())
            topics = {one.name: one for one in self._connections.values()}
            self.topics = [one._replace(messages=counts[name]) for name, one in topics.items()]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        if not self._indexed:
            yield from (one for one in self._scan() if one.topic in topics)
            return
        with Reader(self._path) as reader:
            wanted = [one for one in reader.connections if one.topic in topics]
            try:
                for connection, arrival, data in reader.messages(wanted) if wanted else ():
                    yield RawMessage(connection.topic, arrival, data)
            except (ReaderError, RuntimeError, OSError, ValueError):
                warn_cut_short(self._path)

    def _scan(self) -> Iterator[RawMessage]:
        with self._path.open("rb") as file:
            file.seek(len(ROS1))
            yield from self._records(file, self._path.stat().st_size)

    def _records(self, file: IO[bytes], size: int) -> Iterator[RawMessage]:
        while header := _fields(file.read(min(_length(file), size))):
            length, kind, key = _length(file), header[b"op"], header[b"conn"]
            # The chunk that was being written has no length yet, and runs to the end.
            body = file.read(min(length, size) if length or kind != CHUNK else -1)
            if kind == CHUNK:
                content = inflate(header[b"compression"].decode(errors="replace"), body)
                yield from self._records(io.BytesIO(content), len(content))
            elif len(body) < length or not body:
                return
            elif kind == MESSAGE and len(header[b"time"]) == 8 and key in self._connections:
                seconds, nanoseconds = struct.unpack("<II", header[b"time"])
                yield RawMessage(self._connections[key].name, seconds * 10**9 + nanoseconds, body)
            elif kind == CONNECTION:
                fields = _fields(body) | header
                name, of, text = (fields[one].decode(errors="replace") for one in _ABOUT)
                self._connections[key] = Topic(name, of.replace("/", "/msg/"), text, 0, ros1=True)


def _length(stream: IO[bytes]) -> int:
    return int.from_bytes(stream.read(4), "little")


def _fields(data: bytes) -> dict[bytes, bytes]:
    fields, stream = defaultdict[bytes, bytes](bytes), io.BytesIO(data)
    while length := _length(stream):
        name, _, value = stream.read(length).partition(b"=")
        fields[name] = value
    return fields
