"""A command's inputs and outputs: how they are named, and how outputs are written whole."""

import argparse
import contextlib
import errno
import logging
import sys
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import read_text, whole_file
from sfm_predictor.base.safeguard import note_output, watching_files
from sfm_predictor.recordings.tables.robot_table import robot_table_beside

STILLS = (".png", ".svg")
_BUFFER = 1 << 20


class Scratch(dict[str, list[Path]]):
    """The files being written, by suffix."""

    def __init__(self, suffixes: Sequence[str]) -> None:
        super().__init__({suffix: [] for suffix in suffixes})
        self.outputs: dict[Path, Path] = {}  # that each will become

    def of(self, suffixes: Sequence[str]) -> list[Path]:
        return [path for suffix in suffixes for path in self[suffix]]

    def named(self, suffixes: Sequence[str]) -> dict[Path, Path]:
        """By their outputs."""
        return {self.outputs[path]: path for path in self.of(suffixes)}


def add_files(
    parser: argparse.ArgumentParser,
    name: str,
    meaning: str,
    suffixes: Sequence[str],
    default: str = "",
    several: bool = False,
) -> None:
    """The input, or `several`, and the outputs. `default` is what goes to standard output."""
    given = parser.add_argument("input", nargs="+" if several else None, metavar=name, help=meaning)
    given.required = False  # -o may have taken it: see `files_of`
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        nargs="+",
        default=[],
        metavar="OUT",
        help=f"{', '.join(suffixes)}; may repeat"
        + (f" (default: {default} on standard output)" if default else ""),
    )


def files_of(
    options: argparse.Namespace, suffixes: Sequence[str], several: bool = False
) -> tuple[list[Path], list[Path]]:
    """The inputs and the outputs. Inputs may follow the outputs of an -o."""
    groups = [list(map(Path, group)) for group in options.output]
    inputs = list(map(Path, (options.input or []) if several else filter(None, [options.input])))
    if not inputs:
        inputs = _taken_from(groups, suffixes, several)
    if not inputs:
        raise InputError(f"name what to read: see 'sfm-predictor {options.command} --help'")
    return without_robots(inputs), [path for group in groups for path in group]


def without_robots(inputs: Sequence[Path]) -> list[Path]:
    """A shell's *.csv also names the robots' tables, which are read with their people's."""
    return [path for path in inputs if path not in map(robot_table_beside, inputs)]


def _taken_from(groups: list[list[Path]], suffixes: Sequence[str], several: bool) -> list[Path]:
    """The last words of an -o. If another could be the input, a wrong guess would destroy it."""
    longer = [group for group in groups if len(group) > 1]
    if not longer:
        return []
    group = max(longer, key=lambda one: one[-1].exists() and not _is_picture(one[-1]))
    inputs = [group.pop()]
    while several and len(group) > 1 and group[-1].suffix.lower() not in suffixes:
        inputs.insert(0, group.pop())
    for rival in (path for one in groups for path in one[1:]):
        if rival.exists() and not _is_picture(rival):
            raise InputError(f"{rival} or {inputs[0]} could be the input: name it before -o")
    return inputs


def _is_picture(path: Path) -> bool:
    return path.suffix.lower() in (*STILLS, ".gif")


def check_suffixes(outputs: Sequence[Path], suffixes: Sequence[str]) -> None:
    for path in outputs:
        if path.suffix.lower() not in suffixes:
            raise InputError(f"cannot write {path}: end its name with {' or '.join(suffixes)}")


@contextlib.contextmanager
def staged(
    outputs: Sequence[Path], suffixes: Sequence[str], updated: Sequence[Path | None] = ()
) -> Iterator[Scratch]:
    """Scratch files, which become the outputs only if the whole block succeeds.

    `updated` are the only inputs that an output may replace.
    """
    check_suffixes(outputs, suffixes)
    for path in outputs:
        note_output(path, updated)
    scratch = Scratch(suffixes)
    unique = list({path.resolve(): path for path in outputs}.values())
    with _naming(unique), contextlib.ExitStack() as stack:
        for path in unique:
            partial = stack.enter_context(whole_file(path))
            scratch[path.suffix.lower()].append(partial)
            scratch.outputs[partial] = path
        yield scratch
    for path in unique:
        logging.getLogger("sfm_predictor").info(f"wrote {path}")


@contextlib.contextmanager
def _naming(outputs: Sequence[Path]) -> Iterator[None]:
    """A write that finds no room does not say to which file."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        names = ", ".join(map(str, outputs)) or "the standard output"
        raise InputError(f"cannot write {names}: {error.strerror}: make room") from None


def with_checksum(text: str) -> str:
    """The YAML with a last line, by which a later run can tell that nobody has edited it."""
    return f"{text}# A checksum, which shows any edit: {zlib.crc32(text.encode()):08x}\n"


def is_edited(path: Path) -> bool:
    """Whether the file holds anything but what `with_checksum` gave."""
    if not path.is_file():
        return False
    with watching_files():  # this does not make it an input
        text = read_text(path)
    written = "".join(text.splitlines(keepends=True)[:-1])
    return bool(text.strip()) and text != with_checksum(written)


def open_tables(stack: contextlib.ExitStack, scratch: Scratch, header: str) -> list[IO[str]]:
    """The CSV outputs, or standard output if there is no output at all."""
    tables: list[IO[str]] = [
        stack.enter_context(path.open("w", _BUFFER, encoding="utf-8", newline=""))
        for path in scratch[".csv"]
    ]
    if not any(scratch.values()):
        tables.append(sys.stdout)
    for table in tables:
        table.write(f"{header}\n")
    return tables
