"""Trains the network that corrects each person's own velocity."""

from collections.abc import Sequence

import numpy as np
import torch

from sfm_predictor.base.arrays import Ints
from sfm_predictor.base.vectors import as_points
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.networks import optimiser
from sfm_predictor.fitting.networks.optimiser import Batch, Module, Regime, Schedule, Tensor, length
from sfm_predictor.fitting.networks.tables import (
    BY_TIME,
    COLUMNS,
    TIMES,
    TWO_SECONDS,
    Table,
    scored,
)
from sfm_predictor.inference.inputs import as_matrix
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.plan.velocity import NETWORK_COURSES, extrapolate

REGIME = Regime(12_000, 6e-3, 0.25)
# The cost of a metre's jump between two frames, against a metre's error: for anyone, and what is
# added for a noisy track and for someone slow. It fades for frames this many seconds apart.
STEADINESS, IF_NOISY, IF_SLOW, FAR_APART = 0.02, 0.6, 0.3, 0.25
NOISY, SLOW = 0.05, 0.25
# A forecast can flicker between frames that are this many seconds apart at most.
NEXT_FRAME = 0.55
_COURSES = optimiser.tensor(NETWORK_COURSES @ path_matrix(TIMES).T + 0j)


def train_velocity(model: Model, sets: Sequence[Examples], schedule: Schedule) -> Model:
    module = optimiser.module_of(model.weights.velocity, schedule.from_scratch)
    by_time = optimiser.tensor(BY_TIME)

    def loss(batch: Batch) -> Tensor:
        moves = corrections(module, batch)
        errors = (length(moves - batch["misses"]) * batch["known"]) @ by_time
        first, second = (moves[:, TWO_SECONDS] * batch["heading"]).chunk(2)
        jumps = length(batch["jump"].chunk(2)[0] + second - first) * batch["steadiness"].chunk(2)[0]
        return ((errors + jumps.repeat(2)) * batch["scale"]).mean()

    tables = [table_of(model, examples) for examples in sets]
    optimiser.minimise(loss, [module], tables, REGIME, schedule, "the velocity")
    return model.with_networks(velocity=optimiser.network_of(module))


def corrections(module: Module, batch: Batch) -> Tensor:
    """What `extrapolate` adds at TIMES, along and across the heading."""
    shares, basis = module(optimiser.mirrored(batch, "velocity")), batch["basis"]
    amounts = (shares.view(len(shares), -1, *basis.shape[1:]) * basis[:, None]).sum(2)
    return torch.complex(amounts[..., 0], amounts[..., 1]) @ _COURSES


def table_of(model: Model, examples: Examples) -> Table:
    context, _ = examples.all_at_once()
    people = context.people
    paths = extrapolate(model.with_fitted(refinement=0.0), context) @ path_matrix(TIMES).T
    misses = (examples.futures[:, COLUMNS] - paths) * people["heading"].conj()[:, None]
    later = _later_rows(examples)
    after = np.arange(len(later)) + later
    ahead = np.concatenate([run.people["position"] for run in examples.runs])
    ahead += paths[:, TWO_SECONDS]
    waited, noise = examples.stamps[after] - examples.stamps, people["noise"]
    steadiness = STEADINESS + IF_NOISY * noise**2 / (noise**2 + NOISY**2)
    steadiness /= 1 + (waited / FAR_APART) ** 6
    steadiness += IF_SLOW / (1 + (np.maximum(people["speed"], people["speed"][after]) / SLOW) ** 4)
    steadiness *= np.minimum(people["age"], 1)  # a new track should change its mind
    return scored(examples, people, misses) | {
        "inputs": as_matrix(context.track_inputs),
        "basis": as_points(np.column_stack([people["speed"], people["residuals"]])),
        "heading": people["heading"].copy(),
        "later": later,
        "steadiness": steadiness,
        "jump": ahead[after] - ahead - waited * people["velocity"],
    }


def _later_rows(examples: Examples) -> Ints:
    """How many rows on is the same person's next frame; 0 if it was not kept."""
    order = np.lexsort([examples.frames, examples.people])
    follows = (np.diff(examples.people[order]) == 0) & (np.diff(examples.frames[order]) == 1)
    follows &= np.diff(examples.stamps[order]) < NEXT_FRAME
    steps = np.zeros(len(order), int)
    steps[order[:-1]] = follows * np.diff(order)
    return steps
