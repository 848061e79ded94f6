"""Small dense networks with rectified hidden layers, run with numpy."""

from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats

# OpenBLAS wakes a thread on every core for a product with more multiplications than this.
_ONE_THREAD = 262_144


class Layer(NamedTuple):
    weights: Floats  # inputs, outputs
    biases: Floats


Network = tuple[Layer, ...]


def run(network: Network, inputs: Floats) -> Floats:
    """A row of outputs for each row of inputs, in single precision."""
    count, width = inputs.shape
    most = max(_ONE_THREAD // max(layer.weights.size for layer in network), 1)
    blocks = max(-(-count // most), 1)
    values = np.zeros((blocks, -(-count // blocks), width), np.float32)
    values.reshape(-1, width)[:count] = inputs
    for depth, (weights, biases) in enumerate(network):
        if depth:
            np.maximum(values, 0, out=values)
        values = values @ weights
        values += biases
    return values.reshape(-1, values.shape[2])[:count]
