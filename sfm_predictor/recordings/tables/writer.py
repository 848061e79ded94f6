"""CSV output."""

import functools
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import lean
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.wire.fields import NANOSECONDS

_COMMA, _MINUS, _POINT, _ZERO, _NEW_LINE = b",-.0\n"
# Characters in any 64-bit number, with its comma, sign and point.
_LONGEST_NUMBER = 22


@functools.lru_cache(4096, typed=True)
def cell(value: object) -> str:
    """A CSV cell that a spreadsheet shows as it is, and never runs as a formula."""
    text = str(value)
    if text.lstrip().startswith(("=", "+", "-", "@")) and not text.removeprefix("-").isdigit():
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if set(text) & set(',;"\n\r\t') else text


@functools.lru_cache(16)
def seconds(stamp: int) -> str:
    """Nanoseconds as exact decimal seconds."""
    whole, part = divmod(abs(stamp), NANOSECONDS)
    return f"{'-' if stamp < 0 else ''}{whole}.{f'{part:09d}'.rstrip('0') or '0'}"


def write_forecast_rows(file: IO[str], stamp: int, forecast: Forecast) -> None:
    """`t,id,ahead,x,y,intention,destination`."""
    time, aheads = seconds(stamp), _aheads(tuple(forecast.times.tolist()))
    people = zip(forecast.ids, forecast.intentions, forecast.likely_destinations(), strict=True)
    for (person, intention, destination), text in zip(
        people, _lines(aheads, forecast.path), strict=True
    ):
        start, end = f"{time},{cell(person)},", f",{intention},{cell(destination)}\n"
        file.write(start + text.replace("\n", end + start) + end)


@functools.lru_cache(1)
def _aheads(times: tuple[float, ...]) -> Ints:
    """A row of characters for each time, padded with zeros."""
    return np.array([f"{ahead:.6g}" for ahead in times], "S")[:, None].view(np.uint8)


def _lines(aheads: Ints, values: Floats) -> list[str]:
    """For each block of N, T, C values, its lines of `ahead,value,value…`, to three decimals.

    Python's own formatting would take a tenth of a replay.
    """
    count, steps, columns = values.shape
    text = np.empty(count * steps * (aheads.shape[1] + _LONGEST_NUMBER * columns + 1), np.uint8)
    length = _spell(aheads, np.rint(1000 * values).astype(np.int64), text)
    return text[:length].tobytes().decode().split("\0")[:-1]


@lean
def _spell(aheads: Ints, thousandths: Ints, out: Ints) -> int:
    at = 0
    for block in thousandths:
        for step in range(len(block)):
            for character in aheads[step]:
                out[at], at = character, at + (character != 0)
            for value in block[step]:
                out[at], out[at + 1], at = _COMMA, _MINUS, at + 1 + (value < 0)
                place = 1000
                while place <= abs(value) // 10:
                    place *= 10
                while place:
                    out[at], out[at + 1] = _ZERO + abs(value) // place % 10, _POINT
                    at, place = at + 1 + (place == 1000), place // 10
            out[at], at = _NEW_LINE if step + 1 < len(block) else 0, at + 1
    return at
