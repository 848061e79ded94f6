"""Observations as a table, with a column for each thing that any of them reports."""

import math
import pickle
import tempfile
from collections.abc import Sequence
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.recordings.tables.writer import cell, seconds
from sfm_predictor.tracking.person import kinds_of

OPTIONAL = ("yaw", "class", "radius", "run")
# Bytes, beyond which the rows wait in a temporary file.
IN_MEMORY = 1 << 16


class TrackRows:
    """The rows wait until the end, since a bag's last message may be the first with a heading."""

    def __init__(self, numbers_runs: bool) -> None:
        self._numbers_runs, self._run, self._stamp = numbers_runs, 0, math.inf
        self._waiting = tempfile.SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115
        self._frames = 0
        self._seen: set[str] = set()

    @property
    def header(self) -> str:
        return ",".join(["t,id,x,y", *self._columns()])

    def add(self, frame: Frame, ids: Sequence[PersonId]) -> None:
        people = zip(frame.stamps, ids, frame.observation.positions.tolist(), strict=True)
        lines = [f"{seconds(t)},{cell(n)},{x:.4f},{y:.4f}" for t, n, (x, y) in people]
        optional = _optional_cells(frame.observation.reported)
        self._run, self._stamp = self._run + (frame.stamp <= self._stamp), frame.stamp
        if self._numbers_runs:
            optional["run"] = [str(self._run)] * len(lines)
        pickle.dump((lines, optional), self._waiting)
        self._frames += 1
        self._seen.update(optional)

    def write(self, tables: Sequence[IO[str]]) -> None:
        """All but the header."""
        columns = self._columns()
        self._waiting.seek(0)
        for _ in range(self._frames):
            lines, optional = pickle.load(self._waiting)
            cells = (optional.get(name, [""] * len(lines)) for name in columns)
            text = "".join(",".join(row) + "\n" for row in zip(lines, *cells, strict=True))
            for table in tables:
                table.write(text)

    def close(self) -> None:
        self._waiting.close()

    def _columns(self) -> list[str]:
        return [name for name in OPTIONAL if name in self._seen]


def _optional_cells(reported: Structs) -> dict[str, list[str]]:
    """Without the columns that are all gaps."""
    kinds = [cell(kind) for kind in kinds_of(reported)]
    columns = _spelled(np.angle(reported["heading"])), kinds, _spelled(reported["radius"])
    return {name: cells for name, cells in zip(OPTIONAL, columns, strict=False) if any(cells)}


def _spelled(values: Floats) -> list[str]:
    return ["" if math.isnan(one) else f"{one:.4f}" for one in values.tolist()]
