"""Reads text as people save it, and writes files whole or not at all."""

import codecs
import contextlib
import errno
import json
import os
import shutil
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.errors import OUT_OF_MEMORY, InputError
from sfm_predictor.base.safeguard import note_input, preparing_to_write

MAX_TEXT_BYTES = 8_000_000


def _as_cp1252(error: Any) -> tuple[str, int]:
    """Excel saves CSV in Windows-1252, whose accented letters are errors in UTF-8."""
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error("as_cp1252", _as_cp1252)


def require_file(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file in it")
    if not path.exists():
        raise InputError(f"{path} does not exist: check the path")
    note_input(path)


def read_text(path: Path) -> str:
    require_file(path)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return text_of(data, path, MAX_TEXT_BYTES)


def text_of(data: bytes, path: Path, limit: int) -> str:
    """The text of up to `limit` bytes of Unicode or Windows-1252, with Unix's line ends."""
    encoding = json.detect_encoding(data)
    # A power loss leaves zeros at the end, and DOS an end-of-file mark.
    if "\0" in data.decode(encoding, "ignore").rstrip("\0\x1a"):
        raise InputError(
            f"{path} is not text, for it holds NUL: unpack an archive, save a workbook or arrays "
            "as CSV, give a bag as the input by its name, and give a map by its YAML file"
        )
    if len(data) > limit:
        raise InputError(f"{path} holds more than the limit of {limit // 10**6} MB: split it")
    text = data.decode(encoding, "as_cp1252").rstrip("\0\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


@contextlib.contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put `place`, such as a file's name, before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A scratch path that becomes `path` if the block succeeds, and vanishes if it does not."""
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file to write")
    path = path.resolve()  # write through a link, not over it
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.partial{path.suffix}")
    with preparing_to_write(path):
        scratch.touch()
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        # Only root gives a file away, but a member may choose its group, so that comes first.
        with contextlib.suppress(OSError):
            os.chown(scratch, -1, path.stat().st_gid, follow_symlinks=False)
            os.chown(scratch, path.stat().st_uid, -1, follow_symlinks=False)
        with contextlib.suppress(OSError):  # it may be new, or on a disk with no permissions
            shutil.copymode(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def home_expanded(name: str) -> Path:
    try:
        return Path(name).expanduser()
    except RuntimeError:
        raise InputError(f"{name} is in a home folder that is unknown: give a full path") from None


@contextlib.contextmanager
def open_arrays(path: Path, most_bytes: int, holding: str) -> Iterator[Mapping[str, Any]]:
    """The arrays of an .npz file. Whatever the block raises is put down to the file."""
    try:
        # The file is opened only once, since another process may replace it.
        with path.open("rb") as file, zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > most_bytes:
                raise ValueError("too large")
            if damaged := archive.testzip():  # numpy would parse an array before it checked it
                raise ValueError(f"bad {damaged}")
            yield np.lib.npyio.NpzFile(file)
    except Exception as error:  # a damaged file can fail in any way, as by a seek to nowhere
        fault = f"is damaged or no {holding} ({error}): move it away"
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            fault = f"cannot be read: {error.strerror}"
        fault = f"cannot be read: {OUT_OF_MEMORY}" if isinstance(error, MemoryError) else fault
        raise InputError(f"{path} {error if isinstance(error, InputError) else fault}") from None
