"""The order of training: each part is fitted on the output of those before it."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from sfm_predictor import __version__
from sfm_predictor.fitting.blend import fit_blend
from sfm_predictor.fitting.calibration import firmness_for, long_enough
from sfm_predictor.fitting.examples import FITTED, Examples, planned
from sfm_predictor.fitting.linear import fit_belief, fit_gait
from sfm_predictor.fitting.networks.intentions import train_intentions
from sfm_predictor.fitting.networks.modes import train_modes
from sfm_predictor.fitting.networks.optimiser import Schedule, seed_torch
from sfm_predictor.fitting.networks.tables import JUDGED
from sfm_predictor.fitting.networks.velocity import train_velocity
from sfm_predictor.inference.model import Model
from sfm_predictor.settings.fitted import Fitted, Strengths
from sfm_predictor.settings.weights import Credit, Weights

# This share of the frames is shown with no memory, so that the networks also suit a new place.
COLD_SHARE = 0.4


def train(
    sets: Sequence[Examples], sources: Sequence[Credit], start: Fitted | None, seed: int
) -> tuple[Fitted, Weights]:
    """Goes on from the `start` values and their weights, or with none, begins from scratch."""
    seed_torch(seed)
    sets = long_enough(sets, JUDGED)
    of_places = [one for one in sets if one.teaches_places]
    schedule = Schedule(np.random.default_rng(seed), from_scratch=start is None)
    firmness = firmness_for(sets)
    model = Model.of(FITTED).with_values(start or Fitted())

    if start is not None:  # the gait learns a site's habit from fewer examples than a network
        model = fit_gait(model.with_fitted(refinement=1.0), sets, firmness)
    model = train_velocity(model, sets, schedule)
    model = fit_belief(model, of_places, 1.0 if start is None else firmness)
    model = fit_blend(model, of_places, firmness)
    colds = [(schedule.rng.random(one.frames[-1] + 1) < COLD_SHARE)[one.frames] for one in sets]
    plans = [planned(model, one, cold) for one, cold in zip(sets, colds, strict=True)]
    model = train_intentions(model.with_fitted(strengths=Strengths()), sets, plans, schedule)
    model = train_modes(model, sets, plans, schedule)

    earlier = () if start is None else model.weights.recordings
    recordings = tuple(dict.fromkeys([*earlier, *sources]))
    weights = dataclasses.replace(
        model.weights, release=__version__, seed=seed, recordings=recordings
    )
    return model.fitted, weights
