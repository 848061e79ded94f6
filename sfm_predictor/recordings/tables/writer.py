"""Writes forecasts as CSV."""

import functools
from collections.abc import Iterator
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.wire.fields import NANOSECONDS

PATHS_HEADER = "t,id,ahead,x,y,intention,destination"
MODES_HEADER = "t,id,mode,name,weight,ahead,x,y,cov_xx,cov_xy,cov_yy"


@functools.lru_cache(4096, typed=True)
def cell(value: object) -> str:
    """A CSV cell that a spreadsheet shows as it is, and never runs as a formula."""
    text = str(value)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not text.removeprefix("-").isdigit():
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\n\r\t') else text


@functools.lru_cache(16)
def seconds(stamp: int) -> str:
    """A stamp in nanoseconds, as exact decimal seconds."""
    whole, part = divmod(abs(stamp), NANOSECONDS)
    return f"{'-' if stamp < 0 else ''}{whole}.{f'{part:09d}'.rstrip('0') or '0'}"


def write_paths(file: IO[str], stamp: int, forecast: Forecast) -> None:
    people = zip(forecast.ids, forecast.intentions, forecast.likely_destinations(), strict=True)
    blocks = _blocks(forecast.times, forecast.path, (3, 3))
    for (person, intention, destination), lines in zip(people, blocks, strict=True):
        start, end = f"{seconds(stamp)},{cell(person)},", f",{intention},{cell(destination)}\n"
        file.write(start + lines.replace("\n", end + start) + end)


def write_modes(file: IO[str], stamp: int, forecast: Forecast) -> None:
    values = np.concatenate([forecast.modes, forecast.covariances[..., [0, 0, 1], [0, 1, 1]]], -1)
    blocks = _blocks(forecast.times, values, (3, 3, 6, 6, 6))
    people = zip(forecast.ids, forecast.mode_names, forecast.weights.tolist(), strict=True)
    for person, names, weights in people:
        for mode, (name, weight) in enumerate(zip(names, weights, strict=True)):
            start = f"{seconds(stamp)},{cell(person)},{mode},{name},{weight:.6f},"
            file.write(start + next(blocks).replace("\n", f"\n{start}") + "\n")


def _blocks(times: Floats, values: Floats, decimals: tuple[int, ...]) -> Iterator[str]:
    """For each path in `values`, its lines of `ahead,value,value…`."""
    numbers = "".join(f",%.{places}f" for places in decimals)
    layout = "\n".join(f"{ahead:.6g}{numbers}" for ahead in times.tolist())
    scale = 10 ** np.array(decimals)
    rounded = np.rint(scale * values) / scale + 0.0  # so that none is written as -0.000
    return (layout % tuple(path) for path in rounded.reshape(-1, len(times) * len(scale)).tolist())
