"""A command's inputs and outputs: how they are named, and how outputs are written whole."""

import argparse
import contextlib
import errno
import sys
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import read_text, whole_file
from sfm_predictor.base.safeguard import note_output, watching_files
from sfm_predictor.recordings.tables.robot_table import robot_table_beside

STILLS, YAML = (".png", ".svg"), (".yaml", ".yml")
_BUFFER = 1 << 20


class Scratch(dict[Path, Path]):
    """The scratch file that is to become each output."""

    def of(self, *suffixes: str) -> list[Path]:
        return [path for output, path in self.items() if output.suffix.lower() in suffixes]


def add_files(
    parser: argparse.ArgumentParser,
    name: str,
    meaning: str,
    suffixes: Sequence[str],
    default: str = "",
    several: bool = False,
) -> None:
    """Add the input, or `several`, and the outputs. `default` is what goes to standard output."""
    given = parser.add_argument("input", nargs="+" if several else None, metavar=name, help=meaning)
    given.required = False  # -o may have taken it: see `files_of`
    kinds = f"{', '.join(suffixes)}; may repeat"
    kinds += f" (default: {default} on standard output)" if default else ""
    parser.add_argument("-o", "--output", action="append", nargs="+", metavar="OUT", help=kinds)
    parser.set_defaults(output=[], suffixes=suffixes, several=several)


def files_of(options: argparse.Namespace) -> tuple[list[Path], list[Path]]:
    """The inputs and the outputs. Inputs may follow the outputs of an -o."""
    outputs = [Path(word) for group in options.output for word in group]
    given = options.input or []
    if not (inputs := [*map(Path, [given] if isinstance(given, str) else given)]):
        for path in (Path(word) for group in options.output for word in group[1:]):
            suffix = path.suffix.lower()
            # Where the input's suffix is an output's too, a wrong guess would destroy the input.
            either = not options.several and suffix not in (*STILLS, ".gif") and path.exists()
            if either or suffix not in options.suffixes:
                inputs.append(path)
                outputs.remove(path)
    if not inputs:
        raise InputError(f"name what to read: see 'sfm-predictor {options.command} --help'")
    if len(inputs) > 1 and not options.several:
        raise InputError(f"{inputs[0]} or {inputs[1]} could be the input: name it before -o")
    if odd := [path for path in outputs if path.suffix.lower() not in options.suffixes]:
        raise InputError(f"{odd[0]}: end its name with {' or '.join(options.suffixes)}")
    return without_robots(inputs), outputs


def without_robots(inputs: Sequence[Path]) -> list[Path]:
    """The inputs but for robots' tables, which a shell's *.csv names beside their people's."""
    return [path for path in inputs if path not in map(robot_table_beside, inputs)]


@contextlib.contextmanager
def staged(outputs: Sequence[Path], updated: Sequence[Path | None] = ()) -> Iterator[Scratch]:
    """Give scratch files, which become the outputs only if the whole block succeeds.

    `updated` are the only inputs that an output may replace.
    """
    for path in outputs:
        note_output(path, updated)
    unique = {path.resolve(): path for path in outputs}.values()
    try:
        with contextlib.ExitStack() as stack:
            yield Scratch({path: stack.enter_context(whole_file(path)) for path in unique})
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        names = ", ".join(map(str, unique)) or "the standard output"  # which the error lacks
        raise InputError(f"cannot write {names}: {error.strerror}: make room") from None
    for path in unique:
        log.info(f"wrote {path}")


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
    opened = (path.open("w", _BUFFER, "utf-8", newline="") for path in scratch.of(".csv"))
    tables: list[IO[str]] = [*map(stack.enter_context, opened)] if scratch else [sys.stdout]
    for table in tables:
        table.write(f"{header}\n")
    return tables
