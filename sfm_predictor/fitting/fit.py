"""The order of fitting: each part is fitted on the output of those before it."""

from collections.abc import Sequence

from sfm_predictor.base.errors import InputError
from sfm_predictor.fitting import blend, linear
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.strengths import fit_strengths
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.presets import constants_for

LEAST_EXAMPLES = 100
# How firmly each part holds to the values that it starts from.
GAIT_STIFFNESS, BELIEF_STIFFNESS, BLEND_STIFFNESS, STRENGTH_STIFFNESS = 2e-2, 1e-3, 2e-4, 1e-4
FULL = constants_for("full", {}, forecast=True)


def adjust(sets: Sequence[Examples], start: Fitted) -> Fitted:
    """`start` holds the firmer the fewer the data. The estimators stay as they are."""
    sets = [examples for examples in sets if examples.complete().any()]
    count = sum(int(examples.complete().sum()) for examples in sets)
    if count < LEAST_EXAMPLES:
        raise InputError(
            f"only {count} observations are followed by 4.8 s of track, and fitting needs "
            f"{LEAST_EXAMPLES}: record for longer"
        )
    firmness, estimators = 10 + 30_000 / count, start.load_estimators()
    fitted = linear.fit_gait(sets, start, GAIT_STIFFNESS * firmness)
    belief = linear.fit_belief(sets, fitted.belief, FULL, BELIEF_STIFFNESS * firmness)
    fitted = fitted._replace(belief=belief)
    cases = blend.cases_of(sets, fitted, estimators, FULL)
    fitted = fitted._replace(blend=blend.fit_blend(cases, start.blend, BLEND_STIFFNESS * firmness))
    strengths = fit_strengths(sets, fitted, FULL, STRENGTH_STIFFNESS * firmness)
    return fitted._replace(strengths=strengths)
