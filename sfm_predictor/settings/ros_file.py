"""Edits a ROS parameter file, and keeps its comments, order and quoting."""

import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedSeq
from ruamel.yaml.error import YAMLError

from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import parse_yaml, yaml_text

OWN = "ros__parameters"


class NodeParameters:
    """By dotted name, however the file nests them. `shared` are the sections for every node."""

    def __init__(self, own: dict[str, Any], shared: list[dict[str, Any]]) -> None:
        self._own, self._shared = own, shared

    def get(self, name: str, default: Any = None) -> Any:
        for section in (self._own, *self._shared):
            holder, key = _place_of(name, section)
            if holder.get(key) is not None:
                return holder[key]
        return default

    def is_true(self, name: str) -> bool:
        return str(self.get(name)).lower() in ("true", "yes", "y", "on")

    def names(self, name: str, default: tuple[str, ...] = ()) -> list[str]:
        value = self.get(name, default)
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} is {value}: give a list, as in [{value}]")
        return [str(one) for one in value if one]

    def set(self, name: str, value: Any) -> None:
        holder, key = _place_of(name, self._own)
        if isinstance(old := holder.get(key), list) and hasattr(old, "fa"):
            style, value = old.fa.flow_style(), type(old)(value)
            value.fa.set_flow_style() if style else value.fa.set_block_style()
        *groups, last = [key] if key in holder else key.split(".")
        for group in groups:
            holder[group] = holder = holder.get(group) or {}
        holder[last] = value

    def keep_only(self, group: str, names: Collection[str]) -> None:
        """Remove the group's other members. Those that stay keep their comments."""

        def prune(tree: Any, prefix: str) -> None:
            for key, value in list(tree.items()):
                name = f"{prefix}{key}"
                if isinstance(value, Mapping):
                    prune(value, f"{name}.")
                if (
                    name.startswith(f"{group}.")
                    and name not in names
                    and not (isinstance(value, Mapping) and value)
                ):
                    del tree[key]

        for section in (self._own, *self._shared):
            prune(section, "")


def in_brackets(values: Iterable[Any]) -> Any:
    row = CommentedSeq(values)
    row.fa.set_flow_style()
    return row


def _place_of(name: str, section: Any) -> tuple[Any, str]:
    """The innermost mapping that there is on the way to the name, and the rest of the name."""
    for key, value in () if name in section else section.items():
        if isinstance(value, Mapping) and name.startswith(f"{key}."):
            return _place_of(name.removeprefix(f"{key}."), value)
    return section, name


class RosFile:
    def __init__(self, path: Path) -> None:
        text = yaml_text(path)
        if not parse_yaml(text, path):  # which has the limits and the errors
            comments = re.findall(r"#.*\n?", text)  # ruamel keeps none that stand alone
            text = "".join([*comments, f"\n/**:\n  {OWN}:\n"])
        self._yaml = YAML()
        self._yaml.preserve_quotes, self._yaml.width = True, 1000
        self._yaml.allow_duplicate_keys = True  # those that differ have been refused
        self._yaml.indent(mapping=2, sequence=4, offset=2)
        try:
            self._content = self._yaml.load(text)
        except YAMLError as error:
            raise InputError(f"{path} is not usable YAML: {' '.join(str(error).split())}") from None

    def nodes(self, name: str) -> list[NodeParameters]:
        """Those of that name, in whichever namespace."""
        sections = list(_sections(self._content, ""))
        shared = [section for node, section in sections if node.endswith("*")]
        return [NodeParameters(section, shared) for node, section in sections if node == name]

    def read_by(self, name: str) -> NodeParameters:
        """Its own, else every node's, else the only node's, else those of a bare list."""
        sections = list(_sections(self._content, ""))
        shared = [section for node, section in sections if node.endswith("*")]
        own = [section for node, section in sections if node == name] or shared[-1:]
        return NodeParameters([*own, *(one for _, one in sections), self._content][0], shared)

    def text(self) -> str:
        out = io.StringIO()
        self._yaml.dump(self._content, out)
        return out.getvalue()


def _sections(tree: Any, node: str) -> Iterator[tuple[str, Any]]:
    for key, value in list(tree.items()):
        if key == OWN and (value is None or isinstance(value, Mapping)):
            tree[key] = {} if value is None else value
            yield node, tree[key]
        elif isinstance(value, Mapping):
            yield from _sections(value, str(key).rpartition("/")[2])
