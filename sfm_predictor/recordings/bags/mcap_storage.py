"""MCAP files: by their index or, where a power loss left none, from the start."""

import io
import re
import struct
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO, Any

from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Schema

from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

MAGIC = b"\x89MCAP0\r\n"


class McapStorage:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._schemas: dict[int, Any] = {}
        self._channels: dict[int, Any] = {}
        summary = self._summary()
        self._indexed = bool(
            summary and summary.statistics and summary.chunk_indexes and summary.channels
        )
        if self._indexed:
            self._schemas, self._channels = summary.schemas, summary.channels
            counts = summary.statistics.channel_message_counts
        else:
            counts = Counter(channel for channel, _, _ in self._scan())
        self.topics = [
            Topic(
                channel.topic,
                re.sub(r"^(\w+)/(\w+)$", r"\1/msg/\2", schema.name),  # ROS 1 leaves out msg
                schema.data.decode(errors="replace"),
                counts.get(key, 0),
                ros1=channel.message_encoding == "ros1",
            )
            for key, channel in self._channels.items()
            if (schema := self._schemas.get(channel.schema_id))
        ]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        if not self._indexed:
            for key, arrival, data in self._scan():
                if key in self._channels and self._channels[key].topic in topics:
                    yield RawMessage(self._channels[key].topic, arrival, data)
            return
        with self._path.open("rb") as file:
            try:
                for _, channel, message in SeekingReader(file).iter_messages(list(topics)):
                    yield RawMessage(channel.topic, message.log_time, message.data)
            except Exception:  # each decompressor has its own errors
                warn_cut_short(self._path)

    def _summary(self) -> Any:
        with self._path.open("rb") as file:
            file.seek(max(self._path.stat().st_size - len(MAGIC), 0))
            if file.read() == MAGIC:
                try:
                    file.seek(0)
                    return SeekingReader(file).get_summary()
                except Exception:  # a damaged summary can fail in any way
                    pass
        warn_cut_short(self._path)
        return None

    def _scan(self) -> Iterator[tuple[int, int, bytes]]:
        with self._path.open("rb") as file:
            file.seek(len(MAGIC))
            yield from self._records(file, self._path.stat().st_size)

    def _records(self, file: IO[bytes], size: int) -> Iterator[tuple[int, int, bytes]]:
        """The library's readers give up on a chunk that is cut, with all the messages in it."""
        while len(head := file.read(9)) == 9 and head[0]:
            opcode, length = struct.unpack("<BQ", head)
            body = file.read(min(length, size))
            try:
                if opcode == Opcode.CHUNK:
                    name_end = 32 + struct.unpack_from("<I", body, 28)[0]
                    content = inflate(body[32:name_end].decode(), body[name_end + 8 :])
                    yield from self._records(io.BytesIO(content), len(content))
                elif len(body) < length or opcode == Opcode.DATA_END:
                    return
                elif opcode == Opcode.MESSAGE:
                    channel, _, arrival = struct.unpack_from("<HIQ", body)
                    yield channel, arrival, body[22:]
                elif opcode == Opcode.SCHEMA:
                    schema = Schema.read(ReadDataStream(io.BytesIO(body)))
                    self._schemas[schema.id] = schema
                elif opcode == Opcode.CHANNEL:
                    described = Channel.read(ReadDataStream(io.BytesIO(body)))
                    self._channels[described.id] = described
            except (struct.error, ValueError):
                return
