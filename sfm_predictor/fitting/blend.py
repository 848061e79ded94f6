"""Fits how a person's own motion, the matches from the site memory and the routes are weighed."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.parallel import joined, taken
from sfm_predictor.base.progress import progress
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE, Examples
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.plan.candidates import Candidates, blend_candidates
from sfm_predictor.inference.plan.destinations import destination_probabilities
from sfm_predictor.inference.plan.stage import candidates_of
from sfm_predictor.settings.fitted import Blend

MOST_CASES = 10_000
# How firmly the values hold to those that they start from.
STIFFNESS = 2e-3
# The mean distance up to 4.8 s is made least, and a little that after, where it is known.
COLUMNS = np.r_[1:NEAR_FUTURE:2, 17, 23, 29]
BY_TIME = np.where(COLUMNS < NEAR_FUTURE, 1, 0.15)


class _Truth(NamedTuple):
    futures: Vectors  # at COLUMNS
    weights: Floats  # of each


def fit_blend(model: Model, sets: Sequence[Examples], firmness: float) -> Model:
    cases, matrix, start = _cases(model, sets), path_matrix(AHEAD[COLUMNS]).T, model.fitted.blend

    def error(values: Floats) -> float:
        total, blend = 0.0, Blend(*values.tolist())
        for learned, (candidates, truth) in cases.items():
            best, _, _ = blend_candidates(candidates, blend, learned, with_clusters=False)
            total += (truth.weights * np.abs(best @ matrix - truth.futures)).sum()
        return total

    def penalised(steps: Floats) -> float:
        """The steps are from `start`, on a logarithmic scale."""
        next(trials)
        pull = STIFFNESS * firmness * float(steps @ steps)
        return 10 * error(np.exp(steps) * start) / first + pull

    if not (first := error(np.array(start))):
        return model
    trials = progress(itertools.count(), "fitting the blend", "trials")
    bounds, options = [(-3.4, 3.4)] * len(start), {"maxiter": 14, "eps": 1e-3}
    steps = minimize(penalised, np.zeros(len(start)), bounds=bounds, options=options).x
    return model.with_fitted(blend=Blend(*(np.exp(steps) * start).clip(1e-3, 1e3).tolist()))


def _cases(model: Model, sets: Sequence[Examples]) -> dict[bool, tuple[Candidates, _Truth]]:
    """Some examples with a whole near future, by whether their destinations are learned."""
    parts: dict[bool, list[tuple[Candidates, _Truth]]] = {}
    rng, total = np.random.default_rng(0), sum(examples.weight for examples in sets)
    for examples in sets:
        complete = np.flatnonzero(examples.complete())
        chosen = np.sort(rng.permutation(complete)[: round(MOST_CASES * examples.weight / total)])
        weight = examples.weight_each(len(complete)) * len(complete) / max(len(chosen), 1)
        for run, rows in examples.each_run():
            if len(among := chosen[(chosen >= rows.start) & (chosen < rows.stop)]):
                candidates = candidates_of(model, run, destination_probabilities(model, run))
                futures = examples.futures[among][:, COLUMNS]
                truth = _Truth(np.nan_to_num(futures), weight * BY_TIME * np.isfinite(futures))
                part = taken(candidates, among - rows.start), truth
                parts.setdefault(run.goals.learned, []).append(part)
    return {
        learned: (joined([one for one, _ in some]), joined([one for _, one in some]))
        for learned, some in parts.items()
    }
