"""Reads YAML as people write it, within limits."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.files import read_text

MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 1_000_000


class _Spelled(float):
    """A number that prints as it was typed, since it may be a name, such as room 1.10."""

    def __init__(self, text: str) -> None:
        self._text = text

    def __str__(self) -> str:
        return self._text


class _Loader(yaml.CSafeLoader):
    """YAML 1.1 would read 010 as 8, 1:30 as 90, 1e3 as text and a door named `no` as false."""

    yaml_implicit_resolvers = {}  # noqa: RUF012

    def construct_number(self, node: Any) -> int | float | str:
        if not node.value.lstrip("+-").isdigit():
            return _Spelled(node.value)
        return whole if str(whole := int(node.value)) == node.value else node.value


for _tag, _pattern in {
    "!number": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$",
    "tag:yaml.org,2002:bool": r"(?i)(true|false)$",
    "tag:yaml.org,2002:null": r"(~|null|Null|NULL|)$",
    "tag:yaml.org,2002:merge": r"<<$",
}.items():
    _Loader.add_implicit_resolver(_tag, re.compile(_pattern), None)
_Loader.add_constructor("!number", _Loader.construct_number)


def read_yaml(path: Path, upgraded: Callable[[str], str] = str) -> dict[Any, Any]:
    """The mapping in a YAML file, whose text is first `upgraded`. It may be empty."""
    content, _ = parse_yaml(upgraded(yaml_text(path)), path)
    if not content:
        log.warning(f"{path} is empty")
    return content


def yaml_text(path: Path) -> str:
    """The file's text, without no-break spaces and the tabs of blank lines, which YAML refuses."""
    return re.sub(r"(?m)^[ \t]+$", "", read_text(path).replace("\xa0", " "))


def parse_yaml(
    text: str, path: Path, last_wins: bool = False
) -> tuple[dict[Any, Any], dict[str, Any]]:
    """The text's mapping, and PyYAML's nodes of each key and its value, by their dotted name.

    A key that has two values is refused, unless the `last_wins`, as it does in ROS.
    """
    try:
        _check_size(text)
        roots = [one for one in yaml.compose_all(text, _Loader) if one.value]
        if len(roots) > 1:
            raise yaml.YAMLError(f"it holds {len(roots)} documents: remove the '---' between")
        if roots and not isinstance(roots[0], yaml.MappingNode):
            raise yaml.YAMLError("it must hold 'key: value' lines")
        entries: dict[str, Any] = {"": (roots[0], roots[0])} if roots else {}
        for name, key, value in list(_entries(roots[0], "")) if roots else ():
            if name in entries and not last_wins and _value(entries[name][1]) != _value(value):
                problem = f"'{name}' is given twice, with different values"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            entries[name] = key, value
        return _value(roots[0]) if roots else {}, entries
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        has_tab = re.match(r" *\t", "".join(text.split("\n")[line : line + 1]))
        cure = "indent with spaces, not tabs" if has_tab else "fix the YAML"
        raise InputError(f"{path}, line {line + 1}: {error.problem}: {cure}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not usable YAML: {str(error).splitlines()[0]}") from None


def _check_size(text: str) -> None:
    """Aliases let a tiny file stand for billions of values, so they count as what they name."""
    count, sizes, unclosed = 0, {}, []
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor, count))
            sizes[event.anchor] = MAX_YAML_VALUES
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = unclosed.pop()
            sizes[anchor] = count - start
        if isinstance(event, yaml.NodeEvent):
            count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(unclosed) > MAX_YAML_DEPTH:
            raise yaml.YAMLError(f"it is nested more than {MAX_YAML_DEPTH} deep")
        if count > MAX_YAML_VALUES:
            raise yaml.YAMLError(f"it holds more than {MAX_YAML_VALUES:,} values, or itself")


def _entries(node: Any, prefix: str) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(node, yaml.SequenceNode):
        for index, item in enumerate(node.value):
            yield from _entries(item, f"{prefix}{index}.")
    elif isinstance(node, yaml.MappingNode):
        for key, value in node.value:
            key.tag = key.tag.replace("!number", "tag:yaml.org,2002:str")  # a key is a name
            yield f"{prefix}{key.value}", key, value
            yield from _entries(value, f"{prefix}{key.value}.")


def _value(node: Any) -> Any:
    return _Loader("").construct_document(node)


def flatten(tree: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """The values of nested mappings, by their dotted names."""
    flat: dict[str, Any] = {}
    for key, value in tree.items():
        name = f"{prefix}{key}"
        flat |= flatten(value, f"{name}.") if isinstance(value, Mapping) else {name: value}
    return flat


def spelled(value: Any) -> str:
    """A parameter's value on one line, written so that ROS reads it as the same type."""
    if isinstance(value, list | tuple):  # ROS cannot tell the type of an empty list
        return f"[{', '.join(map(spelled, value or ['']))}]"
    if isinstance(value, float):  # ROS wants every number of a list to have a point
        return np.format_float_positional(value, trim="0")
    if isinstance(value, str):  # bare, a floor called `no` would be false
        return str(yaml.safe_dump(value, default_style='"', allow_unicode=True, width=10**9))[:-1]
    return str(value).lower()


def parse_value(text: str) -> Any:
    """The value that ROS reads in what follows `-p name:=`."""
    try:
        if not text.lstrip().startswith(("[", '"', "'")):
            return text
        _check_size(text)
        return yaml.load(text, _Loader)
    except yaml.YAMLError:
        raise InputError(f"{text} is no YAML value: close its brackets and quotes") from None
