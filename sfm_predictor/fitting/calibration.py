"""The order of calibration: each part is fitted on the output of those before it."""

import itertools
from collections.abc import Sequence

import numpy as np

from sfm_predictor.base.errors import InputError
from sfm_predictor.fitting.blend import fit_blend
from sfm_predictor.fitting.examples import AHEAD, FITTED, NEAR_FUTURE, Examples
from sfm_predictor.fitting.linear import fit_belief, fit_gait
from sfm_predictor.fitting.strengths import fit_strengths
from sfm_predictor.inference.model import Model
from sfm_predictor.settings.fitted import Fitted

LEAST_EXAMPLES = 100


def calibrate(sets: Sequence[Examples], start: Fitted) -> Fitted:
    """The networks stay as they are."""
    sets = long_enough(sets, NEAR_FUTURE - 1)
    model, firmness = Model.of(FITTED).with_values(start), firmness_for(sets)
    for fit in (fit_gait, fit_belief, fit_blend, fit_strengths):
        model = fit(model, sets, firmness)
    return model.fitted


def long_enough(sets: Sequence[Examples], column: int) -> list[Examples]:
    """The sets in which anybody's future is known up to that column of AHEAD."""
    counts = [int(np.isfinite(examples.futures[:, column]).sum()) for examples in sets]
    if sum(counts) < LEAST_EXAMPLES:
        raise InputError(
            f"only {sum(counts)} observations are followed by {AHEAD[column]:.2g} s of track, and "
            f"fitting needs {LEAST_EXAMPLES}: record for longer"
        )
    return [*itertools.compress(sets, counts)]


def firmness_for(sets: Sequence[Examples]) -> float:
    """How firmly values hold to those that they start from: the fewer the data, the more."""
    return 10 + 30_000 / max(sum(int(examples.complete().sum()) for examples in sets), 1)
