"""ROS 1 bags: by their index or, where a power loss left none, from the start."""

import io
import struct
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from rosbags.rosbag1 import Reader, ReaderError

from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

MAGIC = b"#ROSBAG V2.0\n"
MESSAGE, CHUNK, CONNECTION = b"\x02", b"\x05", b"\x07"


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
            counts = Counter(key for key, _, _ in self._scan())
            self.topics = [
                topic._replace(messages=counts[key]) for key, topic in self._connections.items()
            ]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        if not self._indexed:
            for key, arrival, data in self._scan():
                if key in self._connections and self._connections[key].name in topics:
                    yield RawMessage(self._connections[key].name, arrival, data)
            return
        with Reader(self._path) as reader:
            wanted = [one for one in reader.connections if one.topic in topics]
            try:
                for connection, arrival, data in reader.messages(wanted) if wanted else ():
                    yield RawMessage(connection.topic, arrival, data)
            except (ReaderError, RuntimeError, OSError, ValueError):
                warn_cut_short(self._path)

    def _scan(self) -> Iterator[tuple[bytes, int, bytes]]:
        with self._path.open("rb") as file:
            file.seek(len(MAGIC))
            yield from self._records(file, self._path.stat().st_size)

    def _records(self, file: IO[bytes], size: int) -> Iterator[tuple[bytes, int, bytes]]:
        while header := _fields(file.read(min(int.from_bytes(file.read(4), "little"), size))):
            length = int.from_bytes(file.read(4), "little")
            kind = header.get(b"op")
            # The chunk that was being written has no length yet, and runs to the end.
            body = file.read(min(length, size) if length or kind != CHUNK else -1)
            if kind == CHUNK:
                content = inflate(header.get(b"compression", b"").decode(errors="replace"), body)
                yield from self._records(io.BytesIO(content), len(content))
            elif len(body) < length or not body:
                return
            elif kind == MESSAGE and len(header.get(b"time", b"")) == 8:
                seconds, nanoseconds = struct.unpack("<II", header[b"time"])
                yield header.get(b"conn", b""), seconds * 10**9 + nanoseconds, body
            elif kind == CONNECTION:
                text = {
                    key: value.decode(errors="replace")
                    for key, value in (_fields(body) | header).items()
                }
                type_name = text.get(b"type", "").replace("/", "/msg/")
                topic = Topic(
                    text.get(b"topic", ""), type_name, text.get(b"message_definition", ""), 0, True
                )
                self._connections[header.get(b"conn", b"")] = topic


def _fields(data: bytes) -> dict[bytes, bytes]:
    fields, stream = {}, io.BytesIO(data)
    while length := int.from_bytes(stream.read(4), "little"):
        name, _, value = stream.read(length).partition(b"=")
        fields[name] = value
    return fields
