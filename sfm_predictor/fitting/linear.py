"""Fits the two parts that are linear in their terms: the gait and the belief."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import logsumexp

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.parallel import joined, taken
from sfm_predictor.evaluation.truth import UNKNOWN
from sfm_predictor.fitting.examples import AHEAD, MOST_EXAMPLES, NEAR_FUTURE, Examples, spread_out
from sfm_predictor.inference.belief import FEATURES, influenced, own_confidence
from sfm_predictor.inference.cues import refinements
from sfm_predictor.inference.gait import TIME_COURSES, gait_terms
from sfm_predictor.inference.rollout import path_matrix
from sfm_predictor.inference.ways import REFERENCE
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.fitted import Belief, Fitted
from sfm_predictor.settings.presets import Constants

# A recording with fewer examples than this counts for less.
FULL_WEIGHT_FROM = 1000
# Arriving at a given destination is a surer label than passing near a learned one.
GIVEN_WEIGHT = 8.0


def weight_each(examples: Examples, count: int) -> float:
    return examples.weight / max(count, FULL_WEIGHT_FROM)


def fit_gait(sets: Sequence[Examples], start: Fitted, stiffness: float) -> Fitted:
    """With as much of the estimator's refinement as suits these people."""
    parts = []
    matrix = path_matrix(AHEAD[:NEAR_FUTURE], len(KNOTS))
    for examples in sets:
        rows = np.flatnonzero(examples.complete())
        rows = rows[:: len(rows) // MOST_EXAMPLES + 1]
        motion = taken(joined([run.motion for run in examples.runs]), rows)
        strays = examples.futures[rows, :NEAR_FUTURE].astype(float)
        strays[..., 0] -= motion.speed[:, None] * AHEAD[:NEAR_FUTURE]
        refined = np.zeros_like(strays)
        if start.refinement:
            cues = taken(joined([run.cues for run in examples.runs]), rows)
            refined = matrix @ refinements(cues, start.load_estimators().gait)
        weights = np.full(len(rows), weight_each(examples, len(rows)))
        parts.append((gait_terms(motion), strays, refined, weights))
    terms, strays, refined, weights = map(np.concatenate, zip(*parts, strict=True))
    tried = {
        share: _least_distance(terms, strays - share * refined, weights, start.gait, stiffness)
        for share in {start.refinement, start.refinement / 2, 0.0}
    }
    share = min(tried, key=lambda one: tried[one][1])
    return start._replace(gait=tried[share][0], refinement=share)


def _least_distance(
    terms: Floats, strays: Floats, weights: Floats, start: Floats, stiffness: float
) -> tuple[Floats, float]:
    """A gait and its error, by reweighted least squares, drawn toward `start`."""
    courses = path_matrix(AHEAD[:NEAR_FUTURE], REFERENCE + 1) @ TIME_COURSES[: REFERENCE + 1]
    gait = start.copy()
    for _ in range(8):
        residuals = strays - np.einsum(
            "nac,kc->nka", np.einsum("nat,act->nac", terms, gait), courses
        )
        pull = (weights / weights.sum())[:, None] / np.maximum(norm(residuals), 0.03)
        for axis in range(2):
            x = np.ascontiguousarray(terms[:, axis])
            normal = np.block(
                [[x.T @ (x * (pull @ (a * b))[:, None]) for b in courses.T] for a in courses.T]
            )
            right = (courses.T @ (pull * strays[..., axis]).T @ x).ravel()
            solved = np.linalg.solve(
                normal + stiffness * np.eye(len(right)), right + stiffness * start[axis].ravel()
            )
            gait[axis] = solved.reshape(2, -1)
    return gait, float(weights @ norm(residuals).mean(axis=1))


def fit_belief(
    sets: Sequence[Examples], start: Belief, constants: Constants, stiffness: float
) -> Belief:
    """Most likely arrivals: first the features' weights, then the influence of others."""
    cases = []
    for examples in sets:
        each = weight_each(examples, (examples.arrivals != UNKNOWN).sum())
        for run, rows in examples.each_run():
            arrivals = examples.arrivals[rows]
            weight = each * (1 if run.goals.learned else GIVEN_WEIGHT)
            if len(known := np.flatnonzero(arrivals != UNKNOWN)):
                cases.append(
                    (
                        spread_out(run, examples.frames[rows]),
                        run.features(),
                        known,
                        arrivals[known],
                        weight,
                    )
                )
    if not cases:
        return start
    total = sum(len(known) * weight for _, _, known, _, weight in cases)

    def surprise(values: Floats) -> tuple[float, Floats]:
        moved = values - start[:FEATURES]
        loss, slope = stiffness * moved @ moved, 2 * stiffness * moved
        for _, features, known, arrivals, weight in cases:
            scores = features[known] @ values
            scores -= logsumexp(scores, axis=1, keepdims=True)
            loss -= weight / total * scores[np.arange(len(known)), arrivals].sum()
            expected = np.einsum("nd,ndc->c", np.exp(scores), features[known])
            slope += weight / total * (expected - features[known, arrivals].sum(axis=0))
        return float(loss), slope

    belief = Belief(*minimize(surprise, start[:FEATURES], jac=True, method="L-BFGS-B").x.tolist())
    own, others, weights = [], [], []
    for run, features, known, arrivals, weight in cases:
        confidence = own_confidence(features, belief)
        own.append(confidence[known, arrivals])
        others.append(
            influenced(confidence, run.motion, run.social.friends, 1.0, constants)[known, arrivals]
        )
        weights.append(np.full(len(known), weight))
    x, y, w = map(np.concatenate, (own, others, weights))
    influence = minimize_scalar(
        lambda a: -w @ np.log((1 - a) * x + a * y + 1e-9), bounds=(0, 0.9), method="bounded"
    )
    return belief._replace(influence=float(influence.x))
