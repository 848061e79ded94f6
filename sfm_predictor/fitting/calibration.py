"""The order of calibration: each part is fitted on the output of those before it."""

from collections.abc import Sequence

from sfm_predictor.base.errors import InputError
from sfm_predictor.fitting.blend import fit_blend
from sfm_predictor.fitting.examples import FITTED, Examples
from sfm_predictor.fitting.linear import fit_belief, fit_gait
from sfm_predictor.fitting.strengths import fit_strengths
from sfm_predictor.inference.model import Model
from sfm_predictor.settings.fitted import Fitted

LEAST_EXAMPLES = 100


def calibrate(sets: Sequence[Examples], start: Fitted) -> Fitted:
    """The networks stay as they are."""
    sets = [examples for examples in sets if examples.complete().any()]
    if (count := _complete(sets)) < LEAST_EXAMPLES:
        raise InputError(
            f"only {count} observations are followed by 4.8 s of track, and fitting needs "
            f"{LEAST_EXAMPLES}: record for longer"
        )
    model, firmness = Model.of(FITTED).with_values(start), firmness_for(sets)
    for fit in (fit_gait, fit_belief, fit_blend, fit_strengths):
        model = fit(model, sets, firmness)
    return model.fitted


def firmness_for(sets: Sequence[Examples]) -> float:
    """How firmly values hold to those that they start from: the fewer the data, the more."""
    return 10 + 30_000 / max(_complete(sets), 1)


def _complete(sets: Sequence[Examples]) -> int:
    return sum(int(examples.complete().sum()) for examples in sets)
