"""Fits how strong each of the intentions' terms is at a site."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.progress import progress
from sfm_predictor.fitting.examples import NEAR_FUTURE, Examples, planned, walked
from sfm_predictor.inference.model import Model
from sfm_predictor.settings.fitted import Strengths

STIFFNESS, STRONGEST = 1e-4, 3.0


def fit_strengths(model: Model, sets: Sequence[Examples], firmness: float) -> Model:
    """Least mean distance, taking each term's effect on a path to be in proportion to it."""
    start, parts = np.array(model.fitted.strengths), []
    trials = [Strengths(*one) for one in (start, *(start + np.eye(len(start)) / 2))]
    for examples in sets:
        (context, robots), plans = examples.all_at_once(), planned(model, examples)
        rows = examples.complete()
        now, *stronger = (
            walked(model.with_fitted(strengths=one), context, plans, robots)[0][rows, :NEAR_FUTURE]
            for one in progress(trials, "fitting the intentions", "trials")
        )
        effects = np.stack([2 * (one - now) for one in stronger], axis=-1)
        weights = np.full(rows.sum(), examples.weight_each(rows.sum()))
        parts.append((now - examples.futures[rows, :NEAR_FUTURE], effects, weights))
    misses, effects, weights = map(np.concatenate, zip(*parts, strict=True))
    weights /= weights @ np.abs(misses).mean(axis=1) + 1e-9

    def error(values: Floats) -> float:
        steps = values - start
        distances = np.abs(misses + effects @ steps).mean(axis=1)
        return weights @ distances + STIFFNESS * firmness * steps @ steps

    found = minimize(error, start, method="L-BFGS-B", bounds=[(0, STRONGEST)] * len(start))
    return model.with_fitted(strengths=Strengths(*found.x.tolist()))
