"""Declares a parameter once, with its unit, range and help, and checks values against that."""

import functools
import math
import numbers
import os
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sfm_predictor.base.errors import InputError, unknown

Names = tuple[str, ...]
_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


@dataclass(frozen=True)
class About:
    """Annotates a field: `horizon: Annotated[float, About("How far ahead", "s", 0.1, 60)]`."""

    help: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    choices: Names = ()

    def span(self) -> str:
        if self.choices:
            return ", ".join(self.choices)
        return f"{self.low:g} to {self.high:g} {self.unit}".strip() if self.high < math.inf else ""

    def describe(self) -> str:
        return f"{self.help} ({self.span()})." if self.span() else f"{self.help}."


class Parameter(NamedTuple):
    name: str
    kind: Any
    about: About

    def check(self, value: Any) -> Any:
        """`value` as this parameter's type, if it is in range."""
        about = self.about
        if self.kind in (int, float):
            figure = number(self.name, value, about.low, about.high, about.unit)
            if self.kind is int and not figure.is_integer():
                raise InputError(f"{self.name} is {value!r}: give a whole number")
            return self.kind(figure)
        if self.kind is bool:
            if str(value).lower() not in _TRUTH:
                raise InputError(f"{self.name} is {value!r}: give true or false")
            return _TRUTH[str(value).lower()]
        if self.kind is str:
            return self._text("" if value is None else value)
        if isinstance(value, str | int):
            value = str(value).split(",")
        if isinstance(value, Mapping) or not isinstance(value or (), Iterable):
            raise InputError(f"{self.name} is {value!r}: give a list of names")
        return tuple(self._text(item) for item in value or () if str(item).strip())

    def _text(self, value: Any) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | os.PathLike):
            raise InputError(f"{self.name} is {value!r}: give text")
        text = str(value).strip()
        if self.about.choices and text not in self.about.choices:
            raise unknown(self.name, text, self.about.choices)
        return text


@functools.cache
def parameters_of(owner: type) -> dict[str, Parameter]:
    """The fields of a dataclass or named tuple that carry an `About`."""
    return {
        name: Parameter(name, *typing.get_args(hint))
        for name, hint in typing.get_type_hints(owner, include_extras=True).items()
        if typing.get_origin(hint) is typing.Annotated
    }


def checked(owner: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that are parameters of `owner`, each checked and converted."""
    known = parameters_of(owner)
    return {name: known[name].check(value) for name, value in values.items() if name in known}


def check_fields(instance: object) -> None:
    """Check and convert each parameter of a frozen dataclass."""
    vars(instance).update(checked(type(instance), vars(instance)))


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, unit: str = ""
) -> float:
    """`value` as a finite number from `low` to `high`."""
    try:
        usable = isinstance(value, str | numbers.Real) and not isinstance(value, bool)
        figure = float(value) if usable else math.nan
    except (ValueError, OverflowError):
        figure = math.nan
    if not math.isfinite(figure):
        raise InputError(f"{name} is {value!r}: give a number, such as 1.5")
    if not low <= figure <= high:
        span = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
        raise InputError(f"{name} is {figure:g}: give a value {span} {unit}".rstrip())
    return figure


def row(name: str, value: Any, layout: str) -> list[float]:
    """`value` as a list of numbers laid out like `layout`, such as 'x, y'."""
    sized = hasattr(value, "__len__") and not isinstance(value, str | Mapping)
    if not sized or len(value) != len(layout.split(",")):
        raise InputError(f"{name} is {value!r}: give [{layout}]")
    return [number(name, item) for item in value]


def check_keys(kind: str, given: Iterable[Any], known: Iterable[str]) -> None:
    names = list(known)
    for key in given:
        if key not in names:
            raise unknown(kind, key, names)
