"""Observations as a table, with a column for each thing that any of them reports."""

import math
import pickle
import tempfile
from collections.abc import Sequence
from itertools import compress
from typing import IO

import numpy as np

from sfm_predictor.base.arrays import Floats
from sfm_predictor.forecast import PersonId
from sfm_predictor.messages.incoming.intake import Frame
from sfm_predictor.recordings.tables.writer import cell, seconds
from sfm_predictor.tracking.person import kinds_of

# Bytes, beyond which the rows wait in a temporary file.
IN_MEMORY = 1 << 16


class TrackRows:
    """The rows wait until the end, since a bag's last message may be the first with a heading."""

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
