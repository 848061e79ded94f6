"""The values that `calibrate` fits. docs/model.md describes the stages that use them."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.yaml_files import flatten, read_yaml
from sfm_predictor.settings.parameters import check_keys, number
from sfm_predictor.settings.upgrades import FITTED_VERSION, upgraded_fitted
from sfm_predictor.settings.weights import Weights, load_weights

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
    own_when_blocked: float = 0.5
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
    gait: Floats = np.zeros((2, 2, GAIT_TERMS))  # axis, time course, term
    refinement: float = 1.0  # a factor on the network's correction of the velocity
    blend: Blend = Blend()
    belief: Belief = Belief()
    strengths: Strengths = Strengths()
    estimators: str = ""  # the file of weights, or "" for the package's own

    def load_weights(self) -> Weights:
        return load_weights(Path(self.estimators)) if self.estimators else _own_weights()

    def parameters(self) -> dict[str, Any]:
        """The values by the names that follow `fitted.` in a parameter file."""
        values = {"version": FITTED_VERSION, "gait": tuple(self.gait.ravel().tolist())}
        for group in _GROUPS:
            members = getattr(self, group)._asdict()
            values |= {f"{group}.{name}": one for name, one in members.items()}
        return values | {"refinement": self.refinement, "estimators": self.estimators}

    def rounded(self) -> dict[str, Any]:
        """The parameters as they are written."""
        values = self._replace(gait=self.gait.round(3) + 0.0).parameters()
        return {
            name: round(float(one), 4) + 0.0 if isinstance(one, float) else one
            for name, one in values.items()
            if one != "" and (name != "gait" or any(one))
        }

    def updated(self, values: Mapping[str, Any]) -> "Fitted":
        if not values:
            return self
        values = self.parameters() | dict(values)
        blend, belief, strengths = (
            kind(*(float(values[f"{group}.{name}"]) for name in kind._fields))
            for group, kind in _GROUPS.items()
        )
        gait, factor = np.reshape(values["gait"], self.gait.shape), float(values["refinement"])
        return Fitted(gait.astype(float), factor, blend, belief, strengths, values["estimators"])


_GROUPS: dict[str, Any] = {"blend": Blend, "belief": Belief, "strengths": Strengths}
_own_weights = functools.cache(load_weights)


@functools.cache
def shipped() -> Fitted:
    values = flatten(read_yaml(SHIPPED)["/**"]["ros__parameters"]["fitted"])
    return Fitted().updated(values)._replace(estimators="")


def check_fitted(given: Mapping[str, Any]) -> dict[str, Any]:
    values = upgraded_fitted(given or {})
    check_keys("fitted value", values, Fitted().parameters() if values else ())
    for name, value in values.items():
        least = _LEAST.get(name.partition(".")[0], -1e4)
        if name == "gait":
            if not hasattr(value, "__len__") or len(value) != Fitted().gait.size:
                raise InputError(f"fitted.gait needs {Fitted().gait.size} numbers: run calibrate")
            values[name] = tuple(number("fitted.gait", one, least, 1e4) for one in value)
        elif name == "estimators":
            values[name] = str(value or "")
            Fitted(estimators=values[name]).load_weights()
        elif name != "version":
            values[name] = number(f"fitted.{name}", value, least, 1e4)
    return values
