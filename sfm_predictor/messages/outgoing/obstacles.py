"""What planners' types share: a person as a numbered disc. docs/planners.md has their rules."""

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
    known = np.concatenate([forecast.positions[:, None], forecast.path], axis=1)
    return interpolate(np.r_[0, forecast.times], known, times)
