"""Trains the classifier of segments, on walkers drawn into the first part of an empty drive."""

import itertools
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import torch

from benchmarks.laser.drawn import TRAINED, Laser, Sweep, drawn, sweeps_in, walkers_for
from benchmarks.public_data import data_folder
from sfm_predictor.base.arrays import Bools, Floats
from sfm_predictor.laser.finder import Finder
from sfm_predictor.laser.grouping import CLASSIFIER

# How often the drive is drawn into, and the scans of one piece of it.
COPIES, PIECE = 80, 230
HIDDEN, EPOCHS, BATCH = (48, 32), 25, 1024
# m/s. Whoever is slower has stopped, and is neither an example of a walker nor of anything else.
WALKING = 0.3


def examples(sweeps: Sequence[Sweep], seed: int) -> tuple[Floats, Bools]:
    """Each piece gets another laser, and may be played backward or faster."""
    rng, inputs, labels = np.random.default_rng(seed), [], []
    for first in range(rng.integers(PIECE // 2), len(sweeps) - PIECE // 4, PIECE):
        scale, finder = rng.choice([1, 1, 0.6, 0.4]) * rng.choice([-1, 1]), Finder()
        piece = sorted(
            one._replace(stamp=scale * one.stamp) for one in sweeps[first : first + PIECE]
        )
        walkers = walkers_for(piece, rng, every=rng.choice([1.5, 3, 6]))
        for one in drawn(piece, walkers, Laser.any(rng), rng):
            segments, described, *_ = finder.describe(one.stamp, one.scan, one.pose)
            now = [walker.speed(one.stamp) > WALKING for walker in one.walkers]
            ever = [walker.walked[-1] > walker.walked[0] for walker in one.walkers]
            counts = np.c_[[*now, False], [*ever, False]][np.r_[-1, one.owners]].cumsum(axis=0)
            walking, anyone = (counts[segments["last"] + 1] - counts[segments["first"]]).T
            walks = walking > segments["returns"] / 2
            inputs.append(described[walks | (anyone == 0)])
            labels.append(walks[walks | (anyone == 0)])
    return np.concatenate(inputs).astype(np.float32), np.concatenate(labels)


def fit(inputs: Floats, labels: Bools) -> list[Floats]:
    """A matrix for each layer, whose last row is the biases."""
    torch.manual_seed(0)
    layers = [torch.nn.Linear(*pair) for pair in itertools.pairwise((inputs.shape[1], *HIDDEN, 1))]
    network = torch.nn.Sequential(
        *[one for layer in layers for one in (layer, torch.nn.ReLU())][:-1]
    )
    x, y, steps = torch.tensor(inputs), torch.tensor(labels).float(), EPOCHS * len(labels) // BATCH
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.02, total_steps=steps)
    for _ in range(steps):
        rows = torch.randint(len(x), (BATCH,))
        optimiser.zero_grad()
        torch.nn.functional.binary_cross_entropy_with_logits(
            network(x[rows])[:, 0], y[rows]
        ).backward()
        optimiser.step()
        schedule.step()
    return [np.vstack([one.weight.detach().numpy().T, one.bias.detach().numpy()]) for one in layers]


if __name__ == "__main__":
    drive = sweeps_in(data_folder(__doc__) / "scans/offices_empty.mcap")
    with ProcessPoolExecutor() as pool:
        parts = pool.map(
            examples, itertools.repeat(drive[: int(TRAINED * len(drive))]), range(COPIES)
        )
        np.savez(CLASSIFIER, *fit(*map(np.concatenate, zip(*parts, strict=True))))
    print(f"wrote {CLASSIFIER}")
