"""What training the three estimators has in common."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch

from sfm_predictor.base.arrays import Bools, Floats, Ints
from sfm_predictor.base.network import Layer, Network
from sfm_predictor.fitting.examples import AHEAD, Examples
from sfm_predictor.fitting.linear import weight_each
from sfm_predictor.inference.rollout import path_matrix
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.settings.estimators import WIDTHS

Tensor = Any
Batch = dict[str, Tensor]
Table = dict[str, Floats]
# The times ahead that are scored, and the weight of a metre at each. The second is flicker's.
COLUMNS, TWO_SECONDS = [0, 1, 2, 4, 6, 8, 11], 3
TIMES = AHEAD[COLUMNS]
BY_TIME = TIMES**-0.8 / (TIMES**0.2).sum()
TO_TIMES = path_matrix(TIMES, len(KNOTS))
# A forecast can flicker between frames that are this many seconds apart at most.
NEXT_FRAME = 0.55
# Fewer rows than this are trained on for fewer steps, or they would be learned by heart.
MANY_ROWS = 700_000


def network(name: str, last_scale: float = 0.1) -> Any:
    layers: list[Any] = []
    for inputs, outputs in itertools.pairwise(WIDTHS[name]):
        layers += [torch.nn.ReLU(), torch.nn.Linear(inputs, outputs)]
    layers[-1].weight.data *= last_scale
    layers[-1].bias.data *= last_scale
    return torch.nn.Sequential(*layers[1:])


def exported(module: Any) -> Network:
    """Rounded as the file will hold it."""
    return tuple(
        Layer(*(one.detach().half().float().numpy().copy() for one in (layer.weight.T, layer.bias)))
        for layer in module[::2]
    )


def tensor(array: Any) -> Tensor:
    return torch.from_numpy(np.ascontiguousarray(array, np.float32))


def length(vectors: Tensor) -> Tensor:
    return (vectors[..., 0].square() + vectors[..., 1].square() + 1e-5).sqrt()


def mirrored(inputs: Tensor, numbers: int, signs: Tensor) -> Tensor:
    """Left for right, where `signs` is -1. Vectors follow the first `numbers` inputs."""
    across = torch.zeros(inputs.shape[-1])
    across[numbers + 1 :: 2] = 1
    return inputs * (1 + across * (signs.reshape(-1, *[1] * (inputs.ndim - 1)) - 1))


def scored(examples: Examples, misses: Floats, usable: Bools) -> Table:
    """`misses` are the truth less the forecast so far, at TIMES or more, and NaN if unknown."""
    known = np.isfinite(misses[..., 0])
    usable = usable & known[:, 0]
    typical = float(np.nanmean(np.hypot(*misses[usable, TWO_SECONDS].T)))
    return {
        "misses": np.nan_to_num(misses),
        "known": known,
        "chance": usable * weight_each(examples, usable.sum()),
        # An easy recording counts for nearly as much as a hard one.
        "scale": np.full(len(known), (0.3 / max(typical, 0.1)) ** 0.7),
    }


def later_rows(examples: Examples) -> Ints:
    """How many rows on is the same person's next frame; 0 if it was not kept."""
    order = np.lexsort([examples.frames, examples.people])
    follows = (np.diff(examples.people[order]) == 0) & (np.diff(examples.frames[order]) == 1)
    follows &= np.diff(examples.stamps[order]) < NEXT_FRAME
    steps = np.zeros(len(order), int)
    steps[order[:-1]] = follows * np.diff(order)
    return steps


def train(
    parameters: Sequence[Tensor],
    tables: Sequence[Table],
    loss: Callable[[Batch], Tensor],
    steps: int,
    size: int,
    rate: float,
    decay: float,
) -> None:
    """With a column `later`, the second half of each batch is the next frame of the first."""
    columns = {name: tensor(np.concatenate([one[name] for one in tables])) for name in tables[0]}
    chances = columns.pop("chance").double().numpy()
    steps = round(steps * (len(chances) / MANY_ROWS) ** 0.5)
    later = columns["later"].long() if "later" in columns else None
    drawn = np.random.default_rng(0).choice(len(chances), (steps, size), p=chances / chances.sum())
    groups = [
        {"params": [one for one in parameters if one.ndim > 1], "weight_decay": decay},
        {"params": [one for one in parameters if one.ndim <= 1], "weight_decay": 0.0},
    ]
    optimiser = torch.optim.AdamW(groups, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, steps, pct_start=0.1)
    for rows in torch.from_numpy(drawn):
        signs = torch.randint(2, rows.shape) * 2.0 - 1
        if later is not None:
            rows, signs = torch.cat([rows, rows + later[rows]]), signs.repeat(2)
        batch = {name: column.index_select(0, rows) for name, column in columns.items()}
        optimiser.zero_grad()
        loss(batch | {"signs": signs}).backward()
        torch.nn.utils.clip_grad_norm_(parameters, 1.0, foreach=True)
        optimiser.step()
        schedule.step()
