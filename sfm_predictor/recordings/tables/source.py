"""A table's text, from a file or a pipe, compressed or not, or from JuPedSim's database."""

import bz2
import contextlib
import gzip
import io
import itertools
import lzma
import sqlite3
import sys
import zlib
from pathlib import Path
from typing import IO, Any

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import require_file, text_of

STANDARD_INPUT = Path("-")
MAX_TABLE_BYTES = 200_000_000
_PACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ": lzma}


def is_stream(path: Path) -> bool:
    """Whether it can be read only once."""
    return path == STANDARD_INPUT or path.is_fifo() or path.is_char_device()


def is_jupedsim(path: Path) -> bool:
    with contextlib.suppress(sqlite3.Error):
        return path.is_file() and bool(_query(path, "PRAGMA table_info(trajectory_data)"))
    return False


def table_text(path: Path) -> str:
    if path == STANDARD_INPUT:
        data = _within_limit(sys.stdin.buffer)
    else:
        require_file(path)
        with path.open("rb") as file:
            data = _within_limit(file)
    try:
        if is_jupedsim(path):
            rates = _query(path, "SELECT '# fps: ' || value FROM metadata WHERE key = 'fps'")
            rows = _query(path, "SELECT frame, id, pos_x, pos_y FROM trajectory_data")
            lines = (",".join(map(str, row)) for row in [*rates, ["frame,id,x/m,y/m"], *rows])
            return "\n".join([*lines, ""])
        if packer := next((one for start, one in _PACKERS.items() if data.startswith(start)), None):
            data = _within_limit(packer.open(io.BytesIO(data)))
    except (OSError, EOFError, zlib.error, lzma.LZMAError, sqlite3.Error) as error:
        raise InputError(f"{path} cannot be unpacked ({error}): copy it again") from None
    return text_of(data, path, MAX_TABLE_BYTES)


def _query(path: Path, query: str) -> list[Any]:
    address = f"{path.resolve().as_uri()}?immutable=1"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
        return database.execute(query).fetchall()


def _within_limit(stream: IO[bytes]) -> bytes:
    """The bytes, up to a little over the limit. One read of that size would reserve it all."""
    parts = iter(lambda: stream.read(10**6), b"")
    return b"".join(itertools.islice(parts, MAX_TABLE_BYTES // 10**6 + 1))
