"""The learned estimators, and the file of plain arrays that holds them."""

import functools
import itertools
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.network import Layer, Network

SHIPPED = Path(__file__).with_name("fitted.npz")
# The inputs of each network, and the width of each of its layers.
WIDTHS = {
    "gait": (38, 64, 48, 78),
    "intentions": (30, 48, 32, 9),
    "modes": (80, 96, 80),
    "few_modes": (80, 91),
    "many_modes": (80, 188),
}


class Estimators(NamedTuple):
    gait: Network
    intentions: Network
    modes: Network  # the layers that the next two share
    few_modes: Network
    many_modes: Network

    def save(self, path: Path) -> None:
        arrays = {}
        for name in WIDTHS:
            for depth, (weights, biases) in enumerate(getattr(self, name)):
                arrays[f"{name}_{depth}"] = np.vstack([weights, biases]).astype(np.float16)
        np.savez_compressed(path, **arrays)  # type: ignore[arg-type]


def load_estimators(path: Path = SHIPPED) -> Estimators:
    try:
        return _read(path, path.stat().st_mtime_ns)
    except OSError as error:
        raise InputError(f"fitted.estimators is {path}: {error.strerror or error}") from None
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(
            f"fitted.estimators is {path}, which is damaged or not a file from `make fit`"
        ) from None


@functools.lru_cache(16)
def _read(path: Path, _changed: int) -> Estimators:
    with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
        return Estimators._make(_network(arrays, name) for name in WIDTHS)


def _network(arrays: Mapping[str, Floats], name: str) -> Network:
    layers = (
        _checked(arrays[f"{name}_{depth}"], (inputs + 1, outputs))
        for depth, (inputs, outputs) in enumerate(itertools.pairwise(WIDTHS[name]))
    )
    return tuple(Layer(layer[:-1], layer[-1]) for layer in layers)


def _checked(array: Floats, shape: tuple[int, ...]) -> Floats:
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError
    return array.astype(np.float32)
