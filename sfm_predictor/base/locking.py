"""Lets processes, also on other computers, take turns at one file."""

import contextlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import preparing_to_write


@contextlib.contextmanager
def locked(path: Path, patience: float = 30.0) -> Iterator[None]:
    """Hold the file's lock, after waiting up to `patience` seconds. A process that dies lets go."""
    path, deadline = path.resolve(), time.monotonic() + patience
    name = path.with_name(f".{path.name}.lock")
    with preparing_to_write(path):
        while (lock := _take(name)) is None:
            if time.monotonic() > deadline:
                raise InputError(f"another process has held {name} for {patience:g} s")
            time.sleep(0.02)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # in a folder such as /tmp, only its maker may
            name.unlink()
        os.close(lock)


def remove_leftovers(path: Path) -> None:
    """Remove the scratch files of killed writers. Only the lock's holder has a live one."""
    path = path.resolve()
    scratch = re.compile(rf"\.{re.escape(path.stem)}\.\d+\.partial{re.escape(path.suffix)}")
    if found := [one for one in path.parent.glob(".*.partial*") if scratch.fullmatch(one.name)]:
        with contextlib.suppress(InputError, OSError), locked(path, patience=0):
            for leftover in found:
                leftover.unlink(missing_ok=True)


def _take(name: Path) -> int | None:
    """The descriptor of the lock file, or None if another process holds it."""
    import fcntl  # which not every system has

    if (file := _open(name)) is None:
        return None
    with contextlib.ExitStack() as stack, contextlib.suppress(BlockingIOError, FileNotFoundError):
        stack.callback(os.close, file)
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if os.path.samestat(os.fstat(file), name.stat()):  # else its last holder removed it
            return os.dup(file)
    return None


def _open(name: Path) -> int | None:
    """Every user may open a lock file, whatever its maker's umask, since it may outlast them."""
    with contextlib.suppress(FileExistsError):
        file = os.open(name, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
        with contextlib.suppress(OSError):  # a disk with no permissions
            os.fchmod(file, 0o666)
        return file
    # A network's file system locks only what is open for writing.
    for access in (os.O_RDWR, os.O_RDONLY):
        with contextlib.suppress(FileNotFoundError, PermissionError):  # just removed, or just made
            return os.open(name, access)
    return None
