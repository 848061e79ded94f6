"""Edits a ROS parameter file. All text but that of the changed values stays as it is."""

import contextlib
import math
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from sfm_predictor.base.errors import InputError, log
from sfm_predictor.base.yaml_files import flatten, parse_yaml, spelled, yaml_text
from sfm_predictor.settings.config import DEFAULTS
from sfm_predictor.settings.names import NODE_NAME
from sfm_predictor.settings.upgrades import upgraded_parameters

OWN = "ros__parameters"


class RosFile:
    """A file's text, and its `values` by dotted name, such as amcl.ros__parameters.alpha1."""

    def __init__(self, path: Path, text: str = "") -> None:
        """A `text` stands for that of the file."""
        self._path = path
        self._text = upgraded_parameters(text or yaml_text(path)).removesuffix("\n") + "\n"
        self._splice(0, 0, "")
        if not self._entries:
            comments = "".join(re.findall(r"#.*\n", self._text))
            self._splice(0, len(self._text), f"{comments}/**:\n  {OWN}:\n")

    def text(self) -> str:
        return self._text

    def nodes(self, name: str) -> list["NodeParameters"]:
        """The nodes whose name matches this regular expression, in whichever namespace."""
        shared = [f"{one}." for one in self._entries if one.endswith(f"*.{OWN}")]
        own = [one for one in self._entries if re.fullmatch(rf"(.*[./])?{name}\.{OWN}", one)]
        return [NodeParameters(self, [f"{one}.", *shared]) for one in own]

    def read_by(self, name: str) -> "NodeParameters":
        """The node's own section, else every node's, else the only node's, else a bare list."""
        sections = self.nodes(name) or self.nodes(r"\*+")[-1:] or self.nodes(".*")
        return sections[0] if sections else NodeParameters(self, [""])

    def set(self, name: str, value: Any) -> None:
        old, (key, node) = self.values.get(name), self._entries.get(name, (None, None))
        wanted = self.values | {name: value}
        with contextlib.suppress(InputError):  # which only an anchor causes, and is said below
            if not key:
                self._add(name, spelled(value))
            elif isinstance(old, list) and isinstance(value, list) and value[: len(old)] == old:
                for item in value[len(old) :]:  # the items that are there keep their comments
                    self._append(name, spelled(item), f"- {spelled(item)}")
            elif value != old:
                end = self._end_of((key, node))
                self._splice(key.end_mark.index, end, f": {spelled(value)}")
        if _as_written(self.values) != _as_written(wanted):
            raise InputError(f"a YAML anchor or alias is in the way of {name}: write it out")

    def remove(self, name: str) -> None:
        """Remove a key, with its value and its comment."""
        start, end = self._entries[name][0].start_mark.index, self._end_of(self._entries[name])
        end += len(re.findall(r"^ *,? *(?:#.*)?", self._text[end:])[0])
        self._splice(len(self._text[:start].rstrip()), end, "")

    def _add(self, name: str, value: str) -> None:
        """Add a key to the innermost group that there is on the way to it."""
        groups = [one for one in self._entries if self.values.get(one) is None]
        group = max((one for one in groups if name.startswith(f"{one}.")), key=len, default="")
        rest = name.removeprefix(f"{group}.")
        nested = [f"{'  ' * depth}{part}:" for depth, part in enumerate(rest.split("."))]
        self._append(group, f"{rest}: {value}", "\n".join(nested) + f" {value}")

    def _append(self, name: str, in_brackets: str, as_lines: str) -> None:
        """Add an item at the end of a list or a group, in the style that it has."""
        key, node = self._entries[name]
        if getattr(node, "flow_style", False):
            end = self._end_of(node.value[-1]) if node.value else node.end_mark.index - 1
            self._splice(end, end, ", " * bool(node.value) + in_brackets)
        else:
            indent = node.start_mark.column if node.value else key.start_mark.column + 2
            end = self._text.index("\n", self._end_of((key, node)))
            self._splice(end, end, f"\n{as_lines}".replace("\n", "\n" + " " * indent))

    def _end_of(self, node: Any) -> int:
        """Where a node's text ends. PyYAML's mark for a block includes the comments after it."""
        if isinstance(node, tuple):
            return max(map(self._end_of, node))
        if isinstance(node, yaml.CollectionNode) and not node.flow_style:
            return self._end_of(node.value[-1])
        return len(self._text[: node.end_mark.index].rstrip())

    def _splice(self, start: int, end: int, text: str) -> None:
        text = self._text[:start] + text + self._text[end:]
        content, self._entries = parse_yaml(text, self._path, last_wins=True)
        self._text, self.values = text, flatten(content)


def _as_written(values: Mapping[str, Any]) -> dict[str, str]:
    return {name: spelled(one) for name, one in values.items() if one is not None}


class NodeParameters(NamedTuple):
    """One node's parameters in a file, by dotted name, however the file nests them."""

    file: RosFile
    prefixes: list[str]  # of its own section, then of those for every node

    def get(self, name: str, default: Any = None) -> Any:
        values = (self.file.values.get(prefix + name) for prefix in self.prefixes)
        return next((one for one in values if one is not None), default)

    def is_true(self, name: str) -> bool:
        return str(self.get(name)).lower() in ("true", "yes", "y", "on")

    def number(self, name: str, default: float) -> float:
        """A number, or else the default. Text is no mistake, since a launch file may replace it."""
        value = self.get(name, default)
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
        log.warning(f"{name} is '{value}', which is no number, so {default:g} is assumed")
        return default

    def names(self, name: str, default: tuple[str, ...] = ()) -> list[str]:
        value = self.get(name, default)
        if not isinstance(value, list | tuple):
            raise InputError(f"{name} is {value}: give a list, as in [{value}]")
        return [str(one) for one in value if one]

    def set(self, name: str, value: Any) -> None:
        self.file.set(self.prefixes[0] + name, value)


def updated_file(path: Path, before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    """The file's text with our parameters changed. Both mappings leave out the defaults."""
    file = RosFile(path)
    own = file.read_by(NODE_NAME)
    for name in {**before, **after}:
        value = after.get(name, DEFAULTS.get(name))
        if value is not None and value != before.get(name):
            own.set(name, value)
    for prefix in own.prefixes:  # a group that this empties is stale in its turn
        while stale := [
            name
            for name in file.values
            if name.startswith(f"{prefix}fitted") and name.removeprefix(prefix) not in after
        ]:
            file.remove(stale[0])
    return file.text()


def parameter_file(comment: str, values: Mapping[str, Any]) -> str:
    """The text of a new file that holds these values, by their full names."""
    file = RosFile(Path(), textwrap.fill(comment, 100, initial_indent="# ", subsequent_indent="# "))
    for name, value in (values or {"model": "full"}).items():  # ROS cannot parse a file with none
        file.read_by(NODE_NAME).set(name, value)
    return file.text()
