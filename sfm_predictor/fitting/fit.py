"""The order of fitting: each part is fitted on the output of those before it."""

from collections.abc import Sequence

from tqdm import tqdm

from sfm_predictor.base.errors import InputError
from sfm_predictor.fitting import futures, linear
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.settings.fitted import Fitted
from sfm_predictor.settings.presets import constants_for

LEAST_EXAMPLES = 100
# A share of the examples are shown without memory, so that the modes also suit a new place.
COLD_SHARE = 0.4


def fit(sets: Sequence[Examples], start: Fitted | None = None) -> Fitted:
    """From nothing, or as an adjustment of `start`, which holds the firmer the fewer the data."""
    sets = [examples for examples in sets if examples.complete().any()]
    count = sum(int(examples.complete().sum()) for examples in sets)
    if count < LEAST_EXAMPLES:
        raise InputError(
            f"only {count} observations are followed by 4.8 s of track, and fitting needs "
            f"{LEAST_EXAMPLES}: record for longer"
        )
    firmness = 1.0 if start is None else 10 + 30_000 / count
    fitted, constants = start or Fitted.blank(), constants_for("full", {}, forecast=True)
    with tqdm(total=5, desc="fitting", unit=" parts", delay=1, disable=None, leave=False) as bar:
        fitted = fitted._replace(gait=linear.fit_gait(sets, fitted.gait, 2e-2 * firmness))
        bar.update()
        fitted = fitted._replace(
            belief=linear.fit_belief(sets, fitted.belief, constants, 1e-3 * firmness)
        )
        bar.update()
        cases = futures.cases_of(sets, fitted, constants, 10_000)
        fitted = fitted._replace(blend=futures.fit_blend(cases, fitted.blend, 2e-4 * firmness))
        bar.update()
        cases = futures.cases_of(sets, fitted, constants, 30_000, COLD_SHARE)
        fitted = futures.fit_templates(cases, fitted, 1e-4 * firmness)
        bar.update()
        cases = futures.cases_of(sets, fitted, constants, 6000, COLD_SHARE / 2)
        return fitted._replace(mixture=futures.fit_mixture(cases, fitted, 2e-3 * firmness))
