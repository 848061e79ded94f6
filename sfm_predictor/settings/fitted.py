"""The values that `calibrate` fits. docs/model.md describes the stages that use them."""

import functools
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import read_yaml, spelled
from sfm_predictor.settings import first_fitted
from sfm_predictor.settings.parameters import check_keys, number
from sfm_predictor.settings.weights import Weights, load_weights, second_weights

VERSION = 3
SHIPPED = Path(__file__).with_name("fitted.yaml")
GAIT_TERMS = 54
_LEAST = {"blend": 1e-6, "strengths": 0.0, "refinement": 0.0}


class Blend(NamedTuple):
    """How far to trust matches and routes against a person's own motion. All are positive."""

    # The differences at which a match stops being like the person.
    along: float = 1.0
    across: float = 1.8
    speed: float = 0.4
    heading: float = 0.35
    earlier_velocity: float = 0.8
    origin: float = 0.3
    # Slow people are matched more strictly by place, and noisy ones less so by velocity.
    slow_strictness: float = 4.0
    noise_tolerance: float = 3.0
    falloff: float = 1.45
    thin_tolerance: float = 3.0
    thin_distrust: float = 0.7
    same_person: float = 3.3
    recency: float = 0.1
    unfinished: float = 0.07
    # How a match's future is carried over: how long a difference in velocity lasts, and
    # how much of the offset between the two people closes, and how soon.
    speed_lasts: float = 1.5
    heading_lasts: float = 1.8
    closes_along: float = 0.4
    closes_across: float = 0.3
    closes_if_slowed: float = 1.0
    closing_time: float = 4.0
    # The weight of the person's own plan, and how it varies.
    own: float = 0.4
    own_fades: float = 0.85
    own_when_slow: float = 4.0
    own_when_noisy: float = 0.75
    own_when_blocked: float = 1.0
    # The weight of the route to a certain destination, given or learned.
    given_route: float = 0.3
    learned_route: float = 0.2
    route_certainty: float = 1.0
    route_grows: float = 0.2
    # Futures that differ by less than this share of the distance walked are averaged.
    agreement: float = 0.08
    own_agreement: float = 1.6


class Belief(NamedTuple):
    """Weights of the evidence for a destination, and the odds of going somewhere else."""

    heading: float = -3.0
    turning: float = 0.0
    slowing: float = 0.0
    miss: float = 0.0
    detour: float = -1.0
    distance: float = -0.3
    votes: float = 0.5
    majority: float = 1.0
    popularity: float = 0.3
    elsewhere: float = -2.0
    elsewhere_if_learned: float = 0.0
    elsewhere_if_slow: float = 0.0
    influence: float = 0.1


class Strengths(NamedTuple):
    """A factor on each estimated intention. None is negative."""

    follow: float = 1.0
    avoid: float = 1.0
    give_way: float = 1.0
    keep_company: float = 1.0
    keep_apart: float = 1.0


