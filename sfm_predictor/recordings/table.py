"""Tables of tracks."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sfm_predictor.arrays import Floats, Ints
from sfm_predictor.errors import InputError
from sfm_predictor.files import read_text
from sfm_predictor.forecast import PersonId


class Table(NamedTuple):
    stamps: Ints  # nanoseconds
    ids: list[PersonId] | None
    positions: Floats


def read_table(path: Path) -> Table:
    try:
        rows = list(csv.DictReader(read_text(path).splitlines()))
        stamps = np.array([round(float(row["t"]) * 1e9) for row in rows])
        positions = np.array([[float(row["x"]), float(row["y"])] for row in rows])
        return Table(stamps, [row["id"] for row in rows], positions)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: {error}: give the columns t,id,x,y") from None
