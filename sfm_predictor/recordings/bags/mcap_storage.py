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
from typing import Any, NamedTuple

from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Schema

from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.recordings.bags.storage import RawMessage, Topic, inflate, log, warn_cut_short

MCAP = b"\x89MCAP0\r\n"
_RECORD, _MESSAGE, _CHUNK = struct.Struct("<BQ"), struct.Struct("<HIQQ"), struct.Struct("<QQQII")
# Where the summary starts, where its offsets do, and its checksum.
_FOOTER = struct.Struct("<QQI")
# A chunk's head names its compression. With none, it gives one size twice.
_HEAD = re.compile(
    rb"(?s)\x06.{4}\0{4}.{16}((?!\0{4}).{4}\0{4}).{4}(?:\x04\0{3}zstd|\x03\0{3}lz4|\0{4}\1)"
)
# An application's own records have opcodes from here up.
_PRIVATE = 0x80


class _Message(NamedTuple):
    arrival: int
    channel: int
    data: bytes


class McapStorage:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        self._schemas: dict[int, Any] = {}
        self._channels: dict[int, Any] = {}
        self._chunks: list[Any] = []
        summary = self._summary()
        if summary:
            self._schemas, self._channels = summary.schemas, summary.channels
        if summary and summary.statistics and summary.chunk_indexes and summary.channels:
            self._chunks = sorted(summary.chunk_indexes, key=lambda one: one.message_start_time)
            counts = summary.statistics.channel_message_counts
        else:
            counts = Counter(one.channel for one in self._scan())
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
        for one in self._by_index(wanted) if self._chunks else self._scan():
            if one.channel in wanted:
                yield RawMessage(wanted[one.channel], one.arrival, one.data)

    def _summary(self) -> Any:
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
        for chunk in self._chunks:
            if chunk.message_index_offsets and not chunk.message_index_offsets.keys() & wanted:
                continue
            while waiting and waiting[0][0] <= chunk.message_start_time:
                yield heapq.heappop(waiting)[-1]
            start, end = chunk.chunk_start_offset, chunk.chunk_start_offset + chunk.chunk_length
            content, is_sound = _unpacked(self._data[start + _RECORD.size : end])
            if not is_sound:
                _warn_of_loss(self._path, chunk.message_start_time, chunk.message_end_time)
            for one in self._records_in(content if is_sound else b""):
                if one.channel in wanted:
                    heapq.heappush(waiting, (one.arrival, next(order), one))
        yield from (one for _, _, one in sorted(waiting))

    def _scan(self) -> Iterator[_Message]:
        data, at, newest, lost = self._data, len(MCAP), 0, False
        while at + _RECORD.size <= len(data):
            opcode, length = _RECORD.unpack_from(data, at)
            end = at + _RECORD.size + length
            if (opcode, length) == (Opcode.DATA_END, 4):
                break
            if opcode == Opcode.CHUNK:
                content, is_sound = _unpacked(data[at + _RECORD.size : end])
            else:  # an index or an attachment cannot hold a chunk, or else its length is wrong
                fits = end <= len(data) and (0 < opcode < Opcode.DATA_END or opcode >= _PRIVATE)
                is_sound = fits and (opcode == Opcode.MESSAGE or not _HEAD.search(data, at, end))
                content = data[at:end] if is_sound else b""
            following = None if is_sound else _HEAD.search(data, at + 1)
            # What there is of the last chunk of a file that is cut short is good.
            if not is_sound and (following or end <= len(data)):
                content, lost, end = b"", True, following.start() if following else len(data)
            for one in self._records_in(content):
                if lost:
                    _warn_of_loss(self._path, newest, one.arrival)
                newest, lost = one.arrival, False
                yield one
            at = end
        if lost:
            _warn_of_loss(self._path, newest, 0)

    def _records_in(self, content: bytes) -> Iterator[_Message]:
        at = 0
        while at + _RECORD.size <= len(content):
            opcode, length = _RECORD.unpack_from(content, at)
            start, at = at + _RECORD.size, at + _RECORD.size + length
            if at > len(content):
                return
            if opcode == Opcode.MESSAGE and length >= _MESSAGE.size:
                channel, _, arrival, _ = _MESSAGE.unpack_from(content, start)
                yield _Message(arrival, channel, content[start + _MESSAGE.size : at])
            elif opcode in (Opcode.SCHEMA, Opcode.CHANNEL):
                self._define(opcode == Opcode.SCHEMA, content[start:at])

    def _define(self, is_schema: bool, body: bytes) -> None:
        try:
            found = (Schema if is_schema else Channel).read(ReadDataStream(io.BytesIO(body)))
        except Exception:  # a damaged record can fail in any way
            warn_cut_short(self._path)
        else:
            (self._schemas if is_schema else self._channels).setdefault(found.id, found)


@functools.cache
def _warn_of_loss(path: Path, since: int, until: int) -> None:
    """A time of 0 stands for the start or the end."""
    first, last = (f"{one / NANOSECONDS:.2f} s" if one else "" for one in (since, until))
    span = f"from {first or 'the start'} to {last or 'the end'}"
    log.warning(f"{path.name} is damaged: what it recorded {span} is lost")


def _unpacked(chunk: bytes) -> tuple[bytes, bool]:
    """A chunk's records, and whether they are sound. A checksum of 0 is one that was left out."""
    _, _, size, checksum, name_length = _CHUNK.unpack_from(chunk.ljust(_CHUNK.size))
    end = _CHUNK.size + name_length
    content = inflate(chunk[_CHUNK.size : end].decode(errors="replace"), chunk[end + 8 :])
    # Zeros that wiped the checksum would have wiped the length after it too.
    stored = int.from_bytes(chunk[end : end + 8], "little")
    is_whole = stored == len(chunk) - end - 8 and len(content) == size
    return content, is_whole and checksum in (0, zlib.crc32(content))
