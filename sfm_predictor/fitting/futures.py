"""Fits how hypotheses are blended, and the modes and widths round the result."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.base.parallel import joined, taken
from sfm_predictor.fitting.examples import (
    AHEAD,
    NEAR_FUTURE,
    Examples,
)
from sfm_predictor.fitting.linear import runs_of, spread_out, weight_each
from sfm_predictor.inference.belief import influenced, own_confidence
from sfm_predictor.inference.groups import SocialContext
from sfm_predictor.inference.hypotheses import Hypotheses, Options, median_plans
from sfm_predictor.inference.infer import options_of
from sfm_predictor.inference.modes import (
    REFERENCE,
    STRAYING,
    find_modes,
    spread_terms,
    walking_share,
)
from sfm_predictor.inference.rollout import path_matrix
from sfm_predictor.scene.memory import KNOTS, Precedents
from sfm_predictor.settings.fitted import TEMPLATES, Blend, Fitted, Mixture
from sfm_predictor.settings.presets import Constants
from sfm_predictor.tracking.motion import Motion

_NEAR = REFERENCE + 1


class Cases(NamedTuple):
    """Examples with a whole near future, from all recordings, ready for the blend."""

    motion: Motion
    precedents: Precedents
    options: Options
    social: SocialContext
    futures: Floats
    weights: Floats

    def best(self, blend: Blend, knots: int = _NEAR) -> tuple[Floats, Hypotheses]:
        hypotheses = Hypotheses.of(self.motion, self.precedents, self.options, blend, knots)
        return median_plans(self.options.own, self.motion.speed, hypotheses, blend), hypotheses


def cases_of(
    sets: Sequence[Examples],
    fitted: Fitted,
    constants: Constants,
    most: int,
    forgetting: float = 0.0,
) -> Cases:
    """About `most` of them. A share `forgetting` lose their memory, as after a cold start."""
    rng, parts = np.random.default_rng(0), []
    total = sum(examples.weight for examples in sets)
    for examples in sets:
        options = []
        for run, rows in runs_of(examples):
            apart = spread_out(run, examples.frames[rows]).motion
            confidence = own_confidence(run.features(), fitted.belief)
            chances = influenced(
                confidence, apart, run.social.friends, fitted.belief.influence, constants
            )
            options.append(options_of(run, chances[:, :-1], fitted, constants, len(KNOTS)))
        complete = np.flatnonzero(examples.complete())
        chosen = rng.permutation(complete)[: round(most * examples.weight / total)]
        weight = weight_each(examples, len(complete)) * len(complete) / max(len(chosen), 1)
        parts.append(
            Cases(
                taken(joined([run.motion for run in examples.runs]), chosen),
                taken(joined([run.precedents for run in examples.runs]), chosen),
                taken(joined(options), chosen),
                taken(joined([run.social for run in examples.runs]), chosen),
                examples.futures[chosen],
                np.full(len(chosen), weight),
            )
        )
    motions, precedents, choices, socials, *rest = zip(*parts, strict=True)
    cases = Cases(
        joined(motions),
        joined(precedents),
        joined(choices),
        joined(socials),
        *map(np.concatenate, rest),
    )
    cases.weights[:] /= cases.weights.sum()
    forgotten = rng.random(len(cases.weights)) < forgetting
    cases.precedents.known[forgotten] = 0
    cases.options.chances[forgotten & (cases.options.learned > 0)] = 0
    return cases


def _fit_positive(
    loss: Callable[[list[float]], float], start: Sequence[float], stiffness: float, rounds: int
) -> list[float]:
    """Searches on a logarithmic scale, within a factor of 30 of `start`."""

    def penalised(steps: Floats) -> float:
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
        best, _ = cases.best(Blend(*values), len(KNOTS))
        return float((counts * norm(matrix @ best - futures)).sum())

    first = error(start)
    return Blend(
        *_fit_positive(lambda values: 10 * error(values) / first, start, 10 * stiffness, 14)
    )


def fit_templates(cases: Cases, fitted: Fitted, stiffness: float) -> Fitted:
    """Winner takes all: each example trains only the template that comes nearest to it."""
    best, hypotheses = cases.best(fitted.blend)
    terms = spread_terms(cases.motion, cases.social, cases.precedents, best, hypotheses)
    times = AHEAD[2:NEAR_FUTURE:3]
    matrix = path_matrix(times, _NEAR)
    strays = cases.futures[:, 2:NEAR_FUTURE:3] - matrix @ best
    courses = matrix @ STRAYING[:_NEAR]
    walking = walking_share(cases.motion.speed)
    kinds = np.column_stack([1 - walking, walking])

    spread, templates = fitted.spread.copy(), fitted.templates.copy()
    fresh = not templates.any()
    if fresh:
        templates[..., 1] = _spiral()
    spread = _fit_spread(terms, np.abs(strays[:, -1]), cases.weights, spread, stiffness)
    scales = np.exp(terms @ spread.T)
    design = np.einsum("ns,kc->nksc", kinds, courses).reshape(len(kinds), len(times), 4)
    wanted = strays / scales[:, None]
    prior = templates.copy()
    for _ in range(60 if fresh else 10):
        shapes = templates.transpose(0, 3, 1, 2).reshape(4, -1)
        paths = (design.reshape(-1, 4) @ shapes).reshape(len(kinds), len(times), TEMPLATES, 2)
        errors = norm((paths - wanted[:, :, None]) * scales[:, None, None])
        # The usual scores take the best whole path and the best end separately.
        winners = errors.sum(axis=1).argmin(axis=1), errors[:, -1].argmin(axis=1)
        for template in range(TEMPLATES):
            rows = np.flatnonzero((winners[0] == template) | (winners[1] == template))
            pull = np.repeat(
                (winners[0][rows] == template)[:, None] / len(times), len(times), axis=1
            )
            pull[:, -1] += 0.6 * (winners[1][rows] == template)
            pull *= cases.weights[rows, None] / np.maximum(errors[rows, :, template], 0.02)
            x = design[rows].reshape(-1, 4)
            for axis in range(2):
                weighted = x.T * (pull * scales[rows, axis, None] ** 2).ravel()
                held = stiffness * prior[:, template, axis].ravel()
                solved = np.linalg.solve(
                    weighted @ x + stiffness * np.eye(4),
                    weighted @ wanted[rows, :, axis].ravel() + held,
                )
                templates[:, template, axis] = solved.reshape(2, 2)
    shares = np.array(
        [np.bincount(winners[1], kind * cases.weights, TEMPLATES) for kind in kinds.T]
    )
    shares = shares + 0.02 * fitted.template_weights * (1 if fresh else 10)
    shares = shares / shares.sum(axis=1, keepdims=True)
    order = _coverage_order(errors.mean(axis=1), cases.weights)
    return fitted._replace(
        spread=spread,
        templates=templates[:, order].copy(),
        template_weights=shares[:, order].copy(),
    )


def _spiral() -> Floats:
    turns = np.arange(TEMPLATES)
    return (0.22 * turns**0.85 * np.stack([np.cos(2.4 * turns), np.sin(2.4 * turns)])).T


def _fit_spread(
    terms: Floats, sizes: Floats, weights: Floats, start: Floats, stiffness: float
) -> Floats:
    """The scale of a Laplace distribution along each axis, log-linear in the terms."""

    def surprise(values: Floats) -> tuple[float, Floats]:
        logs, moved = terms @ values.reshape(2, -1).T, values - start.ravel()
        ratios = (sizes + 0.01) * np.exp(-logs)
        slope = ((1 - ratios).T * weights) @ terms
        return weights @ (logs + ratios).sum(
            axis=1
        ) + stiffness * moved @ moved, slope.ravel() + 2 * stiffness * moved

    return minimize(surprise, start.ravel(), jac=True, method="L-BFGS-B").x.reshape(2, -1)


def _coverage_order(errors: Floats, weights: Floats) -> list[int]:
    """Each next template helps most, so that the first K suit a forecast with K modes."""
    order: list[int] = []
    nearest = np.full((len(errors), 1), np.inf)
    for _ in range(TEMPLATES):
        left = weights @ np.minimum(errors, nearest)
        left[order] = np.inf
        order.append(int(left.argmin()))
        nearest = np.minimum(nearest, errors[:, order[-1:]])
    return order


def fit_mixture(cases: Cases, fitted: Fitted, stiffness: float) -> Mixture:
    """The most likely final positions, with the best of 20 kept in view."""
    best, hypotheses = cases.best(fitted.blend)
    terms = spread_terms(cases.motion, cases.social, cases.precedents, best, hypotheses)

    def surprise(values: Sequence[float]) -> float:
        mixture = Mixture(*values)
        modes = find_modes(
            best, cases.motion, terms, hypotheses, fitted._replace(mixture=mixture), TEMPLATES
        )
        x, y = np.moveaxis(cases.futures[:, None, NEAR_FUTURE - 1] - modes.plans[:, :, -1], -1, 0)
        xx, xy, yy = np.moveaxis(
            modes.covariances + mixture.least_width**2 * np.array([1, 0, 1]), -1, 0
        )
        area = xx * yy - xy**2
        logs = (
            np.log(modes.weights)
            - (np.log(area) + (yy * x * x - 2 * xy * x * y + xx * y * y) / area) / 2
        )
        # Floored, so that a few people who set off from rest do not widen everyone's forecast.
        density = np.logaddexp(logsumexp(logs, axis=1), -12)
        return float(cases.weights @ (3 * np.hypot(x, y).min(axis=1) - density))

    return Mixture(*_fit_positive(surprise, fitted.mixture, stiffness, 12))
