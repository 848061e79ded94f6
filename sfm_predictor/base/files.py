"""Reads text and YAML as people save them, and writes files whole or not at all."""

import codecs
import contextlib
import logging
import os
import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

import yaml

from sfm_predictor.base.errors import InputError

MAX_YAML_BYTES = 8_000_000
MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 1_000_000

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


def read_text(path: Path) -> str:
    """The file's text, from UTF-8, UTF-16, UTF-32 or else Windows-1252."""
    require_file(path)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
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


class _Loader(yaml.SafeLoader):
    """Refuses repeated keys and runaway nesting, and reads numbers as YAML 1.2 does."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            return super().compose_node(parent, index)
        self.depth += 1
        if self.depth > MAX_YAML_DEPTH:
            raise yaml.YAMLError(f"it is nested more than {MAX_YAML_DEPTH} deep")
        node = super().compose_node(parent, index)
        self.depth -= 1
        # Aliases let a tiny file expand to billions of values, so count what they stand for.
        items = node.value if node is not None and isinstance(node.value, list) else []
        parts = [part for item in items for part in (item if isinstance(item, tuple) else [item])]
        size = 1 + sum(getattr(part, "size", MAX_YAML_VALUES) for part in parts)
        if size > MAX_YAML_VALUES:
            raise yaml.YAMLError(f"it holds more than {MAX_YAML_VALUES:,} values, or itself")
        vars(node)["size"] = size
        return node

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key.value, str) and key.value != "<<":
                if key.value in seen:
                    problem = f"'{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_number(self, node: Any) -> int | float:
        return int(node.value) if node.value.lstrip("+-").isdigit() else float(node.value)


# YAML 1.1 reads 010 as 8, 1:30 as 90, 1e3 as text and a door named `no` as false.
_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith(("null", "merge"))]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
for _tag, _pattern, _first in (
    ("!number", r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$", "-+.0123456789"),
    ("tag:yaml.org,2002:bool", r"(?i)(true|false)$", "tTfF"),
):
    for _character in _first:
        _Loader.yaml_implicit_resolvers.setdefault(_character, []).append(
            (_tag, re.compile(_pattern))
        )
_Loader.add_constructor("!number", _Loader.construct_number)


def read_yaml(path: Path) -> dict[Any, Any]:
    """The mapping in a YAML file. An empty file is an empty mapping."""
    return parse_yaml(yaml_text(path), path)


def yaml_text(path: Path) -> str:
    if path.is_file() and path.stat().st_size > MAX_YAML_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_YAML_BYTES // 10**6} MB")
    text = read_text(path).replace("\xa0", " ")
    # PyYAML refuses every tab, even one between values or at the end of a line.
    return re.sub(r"(?m)(?<=\S)[ \t]*\t[ \t]*|^[ \t]+$", " ", text)


def parse_yaml(text: str, path: Path) -> dict[Any, Any]:
    try:
        documents = [one for one in yaml.load_all(text, _Loader) if one is not None]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cure = "indent with spaces, not tabs" if "'\\t'" in str(error.problem) else "fix the YAML"
        raise InputError(f"{path}, line {line}: {error.problem}: {cure}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not usable YAML: {str(error).splitlines()[0]}") from None
    if len(documents) > 1:
        raise InputError(f"{path} holds {len(documents)} YAML documents: remove the '---' between")
    if documents and not isinstance(documents[0], dict):
        raise InputError(f"{path} must hold 'key: value' lines")
    if not documents:
        _log.warning(f"{path} is empty")
    return documents[0] if documents else {}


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
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}: choose another place") from None
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
