"""Fits how the own plan, the precedents and the routes are blended."""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.parallel import joined
from sfm_predictor.base.progress import progress
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE, Examples, spread_out
from sfm_predictor.fitting.linear import weight_each
from sfm_predictor.inference.belief import influenced, own_confidence
from sfm_predictor.inference.hypotheses import Hypotheses, Options, median_plans
from sfm_predictor.inference.infer import Evidence, options_of
from sfm_predictor.inference.rollout import path_matrix
from sfm_predictor.scene.memory import KNOTS, Precedents
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.settings.fitted import Blend, Fitted
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import Motion

MOST_CASES = 10_000


class Cases(NamedTuple):
    """Examples with a whole near future, from all recordings, ready for the blend."""

    motion: Motion
    precedents: Precedents
    options: Options
    futures: Floats
    weights: Floats

    def best(self, blend: Blend) -> Floats:
        hypotheses = Hypotheses.of(self.motion, self.precedents, self.options, blend, len(KNOTS))
        return median_plans(self.options.own, self.motion.speed, hypotheses, blend)


def chances_in(run: Evidence, frames: Ints, fitted: Fitted, constants: Constants) -> Floats:
    """The belief over destinations, for many frames at once."""
    confidence = own_confidence(run.features(), fitted.belief)
    apart, influence = spread_out(run, frames).motion, fitted.belief.influence
    return influenced(confidence, apart, run.social.friends, influence, constants)[:, :-1]


def cases_of(
    sets: Sequence[Examples], fitted: Fitted, estimators: Estimators, constants: Constants
) -> Cases:
    rng, parts = np.random.default_rng(0), []
    total = sum(examples.weight for examples in sets)
    for examples in sets:
        complete = np.flatnonzero(examples.complete())
        chosen = np.sort(rng.permutation(complete)[: round(MOST_CASES * examples.weight / total)])
        weight = weight_each(examples, len(complete)) * len(complete) / max(len(chosen), 1)
        for run, rows in examples.each_run():
            if len(among := chosen[(chosen >= rows.start) & (chosen < rows.stop)] - rows.start):
                chances = chances_in(run, examples.frames[rows], fitted, constants)[among]
                some = run.of_some(among)
                options = options_of(some, chances, fitted, estimators, constants, len(KNOTS))
                futures, weights = examples.futures[rows][among], np.full(len(among), weight)
                parts.append(Cases(some.motion, some.precedents, options, futures, weights))
    motions, precedents, choices, *rest = zip(*parts, strict=True)
    cases = Cases(joined(motions), joined(precedents), joined(choices), *map(np.concatenate, rest))
    cases.weights[:] /= cases.weights.sum()
    return cases


def _fit_positive(
    loss: Callable[[list[float]], float], start: Sequence[float], stiffness: float, rounds: int
) -> list[float]:
    """Searches on a logarithmic scale, within a factor of 30 of `start`."""

    trials = progress(itertools.count(), "fitting", "trials")

    def penalised(steps: Floats) -> float:
        next(trials)
        return loss((np.exp(steps) * start).tolist()) + stiffness * float(steps @ steps)

    options = {"maxiter": rounds, "eps": 1e-3}
    found = minimize(
        penalised,
        np.zeros(len(start)),
        method="L-BFGS-B",
        bounds=[(-3.4, 3.4)] * len(start),
        options=options,
    )
    return (np.exp(found.x) * start).clip(1e-3, 1e3).tolist()


def fit_blend(cases: Cases, start: Blend, stiffness: float) -> Blend:
    """Least mean distance up to 4.8 s, and a little for the seconds after, where they are known."""
    columns = np.r_[1:NEAR_FUTURE:2, 17, 23, 29]
    matrix, futures = path_matrix(AHEAD[columns], len(KNOTS)), cases.futures[:, columns]
    counts = (
        np.isfinite(futures[..., 0])
        * np.where(columns < NEAR_FUTURE, 1, 0.15)
        * cases.weights[:, None]
    )
    futures = np.nan_to_num(futures)

    def error(values: Sequence[float]) -> float:
        best = cases.best(Blend(*values))
        return float((counts * norm(matrix @ best - futures)).sum())

    first = error(start)
    return Blend(
        *_fit_positive(lambda values: 10 * error(values) / first, start, 10 * stiffness, 14)
    )
