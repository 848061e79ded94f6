"""What each kind of bag file offers, whatever its format."""

import bz2
import contextlib
import functools
import logging
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import lz4.frame
import zstandard


class Topic(NamedTuple):
    name: str
    type_name: str
    definition: str  # .msg or IDL text; empty in older bags
    messages: int
    ros1: bool = False


class RawMessage(NamedTuple):
    topic: str
    arrival: int  # nanoseconds
    data: bytes


class Storage(Protocol):
    topics: list[Topic]

    def messages(self, topics: Collection[str]) -> Iterator[RawMessage]:
        """In order of arrival, without loading the file."""


@functools.cache
def warn_cut_short(path: Path) -> None:
    logging.getLogger("sfm_predictor").warning(
        f"{path.name} is cut short or damaged: reading what is there"
    )


def inflate(compression: str, data: bytes) -> bytes:
    """As much as can be had, if the data are cut short."""
    if compression in ("", "none"):
        return data
    makers: dict[str, Any] = {
        "zstd": zstandard.ZstdDecompressor().decompressobj,
        "lz4": lz4.frame.LZ4FrameDecompressor,
        "bz2": bz2.BZ2Decompressor,
    }
    if compression not in makers:
        return b""
    inflater, parts = makers[compression](), []
    with contextlib.suppress(zstandard.ZstdError, RuntimeError, OSError, EOFError):
        for start in range(0, len(data), 4096):
            parts.append(inflater.decompress(data[start : start + 4096]))
    return b"".join(parts)
