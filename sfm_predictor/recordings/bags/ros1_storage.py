"""ROS 1 bags: by their index or, where a power loss left none, from the start."""

import contextlib
import io
import struct
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO

from rosbags.rosbag1.reader import Header, Reader, ReaderError, RecordType, read_bytes, read_uint32

from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

ROS1 = b"#ROSBAG V2.0\n"
_ABOUT = "topic", "type", "message_definition"
# What the library raises at damage.
_DAMAGE = ReaderError, struct.error, ValueError, KeyError, AssertionError, RuntimeError, OSError


class Ros1Storage:
    def __init__(self, path: Path) -> None:
        self._path, self._indexed = path, True
        self._connections: dict[int, Topic] = {}
        try:
            with Reader(path) as reader:
                self.topics = [
                    Topic(one.topic, one.msgtype, one.msgdef.data, one.msgcount, True)
                    for one in reader.connections
                ]
        except _DAMAGE:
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
            except _DAMAGE:
                warn_cut_short(self._path)

    def _scan(self) -> Iterator[RawMessage]:
        with self._path.open("rb") as file:
            file.seek(len(ROS1))
            yield from self._records(file)

    def _records(self, file: BinaryIO) -> Iterator[RawMessage]:
        with contextlib.suppress(*_DAMAGE):  # which the end of the records raises too
            while True:
                header, length = Header.read(file), read_uint32(file)
                if (kind := header.get_uint8("op")) == RecordType.CHUNK:
                    # The chunk that was being written has no length yet, and runs to the end.
                    content = inflate(header.get_string("compression"), file.read(length or -1))
                    yield from self._records(io.BytesIO(content))
                elif not (body := read_bytes(file, length)):  # zeros, after a power loss
                    return
                elif kind == RecordType.CONNECTION:
                    about = Header.read(io.BytesIO(struct.pack("<I", length) + body)) | header
                    name, of, text = (about[one].decode(errors="replace") for one in _ABOUT)
                    topic = Topic(name, of.replace("/", "/msg/"), text, 0, ros1=True)
                    self._connections[header.get_uint32("conn")] = topic
                elif kind == RecordType.MSGDATA and header.get_uint32("conn") in self._connections:
                    name = self._connections[header.get_uint32("conn")].name
                    yield RawMessage(name, header.get_time("time"), body)
