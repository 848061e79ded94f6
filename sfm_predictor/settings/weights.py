"""The networks' weights, and the file that holds them with their inputs' names and their origin."""

import dataclasses
import functools
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.files import blaming, open_arrays, require_file
from sfm_predictor.base.network import Layer, Network
from sfm_predictor.settings.upgrades import WEIGHTS_VERSION, upgraded_weights

SHIPPED = Path(__file__).with_name("fitted.weights.npz")
MAX_BYTES = 100_000_000
# The width of each layer. The last two networks are heads on the third.
WIDTHS = {
    "velocity": (64, 48, 78),
    "intentions": (48, 32, 9),
    "modes": (96, 80),
    "few_modes": (91,),
    "many_modes": (188,),
}
Inputs = Mapping[str, tuple[str, ...]]


class Credit(NamedTuple):
    """A recording that weights were trained on."""

    name: str
    sha256: str
    licence: str


@dataclass(frozen=True, eq=False)
class Weights:
    velocity: Network
    intentions: Network
    modes: Network
    few_modes: Network
    many_modes: Network
    inputs: Inputs  # by network
    release: str  # that trained them
    seed: int
    recordings: tuple[Credit, ...]

    def taking(self, inputs: Inputs) -> "Weights":
        """The same networks for other lists of inputs, where those that are new have no weight."""
        if inputs == self.inputs:
            return self
        networks: dict[str, Any] = {}
        for name, wanted in inputs.items():
            first, *rest = getattr(self, name)
            if unknown := [one for one in self.inputs[name] if one not in wanted]:
                raise InputError(
                    f"fitted.estimators needs the input '{unknown[0]}' of release {self.release}, "
                    "which this one lacks: upgrade sfm_predictor"
                )
            rows = np.zeros((len(wanted), len(first.biases)), np.float32)
            rows[[wanted.index(one) for one in self.inputs[name]]] = first.weights
            networks[name] = (Layer(rows, first.biases), *rest)
        return dataclasses.replace(self, inputs=inputs, **networks)

    def save(self, path: Path) -> None:
        about = {"format": "sfm_predictor weights", "version": WEIGHTS_VERSION, "seed": self.seed}
        about |= {"release": self.release, "inputs": self.inputs}
        about["recordings"] = [one._asdict() for one in self.recordings]
        arrays: dict[str, Any] = {"about": json.dumps(about).encode()}
        for name in WIDTHS:
            for depth, layer in enumerate(getattr(self, name)):
                arrays[f"{name}_{depth}"] = layer.matrix[:, :-1].astype(np.float16)
        np.savez_compressed(path, **arrays)


def weights_beside(parameter_file: Path) -> Path:
    return parameter_file.with_suffix(".weights.npz")


def load_weights(path: Path = SHIPPED) -> Weights:
    with blaming("fitted.estimators"):
        require_file(path)
        return _read(path, path.stat().st_mtime_ns)


@functools.lru_cache(16)
def _read(path: Path, _changed: int) -> Weights:
    with open_arrays(path, MAX_BYTES, "file from `sfm-predictor train`") as stored:
        arrays, about = upgraded_weights(stored)
        inputs = {name: tuple(names) for name, names in about["inputs"].items()}
        sizes = dict.fromkeys(WIDTHS, WIDTHS["modes"][-1]) | {n: len(inputs[n]) for n in inputs}
        networks: dict[str, Any] = {name: _network(arrays, name, sizes[name]) for name in WIDTHS}
        recordings = tuple(Credit(**one) for one in about["recordings"])
        origin = {"release": about["release"], "seed": about["seed"], "recordings": recordings}
        return Weights(**networks, inputs=inputs, **origin)


def _network(arrays: Mapping[str, Floats], name: str, inputs: int) -> Network:
    layers = []
    for depth, outputs in enumerate(WIDTHS[name]):
        array = arrays[f"{name}_{depth}"].astype(np.float32)
        if array.shape != (inputs + 1, outputs) or not np.isfinite(array).all():
            raise ValueError(f"bad {name}")
        layers.append(Layer(array[:-1], array[-1]))
        inputs = outputs
    return tuple(layers)