class Fitted(NamedTuple):
    gait: Floats  # axis, time course, term
    refinement: float  # a factor on what the network adds to the gait
    blend: Blend
    belief: Belief
    strengths: Strengths
    estimators: str  # the file of weights, or "" for the package's own
    version: int = VERSION  # an earlier one's gait needs the velocity network of its time

    @classmethod
    def blank(cls) -> "Fitted":
        return cls(np.zeros((2, 2, GAIT_TERMS)), 1.0, Blend(), Belief(), Strengths(), "")

    def load_weights(self) -> Weights:
        if self.estimators:
            return load_weights(Path(self.estimators))
        return second_weights() if self.version == 2 else _own_weights()

    def parameters(self) -> dict[str, Any]:
        """By the names that follow `fitted.` in a parameter file."""
        values: dict[str, Any] = {"version": VERSION}
        for name, part in self._asdict().items():
            if isinstance(part, np.ndarray):
                values[name] = tuple(part.ravel().tolist())
            elif isinstance(part, Blend | Belief | Strengths):
                values |= {f"{name}.{field}": value for field, value in part._asdict().items()}
            else:
                values[name] = part
        return values

    def rounded(self) -> dict[str, Any]:
        """The parameters as they are written."""
        values = {name: value for name, value in self.parameters().items() if value != ""}
        for name, value in values.items():
            if isinstance(value, tuple):
                values[name] = tuple(round(float(one), 3) + 0.0 for one in value)
            elif isinstance(value, float):
                values[name] = round(float(value), 4) + 0.0
        return values

    def updated(self, values: Mapping[str, Any]) -> "Fitted":
        values = first_fitted.upgraded(values)
        parts: dict[str, Any] = {}
        for name, part in self._asdict().items():
            if isinstance(part, np.ndarray):
                parts[name] = np.reshape(values.get(name, part), part.shape).astype(float)
            elif isinstance(part, Blend | Belief | Strengths):
                fields = part._asdict().items()
                parts[name] = type(part)(*(float(values.get(f"{name}.{k}", v)) for k, v in fields))
            else:
                parts[name] = type(part)(values.get(name, part))
        parts["version"] = 2 if parts["version"] == 2 and "gait" in values else self.version
        return Fitted(**parts)


_own_weights = functools.cache(load_weights)


@functools.cache
def shipped() -> Fitted:
    values = read_yaml(SHIPPED)["/**"]["ros__parameters"]["fitted"]
    return Fitted.blank().updated(values)._replace(estimators="")


def check_fitted(values: Mapping[str, Any]) -> dict[str, Any]:
    if not values:
        return {}
    if isinstance(values.get("version"), str):
        raise InputError(f"fitted.version is the text {values['version']!r}: give a bare number")
    if values.get("version", VERSION) not in range(1, VERSION + 1):
        raise InputError(
            f"fitted.version is {values['version']}, not 1 to {VERSION}: upgrade sfm_predictor"
        )
    known, checked = Fitted.blank().parameters(), dict(values)
    if values.get("version", 1) == 1:
        known |= first_fitted.RETIRED
        if "version" in values or first_fitted.has_first_gait(values):
            known["gait"] = (0.0,) * first_fitted.GAIT_LENGTH
    check_keys("fitted value", values, known)
    for name, value in values.items():
        least = _LEAST.get(name.partition(".")[0], -1e4)
        if isinstance(known[name], tuple):
            if not hasattr(value, "__len__") or len(value) != len(known[name]):
                raise InputError(f"fitted.{name} needs {len(known[name])} numbers: run calibrate")
            checked[name] = tuple(number(f"fitted.{name}", one, least, 1e4) for one in value)
        elif name == "estimators":
            checked[name] = str(value or "")
            Fitted.blank()._replace(estimators=checked[name]).load_weights()
        elif name != "version":
            checked[name] = number(f"fitted.{name}", value, least, 1e4)
    return checked


def parameter_file(comment: str, values: Mapping[str, Any]) -> str:
    """The text of a ROS parameter file that holds these values, by their full names."""
    lines = [*textwrap.wrap(comment, 100, initial_indent="# ", subsequent_indent="# ")]
    lines += ["/**:", "  ros__parameters:"]
    group = {}
    # ROS cannot parse `ros__parameters:` with nothing under it.
    for name, value in (values or {"model": "full"}).items():
        if name.startswith("fitted."):
            group[name.removeprefix("fitted.")] = value
        else:
            lines.append(f"    {name}: {spelled(value)}")
    lines += ["    fitted:"] * bool(group)
    for name, value in group.items():
        line = f"      {name}: {spelled(value)}"
        wrapped = textwrap.wrap(line, 100, subsequent_indent=" " * 8, break_on_hyphens=False)
        lines += wrapped if isinstance(value, tuple) else [line]
    return "\n".join([*lines, ""])
