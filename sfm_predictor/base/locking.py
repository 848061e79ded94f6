"""Lets processes, also on other computers, take turns at one file."""

import contextlib
import glob
import os
import time
from collections.abc import Iterator
from pathlib import Path

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.safeguard import make_folder_for

PATIENCE = 30.0


@contextlib.contextmanager
def locked(path: Path, patience: float = PATIENCE) -> Iterator[None]:
    """A process that dies lets go."""
    real, deadline = path.resolve(), time.monotonic() + patience
    name = real.with_name(f".{real.name}.lock")
    with contextlib.ExitStack() as stack:
        try:
            make_folder_for(name)
            while not _take(name, stack):
                if time.monotonic() > deadline:
                    raise InputError(f"another process has held {name} for {patience:g} s")
                time.sleep(0.02)
        except OSError as error:
            raise InputError(
                f"cannot write {path}: {error.strerror}: choose another place"
            ) from None
        yield


def remove_leftovers(path: Path) -> None:
    """The scratch files of writers that were killed. Only the lock's holder has a live one."""
    real = path.resolve()
    pattern = f".{glob.escape(real.stem)}.*.partial{glob.escape(real.suffix)}"
    if found := [one for one in real.parent.glob(pattern) if _is_scratch_of(real, one)]:
        with contextlib.suppress(InputError, OSError), locked(path, patience=0):
            for leftover in found:
                leftover.unlink(missing_ok=True)


def _is_scratch_of(path: Path, other: Path) -> bool:
    return other.name.removeprefix(f".{path.stem}.").partition(".partial")[0].isdecimal()


def _take(name: Path, held: contextlib.ExitStack) -> bool:
    import fcntl  # which not every system has

    if (file := _open(name)) is None:
        return False
    with contextlib.ExitStack() as trying:
        trying.callback(os.close, file)
        with contextlib.suppress(BlockingIOError, FileNotFoundError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.path.samestat(os.fstat(file), name.stat()):  # else its last holder removed it
                trying.callback(_remove, name)
                held.push(trying.pop_all())
                return True
    return False


def _remove(name: Path) -> None:
    with contextlib.suppress(OSError):  # in a folder such as /tmp, only its maker may
        name.unlink()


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
