"""Small dense networks with rectified hidden layers, run with numpy."""

import functools
from dataclasses import dataclass

import numpy as np

from sfm_predictor.base.arrays import Floats

# OpenBLAS wakes a thread on every core for a product with more multiplications than this.
_ONE_THREAD = 262_144
# The maximum with an array is several times quicker than with a number.
_ZEROS = np.zeros(_ONE_THREAD, np.float32)


@dataclass(frozen=True, eq=False)
class Layer:
    weights: Floats  # inputs, outputs
    biases: Floats

    @functools.cached_property
    def matrix(self) -> Floats:
        """For rows that end in a 1, which it passes on. Adding the biases apart is slower."""
        matrix = np.pad(np.vstack([self.weights, self.biases]), ((0, 0), (0, 1)))
        matrix[-1, -1] = 1
        return matrix.astype(np.float32)


Network = tuple[Layer, ...]


def run(network: Network, inputs: Floats) -> Floats:
    """A row of outputs for each row of inputs, in single precision."""
    count, width = inputs.shape
    most = max(_ONE_THREAD // max([layer.matrix.size for layer in network]), 1)
    blocks = max(-(-count // most), 1)
    values = np.empty((blocks, -(-count // blocks), width + 1), np.float32)
    values.fill(1)
    values.reshape(-1, width + 1)[:count, :width] = inputs
    for layer in network[:-1]:
        values = values @ layer.matrix
        flat = values.reshape(blocks, -1)
        np.maximum(flat, _ZEROS[: flat.shape[1]], out=flat)
    values = values @ network[-1].matrix[:, :-1]
    return values.reshape(-1, values.shape[2])[:count]
