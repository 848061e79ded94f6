"""CSV output."""

import functools
from typing import IO

import numpy as np

from sfm_predictor.forecast import Forecast
from sfm_predictor.messages.wire.fields import NANOSECONDS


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
    # One format string for each person is several times faster than a call for each row.
    middles = [f"{ahead:.6g},%.3f,%.3f" for ahead in forecast.times.tolist()]
    paths = np.reshape(forecast.path, (-1, 2 * len(middles))).tolist()
    people = zip(
        forecast.ids, forecast.intentions, forecast.likely_destinations(), paths, strict=True
    )
    time = seconds(stamp)
    for person, intention, destination, path in people:
        start = f"{time},{cell(person)},".replace("%", "%%")
        end = f",{intention},{cell(destination)}\n".replace("%", "%%")
        file.write((start + (end + start).join(middles) + end) % tuple(path))
