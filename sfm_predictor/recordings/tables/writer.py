"""Writes tracks and forecasts as CSV."""

import functools
import math
import pickle
import tempfile
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.messages.wire.fields import NANOSECONDS
from sfm_predictor.tracking.person import kinds_of

PATHS_HEADER = "t,id,ahead,x,y,intention,destination"
MODES_HEADER = "t,id,mode,name,weight,ahead,x,y,cov_xx,cov_xy,cov_yy"
# Bytes, beyond which the rows of tracks wait in a temporary file.
IN_MEMORY = 1 << 16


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


class TrackRows:
    """A table of tracks. Its rows wait, since the last may be the first to need a column."""

    def __init__(self, numbers_runs: bool) -> None:
        self._run, self._stamp, self._frames = 0, math.inf, 0
        self._waiting = tempfile.SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        self._wanted = {"t,id,x,y": True, "yaw": False, "class": False, "radius": False}
        self._wanted["run"] = numbers_runs

    @property
    def header(self) -> str:
        return ",".join(compress(self._wanted, self._wanted.values()))

    def add(self, frame: Frame, ids: Sequence[PersonId]) -> None:
        reported = frame.observation.reported
        people = zip(frame.stamps, ids, frame.observation.positions.tolist(), strict=True)
        lines = [f"{seconds(t)},{cell(n)},{x:.4f},{y:.4f}" for t, n, (x, y) in people]
        yaws, radii = _cells(np.angle(reported["heading"])), _cells(reported["radius"])
        optional = {"yaw": yaws, "class": [*map(cell, kinds_of(reported))], "radius": radii}
        self._wanted |= {name: True for name, cells in optional.items() if any(cells)}
        self._run, self._stamp = self._run + (frame.stamp <= self._stamp), frame.stamp
        pickle.dump([lines, *optional.values(), [str(self._run)] * len(lines)], self._waiting)
        self._frames += 1

    def write(self, tables: Sequence[IO[str]]) -> None:
        """Write all but the header."""
        self._waiting.seek(0)
        for _ in range(self._frames):
            columns = compress(pickle.load(self._waiting), self._wanted.values())
            text = "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))
            for table in tables:
                table.write(text)

    def close(self) -> None:
        self._waiting.close()


def _cells(values: Floats) -> list[str]:
    return ["" if math.isnan(one) else f"{one:.4f}" for one in values.tolist()]
