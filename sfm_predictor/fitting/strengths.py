"""What the intentions do to the examples in the engine, and how strong each is at a site."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.base.geometry import Pose2D, norm
from sfm_predictor.base.progress import progress
from sfm_predictor.fitting.blend import chances_in
from sfm_predictor.fitting.examples import AHEAD, NEAR_FUTURE, Examples, as_seen_by
from sfm_predictor.fitting.linear import weight_each
from sfm_predictor.inference.attention import Intent
from sfm_predictor.inference.infer import (
    Evidence,
    Inference,
    Plans,
    all_plans,
    intentions_of,
    plans_of,
)
from sfm_predictor.inference.modes import PARTS, Modes
from sfm_predictor.inference.rollout import roll_out
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.estimators import Estimators
from sfm_predictor.settings.fitted import Fitted, Strengths
from sfm_predictor.settings.presets import Constants

STRONGEST = 3.0


def planned(
    examples: Examples,
    fitted: Fitted,
    estimators: Estimators,
    constants: Constants,
    forgets: Bools | None = None,
) -> Plans:
    """The rows that `forgets` marks have no memory, as after a cold start."""
    parts = []
    for run, rows in examples.each_run():
        if forgets is not None:
            known = np.where(forgets[rows, None], np.int8(0), run.precedents.known)
            endings = np.where(forgets[rows, None, None], np.float32("nan"), run.precedents.endings)
            run = run._replace(precedents=run.precedents._replace(known=known, endings=endings))
        chances = chances_in(run, examples.frames[rows], fitted, constants)
        if forgets is not None and run.goals.learned:
            chances[forgets[rows]] = 0
        parts.append(plans_of(run, chances, fitted, estimators, constants, len(KNOTS)))
    return all_plans(parts)


def rolled_out(
    evidence: Evidence, plans: Plans, fitted: Fitted, estimators: Estimators, constants: Constants
) -> tuple[Floats, Intent]:
    """The best paths through the near future, as the futures are kept."""
    attention, intent = intentions_of(evidence, plans, fitted, estimators, constants)
    shapes = plans.best.shape[1:], (), (2, PARTS), ()
    no_modes = Modes(*(np.zeros((len(plans.best), 0, *shape)) for shape in shapes))
    inference = Inference(no_modes.weights, plans.best, attention, intent, no_modes)
    times = AHEAD[:NEAR_FUTURE]
    paths = roll_out(evidence, inference, constants, times, Pose2D(), None).paths
    return as_seen_by(evidence.motion, paths[:, 0]), intent


def fit_strengths(
    sets: Sequence[Examples], fitted: Fitted, constants: Constants, stiffness: float
) -> Strengths:
    """Least mean distance, taking each term's effect on a path to be in proportion to it."""
    estimators, start, parts = fitted.load_estimators(), np.array(fitted.strengths), []
    trials = [Strengths(*one) for one in (start, *(start + np.eye(len(start)) / 2))]
    for examples in sets:
        evidence, rows = examples.all_apart(), examples.complete()
        plans = planned(examples, fitted, estimators, constants)
        now, *stronger = (
            rolled_out(evidence, plans, fitted._replace(strengths=one), estimators, constants)[0]
            for one in progress(trials, "fitting the intentions", "trials")
        )
        effects = np.stack([2 * (one - now)[rows] for one in stronger], axis=-1)
        weights = np.full(rows.sum(), weight_each(examples, rows.sum()))
        parts.append(((now - examples.futures[:, :NEAR_FUTURE])[rows], effects, weights))
    misses, effects, weights = map(np.concatenate, zip(*parts, strict=True))
    weights /= weights @ norm(misses).mean(axis=1) + 1e-9

    def error(values: Floats) -> float:
        steps = values - start
        return weights @ norm(misses + effects @ steps).mean(axis=1) + stiffness * steps @ steps

    found = minimize(error, start, method="L-BFGS-B", bounds=[(0, STRONGEST)] * len(start))
    return Strengths(*found.x.tolist())
