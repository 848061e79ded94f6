"""Trains the network of each pair's intentions, through the rollout's response in closed form."""

from collections.abc import Sequence

import numpy as np
import torch

from sfm_predictor.base.arrays import Vectors
from sfm_predictor.base.vectors import as_points
from sfm_predictor.fitting.examples import Examples
from sfm_predictor.fitting.networks import optimiser
from sfm_predictor.fitting.networks.optimiser import Batch, Regime, Schedule, Tensor, length, tensor
from sfm_predictor.fitting.networks.outcomes import UNKNOWN, outcomes_of
from sfm_predictor.fitting.networks.tables import BY_TIME, COLUMNS, TIMES, Table, scored
from sfm_predictor.inference.inputs import TERMS, pair_inputs
from sfm_predictor.inference.intentions import (
    FADING,
    LETTING_GO,
    LINGERING,
    STRONGEST,
    UNITS,
    pairs_of,
)
from sfm_predictor.inference.model import TIME_STEP, Model, path_matrix
from sfm_predictor.inference.neighbours import REACH
from sfm_predictor.inference.records import NEIGHBOURS, REFERENCE, SOON, Context, Plans
from sfm_predictor.inference.robot import with_the_robot
from sfm_predictor.papers.crowd import NOBODY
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
    response, by_time, units = Response(model), tensor(BY_TIME), tensor(UNITS)

    def loss(batch: Batch) -> Tensor:
        outputs = module(optimiser.mirrored(batch, "intentions"))
        amounts = amounts_of(outputs, batch)
        errors = length(response(amounts, batch) - batch["misses"]) * batch["known"]
        odds, outcomes = outputs[..., TERMS:].transpose(1, 2), batch["outcomes"].long()
        log_loss = torch.nn.functional.cross_entropy(
            odds, outcomes, ignore_index=UNKNOWN, reduction="sum"
        ) / (outcomes != UNKNOWN).sum().clamp(1)
        costs = OUTCOME * log_loss + SPARSITY * amounts.sum() / len(amounts)
        costs += RIDGE * (units * amounts[:, NEIGHBOURS]).square().sum(1).mean()
        return (errors @ by_time * batch["scale"]).mean() + costs

    tables = []
    for table in map(table_of, sets, plans):
        rows = table["present"].any(axis=1) & (table["chance"] > 0)
        tables.append({name: column[rows].astype(np.float32) for name, column in table.items()})
    optimiser.minimise(loss, [module], tables, REGIME, schedule, "the intentions")
    return model.with_networks(intentions=optimiser.network_of(module))


def amounts_of(outputs: Tensor, batch: Batch) -> Tensor:
    return torch.nn.functional.softplus(outputs[..., :TERMS]) * batch["present"][..., None]


class Response:
    """Rows, TIMES, 2: how far the terms move a path, where no push or speed limit acts."""

    def __init__(self, model: Model) -> None:
        edges = TIME_STEP * np.arange(round(TIMES[-1] / TIME_STEP) + 1)
        middles = edges[1:] - TIME_STEP / 2
        steps_since = np.ceil(np.subtract.outer(TIMES, middles) / TIME_STEP).clip(0)
        taken_up = 1 - np.exp(-TIME_STEP / model.constants.relaxation) ** steps_since
        of_steps = TIME_STEP * taken_up * np.exp(-((middles / FADING) ** 2))
        of_knots = of_steps @ np.diff(path_matrix(edges, REFERENCE + 1), axis=0) / TIME_STEP
        self._middles, self._of_steps, self._of_knots, self._units, self._strongest = map(
            tensor, (middles, of_steps.T, of_knots.T, UNITS, STRONGEST)
        )

    def __call__(self, amounts: Tensor, batch: Batch) -> Tensor:
        strengths = (self._units * amounts).minimum(self._strongest)
        follow, avoid, give_way, company, apart = strengths.split(1, -1)
        people, robot = follow.split(NEIGHBOURS, 1)
        shares = torch.cat([people / (1 + people.sum(1, True)), robot / (1 + robot)], 1)
        flow = (shares * batch["plans_apart"]).sum(1)
        moves = flow.view(len(flow), -1, 2).transpose(1, 2) @ self._of_knots
        evasion = avoid * batch["aside"] - give_way * batch["velocity"][:, None]
        lasts = ((batch["until"][..., None] + LINGERING - self._middles) / LETTING_GO).clamp(0, 1)
        moves = moves + evasion.transpose(1, 2) @ (lasts @ self._of_steps)
        spacing = ((company - apart) * batch["toward"]).sum(1)
        return (moves + spacing[..., None] * self._of_steps.sum(0)).transpose(1, 2)


def table_of(examples: Examples, plans: Plans) -> Table:
    """The last neighbour is the robot. A forecast fades the reaction of those who pass wide of it.
    Here they count in full, or the network would learn that everyone reacts.
    """
    context, futures = examples.all_at_once(), examples.futures
    among = _pairs_table(context, plans, futures)
    rows, together, their_plans, _ = with_the_robot(
        context, plans, examples.robots_at_once(), REACH
    )
    its = examples.robot_futures[rows] - examples.robots[rows, :1]
    with_robot = _pairs_table(together, their_plans, np.r_[futures[rows], its])
    for name, column in among.items():
        last = np.full_like(column[:, :1], UNKNOWN if name == "outcomes" else 0)
        last[rows] = with_robot[name][: len(rows)]
        among[name] = np.concatenate([column, last], axis=1)
    misses = futures[:, COLUMNS] - plans.best @ path_matrix(TIMES).T
    velocities = as_points(plans.best[:, SOON] / KNOTS[SOON])
    return scored(examples, context.people, misses) | among | {"velocity": velocities}


def _pairs_table(context: Context, plans: Plans, futures: Vectors) -> Table:
    pairs, nearest, best = pairs_of(context, plans), context.nearest, plans.best[:, : REFERENCE + 1]
    inputs, apart = pair_inputs(context, plans, pairs), as_points(best[nearest] - best[:, None])
    return {
        "inputs": inputs.reshape(*nearest.shape, inputs.shape[1]),
        "present": nearest != NOBODY,
        "plans_apart": apart.reshape(*nearest.shape, 2 * best.shape[1]),
        "toward": as_points(pairs["toward"]),
        "aside": as_points(pairs["aside"]),
        "until": pairs["until"],
        "outcomes": outcomes_of(context.people, futures, pairs),
    }
