"""Trains the network of each pair's intentions, through the rollout's response in closed form."""

from collections.abc import Sequence

import numpy as np
import torch

from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.networks import optimiser
from sfm_predictor.fitting.networks.optimiser import Batch, Regime, Schedule, Tensor, length, tensor
from sfm_predictor.fitting.networks.outcomes import UNKNOWN, outcomes_of
from sfm_predictor.fitting.networks.tables import BY_TIME, COLUMNS, TIMES, Table, scored
from sfm_predictor.inference.inputs import TERMS
from sfm_predictor.inference.intentions.pairs import pairs_of
from sfm_predictor.inference.intentions.stage import (
    LETTING_GO,
    LINGERING,
    STRONGEST,
    UNITS,
    Response,
)
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.records import REFERENCE, SOON, Plans
from sfm_predictor.scene.memory import KNOTS

REGIME = Regime(12_000, 8e-3, 0.1)
# The costs of a wrong outcome, in nats, and of any strength at all, against a metre's error.
OUTCOME, SPARSITY = 0.015, 1.5e-4
# And of the squared strengths toward a robot. Few kinds of meeting with one were ever recorded.
RIDGE = 0.04


def train_intentions(
    model: Model, sets: Sequence[Examples], plans: Sequence[Plans], schedule: Schedule
) -> Model:
    module = optimiser.module_of(model.weights.intentions, schedule.from_scratch)
    if schedule.from_scratch:
        module[-1].bias.data[:TERMS] = -2
    by_time, units, strongest = map(tensor, (BY_TIME, UNITS, STRONGEST))
    response = response_of(model)

    def loss(batch: Batch) -> Tensor:
        outputs = module(optimiser.mirrored(batch, "intentions"))
        amounts = torch.nn.functional.softplus(outputs[..., :TERMS])
        strengths = (units * amounts).minimum(strongest) * batch["heeded"][..., None]
        errors = length(steering_of(strengths, batch, response) - batch["misses"]) * batch["known"]
        odds, outcomes = outputs[..., TERMS:].transpose(1, 2), batch["outcomes"].long()
        log_loss = torch.nn.functional.cross_entropy(
            odds, outcomes, ignore_index=UNKNOWN, reduction="sum"
        ) / (outcomes != UNKNOWN).sum().clamp(1)
        costs = OUTCOME * log_loss + SPARSITY * (strengths / units).sum() / len(amounts)
        costs += RIDGE * strengths[:, -1].square().sum(1).mean()
        return (errors @ by_time * batch["scale"]).mean() + costs

    tables = []
    for table in map(table_of, sets, plans):
        rows = table["heeded"].any(axis=1) & (table["chance"] > 0)
        tables.append({name: tensor(column[rows]).numpy() for name, column in table.items()})
    optimiser.minimise(loss, [module], tables, REGIME, schedule, "the intentions")
    return model.with_networks(intentions=optimiser.network_of(module))


def response_of(model: Model) -> Response:
    """The response at TIMES, where no push acts."""
    dt = model.clock.dt
    steps = np.round(TIMES / dt).astype(int)
    middles, matrix = Response.of(dt, REFERENCE + 1, steps[-1] + 1, model.constants.relaxation)
    return Response(tensor(middles), tensor(matrix[:, steps]))


def steering_of(strengths: Tensor, batch: Batch, response: Response) -> Tensor:
    """How far the terms move each path, as `estimate_intentions` works it out."""
    follow, avoid, give_way, company, apart = strengths.unbind(-1)
    flow = ((follow / (1 + follow.sum(1, True)))[..., None] * batch["apart"]).sum(1)
    evasion = avoid * batch["aside"] - give_way * batch["velocity"][:, None]
    spacing = ((company - apart) * batch["toward"]).sum(1, True)
    lasts = ((batch["until"][..., None] + LINGERING - response.middles) / LETTING_GO).clamp(0, 1)
    return torch.cat([flow, (evasion[..., None] * lasts).sum(1) + spacing], 1) @ response.matrix


def table_of(examples: Examples, plans: Plans) -> Table:
    (context, robot, its_moves), futures = examples.with_stand_ins(plans), examples.futures
    pairs, _ = pairs_of(context, plans._replace(best=plans.best[:, : REFERENCE + 1].copy()), robot)
    theirs = np.concatenate([futures[context.nearest], its_moves[:, None]], axis=1)
    outcomes = outcomes_of(context.people["speed"], futures, theirs, pairs)
    misses = futures[:, COLUMNS] - plans.best @ path_matrix(TIMES).T
    table = {name: pairs.geometry[name] for name in ("toward", "aside", "until")}
    table |= {"inputs": pairs.inputs, "heeded": pairs.heeded, "apart": pairs.apart}
    table |= {"velocity": plans.best[:, SOON] / KNOTS[SOON], "outcomes": outcomes}
    return scored(examples, context.people, misses) | table
