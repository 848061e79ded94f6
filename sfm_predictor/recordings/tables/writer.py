"""CSV output."""

import functools
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.wire.fields import NANOSECONDS

PATHS_HEADER = "t,id,ahead,x,y,intention,destination"
MODES_HEADER = "t,id,mode,name,weight,ahead,x,y,cov_xx,cov_xy,cov_yy"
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


def write_paths(file: IO[str], stamp: int, forecast: Forecast) -> None:
    people = zip(forecast.ids, forecast.intentions, forecast.likely_destinations(), strict=True)
    blocks = _lines(forecast.times, forecast.path, (3, 3))
    for (person, intention, destination), lines in zip(people, blocks, strict=True):
        start, end = f"{seconds(stamp)},{cell(person)},", f",{intention},{cell(destination)}\n"
        file.write(start + lines.replace("\n", end + start) + end)


def write_modes(file: IO[str], stamp: int, forecast: Forecast) -> None:
    values = np.concatenate([forecast.modes, forecast.covariances[..., [0, 0, 1], [0, 1, 1]]], -1)
    blocks = iter(_lines(forecast.times, values.reshape(-1, *values.shape[2:]), (3, 3, 6, 6, 6)))
    people = zip(forecast.ids, forecast.mode_names, forecast.weights.tolist(), strict=True)
    for person, names, weights in people:
        for mode, (name, weight) in enumerate(zip(names, weights, strict=True)):
            start = f"{seconds(stamp)},{cell(person)},{mode},{name},{weight:.6f},"
            file.write(start + next(blocks).replace("\n", f"\n{start}") + "\n")


@functools.lru_cache(1)
def _spelled(times: tuple[float, ...]) -> Ints:
    """A row of characters for each time, padded with zeros."""
    return np.array([f"{ahead:.6g}" for ahead in times], "S")[:, None].view(np.uint8)


def _lines(times: Floats, values: Floats, decimals: tuple[int, ...]) -> list[str]:
    """For each block of N, T, C values, its lines of `ahead,value,value…`.

    Python's own formatting would take a tenth of a replay.
    """
    aheads, places = _spelled(tuple(times.tolist())), np.array(decimals)
    longest_line = aheads.shape[1] + _LONGEST_NUMBER * len(places) + 1
    text = np.empty(len(values) * len(times) * longest_line, np.uint8)
    length = _spell(aheads, np.rint(10**places * values).astype(np.int64, order="C"), places, text)
    return text[:length].tobytes().decode().split("\0")[:-1]


@helper
def _spell_number(value: int, decimals: int, out: Ints, at: int) -> int:
    """From the last digit back, since dividing by a constant is quick. Gives the end."""
    digits, rest = 0, value
    while rest > 0 or digits <= decimals:
        digits, rest = digits + 1, rest // 10
    for digit in range(digits):
        out[at + digits - digit - int(digit >= decimals)], value = _ZERO + value % 10, value // 10
    out[at + digits - decimals] = _POINT
    return at + digits + 1


@kernel
def _spell(aheads: Ints, scaled: Ints, decimals: Ints, out: Ints) -> int:
    """A character that is not wanted is written all the same, and then written over."""
    at = 0
    for block in scaled:
        for step in range(len(block)):
            for character in aheads[step]:
                out[at], at = character, at + int(character != 0)
            for column in range(len(decimals)):
                out[at], out[at + 1], at = _COMMA, _MINUS, at + 1 + int(block[step, column] < 0)
                at = _spell_number(abs(block[step, column]), decimals[column], out, at)
            out[at], at = _NEW_LINE if step + 1 < len(block) else 0, at + 1
    return at
