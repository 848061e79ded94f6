"""Keeps a command's outputs off every file that it reads, by whichever path or link.

A folder that the command made, and then left empty, is removed.
"""

import contextlib
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path

from sfm_predictor.base.errors import InputError

# What is read, and what is to be written.
_run: ContextVar[tuple[list[Path], list[Path]]] = ContextVar("files")
_made: ContextVar[list[Path]] = ContextVar("folders")


@contextlib.contextmanager
def watching_files() -> Iterator[None]:
    files, folders = _run.set(([], [])), _made.set([])
    try:
        yield
    finally:
        for folder in reversed(_made.get()):
            with contextlib.suppress(OSError):  # it holds something
                folder.rmdir()
        _run.reset(files)
        _made.reset(folders)


def make_folder_for(path: Path) -> None:
    _made.get([]).extend(one for one in reversed(path.parents) if not one.exists())
    path.parent.mkdir(parents=True, exist_ok=True)


def note_input(path: Path) -> None:
    inputs, outputs = _run.get(([], []))
    inputs.append(path)
    _keep_apart([path], outputs)


def note_output(path: Path, updated: Iterable[Path | None] = ()) -> None:
    """`updated` are the inputs that it may replace."""
    if not any(one and same_file(path, one) for one in updated):
        inputs, outputs = _run.get(([], []))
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
