"""A table's text, from a file or a pipe, compressed or not."""

import bz2
import gzip
import io
import lzma
import sys
import zlib
from pathlib import Path
from typing import IO, Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import require_file, text_of
from sfm_predictor.recordings.tables.jupedsim import is_jupedsim, jupedsim_table

STANDARD_INPUT = Path("-")
MAX_TABLE_BYTES = 200_000_000
_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ": lzma}


def is_stream(path: Path) -> bool:
    """One that can be read only once."""
    return path == STANDARD_INPUT or path.is_fifo() or path.is_char_device()


def table_text(path: Path) -> str:
    if path == STANDARD_INPUT:
        data = _within_limit(sys.stdin.buffer, path)
    else:
        require_file(path)
        if is_jupedsim(path):
            return jupedsim_table(path)
        with path.open("rb") as file:
            data = _within_limit(file, path)
    if packer := next((one for start, one in _PACKERS.items() if data.startswith(start)), None):
        try:
            data = _within_limit(packer.open(io.BytesIO(data)), path)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{path} cannot be unpacked ({error}): copy it again") from None
    return text_of(data, path)


def _within_limit(stream: IO[bytes], path: Path) -> bytes:
    parts, size = [], 0
    while part := stream.read(1 << 20):
        parts.append(part)
        if (size := size + len(part)) > MAX_TABLE_BYTES:
            raise InputError(
                f"{path} holds more than the limit of {MAX_TABLE_BYTES // 10**6} MB: split it"
            )
    return b"".join(parts)
