"""A `Config`, as the stages use it."""

import dataclasses
import functools
import math
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from sfm_predictor.base.arrays import Floats
from sfm_predictor.inference.inputs import INPUTS
from sfm_predictor.inference.records import REFERENCE
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.config import Config
from sfm_predictor.settings.fitted import Fitted, shipped
from sfm_predictor.settings.presets import Constants, constants_for
from sfm_predictor.settings.weights import Weights

# Seconds. Repulsion by distance, subgoals and lanes need the finer step.
TIME_STEP, FINE_TIME_STEP = 0.2, 0.05
# Seconds between the rows of `spline_table`.
SPLINE_STEP = 0.1


class Clock(NamedTuple):
    times: Floats  # of the forecast
    substeps: int  # to each of them
    dt: float
    knots: int  # that reach the horizon
    to_places: Floats  # knots, steps: from a plan, at the end of each step
    to_velocities: Floats  # the same, within each

    @property
    def steps(self) -> int:
        return len(self.times) * self.substeps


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
        fitted = shipped().updated(config.fitted) if config.fitted else shipped()
        fine = constants.repulsion or constants.lanes or steers_by_rule(constants)
        clock = _clock(tuple(config.times.tolist()), FINE_TIME_STEP if fine else TIME_STEP)
        weights = fitted.load_weights().taking(INPUTS)
        return cls(constants, fitted, weights, clock, config.modes, config.threads)

    def with_values(self, fitted: Fitted) -> "Model":
        """And the weights that they name."""
        return self._replace(fitted=fitted, weights=fitted.load_weights().taking(INPUTS))

    def with_fitted(self, **values: Any) -> "Model":
        return self._replace(fitted=self.fitted._replace(**values))

    def with_networks(self, **networks: Any) -> "Model":
        return self._replace(weights=dataclasses.replace(self.weights, **networks))


def estimates_intentions(constants: Constants) -> bool:
    return bool(constants.subgoals and constants.estimated)


def steers_by_rule(constants: Constants) -> bool:
    return bool(constants.subgoals and not constants.estimated)


def path_matrix(times: Floats, knots: int = len(KNOTS)) -> Floats:
    """Takes a plan at the knots to displacements at `times`: a spline, then a straight line."""
    spline = CubicSpline(np.r_[0, KNOTS[:knots]], np.eye(knots + 1)[:, 1:], bc_type="natural")
    within = np.minimum(times, KNOTS[knots - 1])
    return spline(within) + (times - within)[:, None] * spline(within, 1)


@functools.cache
def spline_table(knots: int) -> Floats:
    """`path_matrix`, from 0 to just past the last knot."""
    return path_matrix(np.arange(0, KNOTS[knots - 1] + 3 * SPLINE_STEP, SPLINE_STEP), knots)


@functools.lru_cache(16)
def _clock(times: tuple[float, ...], longest_step: float) -> Clock:
    substeps = math.ceil(times[0] / longest_step - 1e-6)
    dt = times[0] / substeps
    knots = int(np.clip(np.searchsorted(KNOTS, times[-1] - 1e-6) + 1, REFERENCE + 1, len(KNOTS)))
    places = path_matrix(dt * np.arange(len(times) * substeps + 1), knots)
    return Clock(np.array(times), substeps, dt, knots, places[1:].T.copy(), np.diff(places.T) / dt)
