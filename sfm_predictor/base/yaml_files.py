"""Reads YAML as people write it, within limits."""

import json
import logging
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import read_text

MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 1_000_000

_log = logging.getLogger("sfm_predictor")


class _Spelled(float):
    def __init__(self, text: str) -> None:
        self._text = str(text)

    def __str__(self) -> str:
        return self._text


class _Loader(yaml.SafeLoader):
    """Refuses a key with two values and runaway nesting, and reads numbers as YAML 1.2 does."""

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
        seen: dict[str, Any] = {}
        for key, value in node.value:
            if isinstance(key.value, str) and key.value != "<<":
                first = seen.setdefault(key.value, value)
                if first is not value and self._value(first) != self._value(value):
                    problem = f"'{key.value}' is given twice, with different values"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            if key.tag == "!number":  # a name, such as the destination 1.10
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)

    def _value(self, node: Any) -> Any:
        return self.construct_object(node, deep=True)

    def construct_number(self, node: Any) -> int | float | str:
        """A number may be a name, so it keeps its spelling. `number` reads 010 as 10."""
        if not node.value.lstrip("+-").isdigit():
            return _Spelled(node.value)
        return whole if str(whole := int(node.value)) == node.value else node.value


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
    text = read_text(path).replace("\xa0", " ")
    # JSON writes an emoji as two escapes, as release 0.4.1 did, and YAML does not join them.
    text = re.sub(r"(?i)\\ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}", _unescaped, text)
    # PyYAML refuses every tab, even one between values or at the end of a line.
    return re.sub(r"(?m)(?<=\S)[ \t]*\t[ \t]*|^[ \t]+$", " ", text)


def _unescaped(pair: re.Match[str]) -> str:
    return str(json.loads(f'"{pair[0].lower()}"'))


def parse_yaml(text: str, path: Path) -> dict[Any, Any]:
    try:
        if len(text) > 2 * MAX_YAML_VALUES and _least_values(text) > MAX_YAML_VALUES:
            raise yaml.YAMLError(f"it holds more than {MAX_YAML_VALUES:,} values")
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


def _least_values(text: str) -> int:
    """A quick count, since parsing a million values takes half a minute."""
    bare = re.sub(r"""#.*|"[^"\n]*"|'[^'\n]*'""", lambda one: "q" * (one[0][0] != "#"), text)
    scalars = re.subn(r"[^\s,:\[\]{}-][^,:\[\]{}\n]*", "", bare)[1]
    return scalars + bare.count("[") + bare.count("{") + re.subn(r"- +(- |\w+:)", "", bare)[1]


def parse_value(text: str) -> Any:
    """As ROS reads what follows `-p name:=`."""
    try:
        return yaml.load(text, _Loader) if text.lstrip().startswith(("[", '"', "'")) else text
    except yaml.YAMLError:
        raise InputError(f"{text} is no YAML value: close its brackets and quotes") from None
