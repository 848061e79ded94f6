"""A `Config`, as the stages use it."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PPoly

from sfm_predictor.base.arrays import Floats
from sfm_predictor.inference.inputs import INPUTS
from sfm_predictor.inference.records import REFERENCE
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import Fitted, shipped
from sfm_predictor.settings.presets import Constants, constants_for
from sfm_predictor.settings.weights import Weights


class Clock(NamedTuple):
    """The steps in which paths are walked. Step 0 is the present."""

    times: Floats  # of the forecast
    substeps: int  # to each of them
    dt: float
    to_places: Floats  # knots, steps: takes a plan to a displacement at each step

    @classmethod
    @functools.lru_cache(16)
    def of(cls, step: float, count: int, longest_step: float = 0.2) -> "Clock":
        substeps, times = math.ceil(step / longest_step - 1e-6), step * np.arange(1, count + 1)
        knots = np.clip(np.searchsorted(KNOTS, times[-1] - 1e-6) + 1, REFERENCE + 1, len(KNOTS))
        places = path_matrix(step / substeps * np.arange(count * substeps + 1), int(knots))
        return cls(times, substeps, step / substeps, places.T.copy())


class Model(NamedTuple):
    constants: Constants
    fitted: Fitted
    weights: Weights
    clock: Clock
    modes: int  # 0 for the best path alone, which spares a network
    threads: int

    @classmethod
    def of(cls, config: Config) -> "Model":
        constants = constants_for(config.model, config.constants, forecast=True)
        fitted, clock = shipped().updated(config.fitted), Clock.of(config.step, len(config.times))
        weights = fitted.load_weights().taking(INPUTS)
        return cls(constants, fitted, weights, clock, config.modes, config.threads)

    def with_values(self, fitted: Fitted) -> "Model":
        """The model with those fitted values, and the weights that they name."""
        return self._replace(fitted=fitted, weights=fitted.load_weights().taking(INPUTS))

    def with_fitted(self, **values: Any) -> "Model":
        return self._replace(fitted=self.fitted._replace(**values))

    def with_networks(self, **networks: Any) -> "Model":
        return self._replace(weights=dataclasses.replace(self.weights, **networks))


def path_matrix(times: Floats, knots: int = len(KNOTS)) -> Floats:
    """Takes a plan at the knots to displacements at `times`: a spline, then a straight line."""
    return _spline(knots)(times)


@functools.cache
def _spline(knots: int) -> PPoly:
    spline = CubicSpline(np.r_[0, KNOTS[:knots]], np.eye(knots + 1)[:, 1:], bc_type="natural")
    end = KNOTS[knots - 1]
    spline.extend(
        np.array([*np.zeros((2, knots)), spline(end, 1), spline(end)])[:, None], [end + 1]
    )
    return spline
