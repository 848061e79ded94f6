"""MCAP files: by their index or, where that is missing or damaged, from the start.

The library's readers give up at the first damage, with all that follows it.
"""

import contextlib
import functools
import heapq
import io
import itertools
import mmap
import re
import struct
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Chunk, Schema
from mcap.summary import Summary

from sfm_predictor.base.errors import log
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, warn_cut_short

MCAP = b"\x89MCAP0\r\n"
_RECORD, _MESSAGE = struct.Struct("<BQ"), struct.Struct("<HIQQ")
# Where the summary starts, where its offsets do, and its checksum.
_FOOTER = struct.Struct("<QQI")
# A chunk's head has its first time, and its compression. With none, it gives one size twice.
_HEAD = re.compile(
    rb"(?s)\x06.{4}\0{4}(.{8}).{8}((?!\0{4}).{4}\0{4}).{4}(?:\x04\0{3}zstd|\x03\0{3}lz4|\0{4}\2)"
)
# An application's own records have opcodes from here up.
_PRIVATE = 0x80
# The bytes of a chunk's record, but for its data and the name of their compression.
_CHUNK_FIELDS = 40
# A message's time of arrival, channel and data.
_Message = tuple[int, int, bytes]


class McapStorage:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        summary = self._summary() or Summary()
        self._schemas, self._channels = summary.schemas, summary.channels
        self._chunks = summary.chunk_indexes if summary.statistics and summary.channels else []
        if summary.statistics and self._chunks:
            counts = summary.statistics.channel_message_counts
        else:
            counts = Counter(channel for _, channel, _ in self._scan())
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
        wanted = {key: one.topic for key, one in self._channels.items() if one.topic in topics}
        for arrival, channel, data in self._by_index(wanted) if self._chunks else self._scan():
            if channel in wanted:
                yield RawMessage(wanted[channel], arrival, data)

    def _summary(self) -> Summary | None:
        data, footer = self._data, len(self._data) - len(MCAP) - _FOOTER.size
        if footer > 0 and data[-len(MCAP) :] == MCAP:
            start, _, checksum = _FOOTER.unpack_from(data, footer)
            if not start or checksum in (0, zlib.crc32(data[start : footer + 16])):
                # A damaged summary can fail in any way.
                with contextlib.suppress(Exception), self._path.open("rb") as file:
                    return SeekingReader(file).get_summary()
        warn_cut_short(self._path)
        return None

    def _by_index(self, wanted: Collection[int]) -> Iterator[_Message]:
        """Chunks may overlap in time, so a message waits until no later chunk can precede it."""
        waiting: list[tuple[int, int, _Message]] = []
        order = itertools.count()
        for chunk in sorted(self._chunks, key=lambda one: one.message_start_time):
            if chunk.message_index_offsets and not chunk.message_index_offsets.keys() & wanted:
                continue
            while waiting and waiting[0][0] <= chunk.message_start_time:
                yield heapq.heappop(waiting)[-1]
            start, end = chunk.chunk_start_offset, chunk.chunk_start_offset + chunk.chunk_length
            content, is_sound = self._unpacked(self._data[start + _RECORD.size : end])
            if not is_sound:
                _warn_of_loss(self._path, chunk.message_start_time, chunk.message_end_time)
            for message in self._records_in(content if is_sound else b""):
                if message[1] in wanted:
                    heapq.heappush(waiting, (message[0], next(order), message))
        yield from (one for _, _, one in sorted(waiting))

    def _scan(self) -> Iterator[_Message]:
        data, at, newest = self._data, len(MCAP), 0
        while at + _RECORD.size <= len(data):
            opcode, length = _RECORD.unpack_from(data, at)
            end = at + _RECORD.size + length
            if (opcode, length) == (Opcode.DATA_END, 4):
                break
            if opcode == Opcode.CHUNK:
                content, is_sound = self._unpacked(data[at + _RECORD.size : end])
            else:  # an index or an attachment cannot hold a chunk, or else its length is wrong
                fits = end <= len(data) and (0 < opcode < Opcode.DATA_END or opcode >= _PRIVATE)
                is_sound = fits and (opcode == Opcode.MESSAGE or not _HEAD.search(data, at, end))
                content = data[at:end] if is_sound else b""
            following = None if is_sound else _HEAD.search(data, at + 1)
            # What there is of the last chunk of a file that is cut short is good.
            if not is_sound and (following or end <= len(data)):
                content, end = b"", following.start() if following else len(data)
                until = int.from_bytes(following[1], "little") if following else 0
                _warn_of_loss(self._path, newest, until)
            for newest, channel, message in self._records_in(content):
                yield newest, channel, message
            at = end

    def _records_in(self, content: bytes) -> Iterator[_Message]:
        at = 0
        while at + _RECORD.size <= len(content):
            opcode, length = _RECORD.unpack_from(content, at)
            start, at = at + _RECORD.size, at + _RECORD.size + length
            if at > len(content):
                return
            if opcode == Opcode.MESSAGE and length >= _MESSAGE.size:
                channel, _, arrival, _ = _MESSAGE.unpack_from(content, start)
                yield arrival, channel, content[start + _MESSAGE.size : at]
            elif opcode == Opcode.SCHEMA and (schema := self._read(Schema, content[start:at])):
                self._schemas.setdefault(schema.id, schema)
            elif opcode == Opcode.CHANNEL and (found := self._read(Channel, content[start:at])):
                self._channels.setdefault(found.id, found)

    def _read(self, record: Any, body: bytes) -> Any:
        try:
            return record.read(ReadDataStream(io.BytesIO(body)))
        except Exception:  # a damaged record can fail in any way
            warn_cut_short(self._path)

    def _unpacked(self, body: bytes) -> tuple[bytes, bool]:
        """A chunk's records, and whether they are sound. A checksum of 0 was left out."""
        if not (chunk := self._read(Chunk, body)):
            return b"", False
        content = inflate(chunk.compression, chunk.data)
        # Zeros that wiped the checksum would have wiped the length after it too.
        fits = len(body) == _CHUNK_FIELDS + len(chunk.compression) + len(chunk.data)
        is_whole = fits and len(content) == chunk.uncompressed_size
        return content, is_whole and chunk.uncompressed_crc in (0, zlib.crc32(content))


@functools.cache
def _warn_of_loss(path: Path, since: int, until: int) -> None:
    """A time of 0 stands for the start or the end."""
    first, last = (f"{one / NANOSECONDS:.2f} s" if one else "" for one in (since, until))
    span = f"from {first or 'the start'} to {last or 'the end'}"
    log.warning(f"{path.name} is damaged: what it recorded {span} is lost")
