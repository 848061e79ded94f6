"""What several outputs make of a forecast: a number, a path and one ellipse for each person."""

import zlib

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import interpolate
from sfm_predictor.forecast import Forecast, PersonId


def number_of(person: PersonId, bits: int) -> int:
    """The tracker's own number where it fits, and else one that is stable for the id."""
    text = str(person)
    if text.isascii() and text.isdigit() and int(text) < 2**bits:
        return int(text)
    return zlib.crc32(text.encode(errors="replace")) >> 1


def path_at(forecast: Forecast, times: Floats) -> Floats:
    """The best paths at other times, from the present on."""
    known = np.concatenate([forecast.positions[:, None], forecast.path], axis=1)
    return interpolate(np.r_[0, forecast.times], known, times)


def second_moments(forecast: Forecast, centres: Floats, steps: list[int] | slice) -> Floats:
    """N, steps, 2, 2: the spread of all of a person's modes together, about `centres` (N, T, 2)."""
    offsets = forecast.modes[:, :, steps] - centres[:, None, steps]
    moments = forecast.covariances[:, :, steps] + offsets[..., None] * offsets[..., None, :]
    return np.einsum("nk,nktij->ntij", forecast.weights, moments)
