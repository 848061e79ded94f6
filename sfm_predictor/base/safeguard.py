"""Keeps a command's outputs off every file that it reads, by whichever path or link.

A folder that the command made, and then left empty, is removed.
"""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path

from sfm_predictor.base.errors import InputError

# What the command reads, what it is to write, and the folders that it has made.
_watched: ContextVar[tuple[list[Path], list[Path], list[Path]]] = ContextVar("files")


@contextlib.contextmanager
def watching_files() -> Iterator[None]:
    """The span of one command. Files that are read in an inner one do not count in the outer."""
    folders: list[Path] = []
    token = _watched.set(([], [], folders))
    try:
        yield
    finally:
        _watched.reset(token)
        for folder in reversed(folders):
            with contextlib.suppress(OSError):  # it holds something
                folder.rmdir()


@contextlib.contextmanager
def preparing_to_write(path: Path) -> Iterator[None]:
    """Make the file's folder, and name the file if that or the block fails."""
    _, _, folders = _watched.get(([], [], []))
    try:
        folders.extend(one for one in reversed(path.parents) if not one.exists())
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}: choose another place") from None


def note_input(path: Path) -> None:
    inputs, outputs, _ = _watched.get(([], [], []))
    inputs.append(path)
    _keep_apart([path], outputs)


def note_output(path: Path, updated: Iterable[Path | None] = ()) -> None:
    """Refuse an output that is an input, unless it is one of those that are to be `updated`."""
    if not any(one and same_file(path, one) for one in updated):
        inputs, outputs, _ = _watched.get(([], [], []))
        _keep_apart(inputs, [path])
        outputs.append(path)


def same_file(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve() or (
        one.exists() and other.exists() and one.samefile(other)
    )


def _keep_apart(inputs: list[Path], outputs: list[Path]) -> None:
    for output in outputs:
        if source := next((one for one in inputs if same_file(one, output)), None):
            also = "" if source == output else f" ({source})"
            raise InputError(f"{output} is the input{also}: choose another name for the output")
