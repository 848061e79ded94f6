"""What the readers of bag files share. Each has `topics`, and `messages` in order of arrival."""

import bz2
import contextlib
import functools
from pathlib import Path
from typing import Any, NamedTuple

import lz4.frame
import zstandard

from sfm_predictor.base.errors import log

_INFLATERS: dict[str, Any] = {
    "zstd": lambda: zstandard.ZstdDecompressor().decompressobj(),
    "lz4": lz4.frame.LZ4FrameDecompressor,
    "bz2": bz2.BZ2Decompressor,
}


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


@functools.cache
def warn_cut_short(path: Path) -> None:
    log.warning(f"{path.name} is cut short or damaged: reading what is there")


def inflate(compression: str, data: bytes) -> bytes:
    """The uncompressed data, or as much as can be had if they are cut short."""
    if compression in ("", "none"):
        return data
    parts = []
    with contextlib.suppress(KeyError, zstandard.ZstdError, RuntimeError, OSError, EOFError):
        inflater = _INFLATERS[compression]()
        for start in range(0, len(data), 4096):
            parts.append(inflater.decompress(data[start : start + 4096]))
    return b"".join(parts)
