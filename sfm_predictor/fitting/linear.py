"""Fits the two parts that are linear in their terms: the gait and the belief."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import logsumexp

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.vectors import as_points
from sfm_predictor.evaluation.truth import UNKNOWN
from sfm_predictor.fitting.examples import AHEAD, MOST_EXAMPLES, NEAR_FUTURE, Examples
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.plan import destinations
from sfm_predictor.inference.plan.velocity import GAIT_COURSES, extrapolate, gait_terms
from sfm_predictor.inference.records import REFERENCE
from sfm_predictor.settings.fitted import Belief

# How firmly each part holds to the values that it starts from.
GAIT_STIFFNESS, BELIEF_STIFFNESS = 2e-2, 1e-3
# Arriving at a given destination is a surer label than passing near a learned one.
GIVEN_WEIGHT = 8.0


def fit_gait(model: Model, sets: Sequence[Examples], firmness: float) -> Model:
    """Fits a change of the gait to the errors that are left, by reweighted least squares."""
    parts, times, knots = [], AHEAD[:NEAR_FUTURE], REFERENCE + 1
    for examples in sets:
        rows, (context, _) = np.flatnonzero(examples.complete()), examples.all_at_once()
        rows, people = rows[:: len(rows) // MOST_EXAMPLES + 1], context.people
        paths = extrapolate(model, context)[rows] @ path_matrix(times).T
        errors = (examples.futures[rows, :NEAR_FUTURE] - paths) / people["heading"][rows, None]
        shares = np.full(len(rows), examples.weight_each(len(rows)))
        parts.append((as_points(gait_terms(people)[rows]), as_points(errors), shares))
    terms, strays, weights = map(np.concatenate, zip(*parts, strict=True))
    courses = path_matrix(times, knots) @ GAIT_COURSES[:, :knots].T
    gait, stiffness = np.zeros_like(model.fitted.gait), GAIT_STIFFNESS * firmness
    for _ in range(8 if len(terms) else 0):
        amounts = np.einsum("nta,act->nac", terms, gait)
        distances = norm(strays - np.einsum("nac,kc->nka", amounts, courses))
        pull = (weights / weights.sum())[:, None] / np.maximum(distances, 0.03)
        for axis in range(2):
            x = np.ascontiguousarray(terms[..., axis])
            normal = np.block(
                [[x.T @ (x * (pull @ (a * b))[:, None]) for b in courses.T] for a in courses.T]
            )
            right = (courses.T @ (pull * strays[..., axis]).T @ x).ravel()
            solved = np.linalg.solve(normal + stiffness * np.eye(len(right)), right)
            gait[axis] = solved.reshape(2, -1)
    return model.with_fitted(gait=model.fitted.gait + gait)


def fit_belief(model: Model, sets: Sequence[Examples], firmness: float) -> Model:
    """Most likely arrivals: first the features' weights, then the influence of others."""
    cases, start = [], np.array(model.fitted.belief[:-1])
    for examples in sets:
        each = examples.weight_each((examples.arrivals != UNKNOWN).sum())
        for run, rows in examples.each_run():
            arrivals = examples.arrivals[rows]
            weight = each * (1 if run.goals.learned else GIVEN_WEIGHT)
            if len(known := np.flatnonzero(arrivals != UNKNOWN)):
                cases.append((run, destinations.features_of(run), known, arrivals[known], weight))
    if not cases:
        return model
    total = sum(len(known) * weight for _, _, known, _, weight in cases)
    stiffness = BELIEF_STIFFNESS * firmness

    def log_loss(values: Floats) -> tuple[float, Floats]:
        moved = values - start
        loss, slope = stiffness * moved @ moved, 2 * stiffness * moved
        for _, features, known, arrivals, weight in cases:
            scores = features[known] @ values
            scores -= logsumexp(scores, axis=1, keepdims=True)
            loss -= weight / total * scores[np.arange(len(known)), arrivals].sum()
            expected = np.einsum("nd,ndc->c", np.exp(scores), features[known])
            slope += weight / total * (expected - features[known, arrivals].sum(axis=0))
        return float(loss), slope

    belief = Belief(*minimize(log_loss, start, jac=True, method="L-BFGS-B").x.tolist())
    own, others, weights = [], [], []
    for run, features, known, arrivals, weight in cases:
        confidence = destinations.own_confidence(features, belief)
        own.append(confidence[known, arrivals])
        others.append(destinations.herding_of(confidence, run, model.constants)[known, arrivals])
        weights.append(np.full(len(known), weight))
    x, y, w = map(np.concatenate, (own, others, weights))
    influence = minimize_scalar(
        lambda a: -w @ np.log(x + a * y + 1e-9), bounds=(0, 0.9), method="bounded"
    )
    return model.with_fitted(belief=belief._replace(influence=float(influence.x)))
