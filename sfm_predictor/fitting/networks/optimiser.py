"""Networks to and from PyTorch, and the loop that trains them."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch

from sfm_predictor.base.network import Layer, Network
from sfm_predictor.base.progress import progress
from sfm_predictor.fitting.networks.tables import Table
from sfm_predictor.inference.inputs import INPUTS

Tensor = Any
Module = Any
Batch = dict[str, Tensor]
BATCH_SIZE = 384
# Fewer rows than this are trained on for fewer steps, or they would be learned by heart.
MANY_ROWS = 700_000
# Going on from earlier weights takes this share of the learning rate and of the steps, and decays
# toward those weights this many times as fast.
LATER_RATE, LATER_STEPS, LATER_DECAY = 0.2, 0.25, 10.0


class Schedule(NamedTuple):
    rng: np.random.Generator
    from_scratch: bool


class Regime(NamedTuple):
    """For training from scratch, on many rows."""

    steps: int
    learning_rate: float
    weight_decay: float


def seed_torch(seed: int) -> None:
    torch.set_num_threads(1)  # more are no faster on batches this small, and change the sums
    torch.manual_seed(seed)


def tensor(array: Any) -> Tensor:
    kind = np.complex64 if np.iscomplexobj(array) else np.float32
    return torch.from_numpy(np.array(array, kind, order="C"))


def batch_of(tables: Sequence[Table]) -> Batch:
    """All their rows, none mirrored."""
    batch = {name: torch.cat([tensor(one[name]) for one in tables]) for name in tables[0]}
    return batch | {"signs": torch.ones(len(batch["inputs"]))}


def module_of(network: Network, from_scratch: bool = False, last_scale: float = 0.1) -> Module:
    layers = [torch.nn.Linear(*one.weights.shape) for one in network]
    for layer, earlier in zip(layers, network, strict=True):
        if not from_scratch:
            layer.weight.data, layer.bias.data = tensor(earlier.weights.T), tensor(earlier.biases)
        elif layer is layers[-1]:
            layer.weight.data *= last_scale
            layer.bias.data *= last_scale
    return torch.nn.Sequential(*[one for layer in layers for one in (torch.nn.ReLU(), layer)][1:])


def network_of(module: Module) -> Network:
    """Rounded as the file will hold it."""
    return tuple(
        Layer(*(one.detach().half().float().numpy().copy() for one in (layer.weight.T, layer.bias)))
        for layer in module[::2]
    )


def length(vectors: Tensor) -> Tensor:
    return (vectors.real.square() + vectors.imag.square() + 1e-5).sqrt()


def mirrored(batch: Batch, network: str) -> Tensor:
    """The inputs, with left for right where `signs` is -1."""
    across = tensor([name.endswith(".across") for name in INPUTS[network]])
    signs = batch["signs"].reshape(-1, *[1] * (batch["inputs"].ndim - 1))
    return batch["inputs"] * (1 + across * (signs - 1))


def minimise(
    loss: Callable[[Batch], Tensor],
    modules: Iterable[Module],
    tables: Sequence[Table],
    regime: Regime,
    schedule: Schedule,
    title: str,
) -> None:
    """By AdamW. With a column `later`, each batch's second half is the next frame of its first."""
    columns = batch_of(tables)
    chances = columns.pop("chance").double().numpy()
    if not chances.any():
        return
    steps, rate, decay = regime.steps * min(len(chances) / MANY_ROWS, 1) ** 0.5, *regime[1:]
    if not schedule.from_scratch:
        steps, rate, decay = LATER_STEPS * steps, LATER_RATE * rate, LATER_DECAY * decay
    shape = max(round(steps), 20), BATCH_SIZE
    drawn = schedule.rng.choice(len(chances), shape, p=chances / chances.sum())
    parameters = list(itertools.chain.from_iterable(one.parameters() for one in modules))
    matrices = [one.data for one in parameters if one.ndim > 1]
    anchors = [one * (not schedule.from_scratch) for one in matrices]
    optimiser = torch.optim.Adam(parameters, foreach=True)
    rates = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, len(drawn), pct_start=0.1)
    for some in progress(drawn, f"training {title}", "steps"):
        rows, signs = torch.from_numpy(some), torch.randint(2, some.shape) * 2.0 - 1
        if "later" in columns:
            rows, signs = torch.cat([rows, rows + columns["later"][rows].long()]), signs.repeat(2)
        batch = {name: column.index_select(0, rows) for name, column in columns.items()}
        optimiser.zero_grad()
        loss(batch | {"signs": signs}).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 1.0, foreach=True)
        for matrix, anchor in zip(matrices, anchors, strict=True):
            matrix.lerp_(anchor, decay * rates.get_last_lr()[0])
        optimiser.step()
        rates.step()
