"""Trains the network of the modes, with its two heads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch

from sfm_predictor.base.vectors import as_points
from sfm_predictor.fitting.examples import AHEAD, NOWHERE, Examples, walked
from sfm_predictor.fitting.networks import optimiser
from sfm_predictor.fitting.networks.optimiser import Batch, Module, Regime, Schedule, Tensor, tensor
from sfm_predictor.fitting.networks.tables import COLUMNS, Table, scored
from sfm_predictor.inference.inputs import mode_inputs
from sfm_predictor.inference.model import Model, path_matrix
from sfm_predictor.inference.modes import FEW, LOG_LIMITS, MANY, STRAYING
from sfm_predictor.inference.records import CLUSTERS, Plans
from sfm_predictor.inference.uncertainty import LEAST_WIDTH, growth

REGIME = Regime(16_000, 5e-3, 0.15)
# One frame in this many is shown without its robot.
UNTOLD_EVERY = 5
FAR_COLUMNS = [*COLUMNS, 19, 29]
FAR_TIMES, HORIZON = AHEAD[FAR_COLUMNS], len(COLUMNS) - 1
# The weights of each time in the likelihood, and in the nearest mode's error.
_LIKELY = tensor([0.15, 0.2, 0.2, 0.2, 0.15, 0.1, 0.15, 0.06, 0.08])
_NEAR = tensor([0.06, 0.08, 0.12, 0.16, 0.17, 0.2, 0.21, 0, 0])
_FAR = tensor([0, 0, 0, 0, 0.02, 0, 0.04, 0.06, 0.04])
# The weight of the likelihood, and the cost in nats of a metre between the truth and the nearest
# mode, which keeps modes distinct.
LIKELIHOOD, COVERING = {FEW: 1.0, MANY: 0.3}, {FEW: 0.7, MANY: 28.0}
# Where the few begin: to the left and the right, slower, faster, and stopping.
FIRST_STRAYS = [[0, 0], [0, 1], [0, -1], [-0.8, 0], [0.8, 0], [-2.5, 0]]
FIRST_WIDTHS = np.log([0.03, 0.05, 0.3, 0.3, 0.05, 0.3, 0.3])
_STRAYING, _GROWTH = tensor(STRAYING @ path_matrix(FAR_TIMES).T), tensor(growth(FAR_TIMES))


class Mixture(NamedTuple):
    """Along and across the heading. Keeping the axes apart and the times last is quickest."""

    log_weights: Tensor  # rows, K
    offsets: list[Tensor]  # rows, K, FAR_TIMES: from the best path
    variances: list[Tensor]


def train_modes(
    model: Model, sets: Sequence[Examples], plans: Sequence[Plans], schedule: Schedule
) -> Model:
    weights, from_scratch = model.weights, schedule.from_scratch
    shared = optimiser.module_of(weights.modes, from_scratch, last_scale=1.0)
    heads = {
        FEW: optimiser.module_of(weights.few_modes, from_scratch),
        MANY: optimiser.module_of(weights.many_modes, from_scratch),
    }
    for count, head in heads.items() if from_scratch else ():
        _spread_out(head, count)

    def loss(batch: Batch) -> Tensor:
        hidden = shared(optimiser.mirrored(batch, "modes")).relu()
        return sum(_loss(mixture_of(head(hidden), k, batch), batch) for k, head in heads.items())

    tables = [table_of(model, *one) for one in zip(sets, plans, strict=True)]
    modules = shared, *heads.values()
    optimiser.minimise(loss, modules, tables, REGIME, schedule, "the modes")
    trained, few, many = map(optimiser.network_of, modules)
    return model.with_networks(modes=trained, few_modes=few, many_modes=many)


def table_of(model: Model, examples: Examples, plans: Plans) -> Table:
    context, robot, _ = examples.with_stand_ins(plans)
    # A planner also asks what people would do with no robot there.
    untold = (examples.frames % UNTOLD_EVERY == 0) & np.isfinite(examples.robots[:, 0])
    robot.paths[untold] = NOWHERE
    paths, intentions = walked(model, context, plans, robot)
    local = context.people["heading"].conj()[:, None]
    misses = local * (examples.futures - paths)[:, FAR_COLUMNS]
    clusters = local[..., None] * plans.clusters @ path_matrix(FAR_TIMES).T
    return scored(examples, context.people, misses) | {
        "inputs": mode_inputs(context, plans, intentions),
        "clusters": as_points(clusters).transpose(0, 3, 1, 2).astype(np.float32),
        "pace": context.people["pace"].copy(),
    }


def mixture_of(outputs: Tensor, count: int, batch: Batch) -> Mixture:
    """The modes as a forecast has them. Those of a mirrored row are mirrored back."""
    pace, signs = batch["pace"][:, None, None], batch["signs"][:, None, None]
    each, raised = _of_each(outputs, count), outputs.clamp(*LOG_LIMITS).exp()
    strays, cluster = torch.arange(count)[:, None] > 0, (torch.arange(count) - 1) % CLUSTERS
    size, takes = strays * pace * raised[:, :1, None], strays * each[..., 1:2].sigmoid()
    widths = _of_each(raised, count)[..., 8:] * (raised[:, None, -7:] if count == MANY else 1)
    parts, offsets, variances = (pace * widths).square(), [], []
    for axis, shape in enumerate((each[..., 2:5], signs * each[..., 5:8])):
        offsets.append((size * shape) @ _STRAYING + takes * batch["clusters"][:, axis, cluster])
        growing = torch.cat([parts[..., :1], parts[..., 1 + 3 * axis : 4 + 3 * axis]], -1)
        variances.append(growing @ _GROWTH + LEAST_WIDTH**2)
    return Mixture(each[..., 0].log_softmax(1), offsets, variances)


def _of_each(outputs: Tensor, count: int) -> Tensor:
    """The outputs that belong to each mode. inference/modes.py says what they are."""
    return outputs[..., 1 : -7 if count == MANY else None].unflatten(-1, (count, -1))


def _loss(mixture: Mixture, batch: Batch) -> Tensor:
    count, known, (along, across) = mixture.log_weights.shape[1], batch["known"], mixture.variances
    x = (mixture.offsets[0] - batch["misses"].real[:, None]).square()
    y = (mixture.offsets[1] - batch["misses"].imag[:, None]).square()
    # The usual scores take the best whole path and the best end separately.
    errors = (x + y + 1e-5).sqrt() * known[:, None]
    whole, far = (errors @ torch.stack([_NEAR, _FAR], 1)).min(1)[0].T
    covering = whole + 0.5 * errors[..., HORIZON].min(1)[0] + far * known[:, -1]
    if count == MANY:  # these are placed to cover, and only weighed and widened to be likely
        x, y = x.detach(), y.detach()
    logs = x / along + y / across + (along * across).log()
    density = (mixture.log_weights[..., None] - logs / 2).logsumexp(1)
    # Floored softly, so that one leap of a tracker does not widen everyone's forecast.
    log_loss = -torch.nn.functional.softplus(density + 14) * known @ _LIKELY
    return (
        LIKELIHOOD[count] * log_loss + COVERING[count] * covering * batch["scale"].sqrt()
    ).mean()


def _spread_out(head: Module, count: int) -> None:
    """Sets the biases so that the modes begin apart."""
    biases, turns = head[0].bias.data, np.arange(count)
    each = _of_each(biases, count)
    spiral = as_points(0.2 * turns**0.85 * np.exp(2.4j * turns))
    each[:, [2, 5]] = tensor(FIRST_STRAYS if count == FEW else spiral)
    each[:, 1] = tensor(np.where(turns < count - min(CLUSTERS, count // 2), -1.5, 1.5))
    widths = each[:, 8:] if count == FEW else biases[-7:]
    widths += tensor(FIRST_WIDTHS)
