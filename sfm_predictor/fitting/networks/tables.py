"""What a network is trained on: named columns, with a row for each example."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Structs, Vectors
from sfm_predictor.fitting.examples import AHEAD, Examples

Table = dict[str, Floats]
# The times ahead that are scored, and the weight of a metre at each.
COLUMNS = [0, 1, 2, 4, 6, 8, 11]
TIMES = AHEAD[COLUMNS]
BY_TIME = TIMES**-0.8 / (TIMES**0.2).sum()
# 2 s ahead, among those and among all: a recording's difficulty and a forecast's flicker are there.
TWO_SECONDS = 3
JUDGED = COLUMNS[TWO_SECONDS]


def scored(examples: Examples, people: Structs, misses: Vectors) -> Table:
    """`misses` are the truth less the forecast so far, at TIMES or more, and NaN if unknown."""
    known = np.isfinite(misses)
    usable = (people["unseen"] == 0) & known[:, 0]
    typical = np.abs(misses[known[:, TWO_SECONDS], TWO_SECONDS]).mean()
    return {
        "misses": np.nan_to_num(misses),
        "known": known,
        "chance": usable * examples.weight_each(usable.sum()),
        # An easy recording counts for nearly as much as a hard one.
        "scale": np.full(len(known), (0.3 / max(typical, 0.1)) ** 0.7),
    }
