"""Reads text as people save it, and writes files whole or not at all."""

import codecs
import contextlib
import logging
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.kinds import refuse_other_kinds
from sfm_predictor.base.safeguard import make_folder_for, note_input

MAX_TEXT_BYTES = 8_000_000

_log = logging.getLogger("sfm_predictor")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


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
    if len(data) > MAX_TEXT_BYTES:
        refuse_other_kinds(path, data)
        raise InputError(f"{path} is larger than the limit of {MAX_TEXT_BYTES // 10**6} MB")
    return text_of(data, path)


def text_of(data: bytes, path: Path) -> str:
    """From UTF-8, UTF-16, UTF-32 or else Windows-1252."""
    refuse_other_kinds(path, data)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode(encoding, "surrogateescape" if "8" in encoding else "replace")
        text = re.sub(
            "[\udc80-\udcff]",
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"),
            text,
        )
        if "\0" not in text.rstrip("\0"):
            _log.warning(
                f"{path} is not UTF-8, so its names are read as Windows-1252: "
                "save it as UTF-8 if they look wrong"
            )
    # A power loss leaves zeros at the end, and DOS an end-of-file mark.
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path} is not a text file: save it as UTF-8 text")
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
    try:
        make_folder_for(path)
        scratch.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}: choose another place") from None
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        _copy_owner(path, scratch)
        with contextlib.suppress(OSError):  # it may be new, or on a disk with no permissions
            shutil.copymode(path, scratch)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _copy_owner(model: Path, path: Path) -> None:
    """As far as this user may: only root gives a file away, but a member may choose its group."""
    with contextlib.suppress(OSError):
        wanted = model.stat()
        os.chown(path, -1, wanted.st_gid, follow_symlinks=False)
        os.chown(path, wanted.st_uid, -1, follow_symlinks=False)


def home_expanded(name: str) -> Path:
    try:
        return Path(name).expanduser()
    except RuntimeError:
        raise InputError(f"{name} is in a home folder that is unknown: give a full path") from None
