"""Whether what was fitted is worth keeping, for `learn`, `calibrate` and `train` alike."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from sfm_predictor.base.arrays import Floats
from sfm_predictor.evaluation.comparison import Comparison
from sfm_predictor.evaluation.near_future import LEAST_TRACKS

CONFIDENCE = 0.95


class Gain(NamedTuple):
    """The errors are of people who walk, up to the horizon or the end of their track."""

    before: float
    after: float
    walks: int
    doubt: str  # why it is not worth keeping, if it is not

    @classmethod
    def of(cls, comparison: Comparison, earlier: str, later: str) -> "Gain":
        """From one of the models to another. Chance must not explain it, nor others pay for it."""
        times, walking = comparison.times, comparison.walking
        if not walking.any():
            return cls(math.nan, math.nan, 0, "nobody walks")
        both = comparison.samples[earlier], comparison.samples[later]
        old, new = (one.errors[walking][:, times.steps] for one in both)
        old_near, new_near = (np.nanmean(one.errors[:, times.near]) for one in both)
        # One person's errors go together, so each walk is one trial.
        _, walk = np.unique(both[0].tracks[walking], return_inverse=True)
        saved = np.bincount(walk, np.nansum(old - new, axis=1))
        if saved.sum() <= 0:
            doubt = "no gain"
        elif len(saved) < LEAST_TRACKS:
            doubt = "too few walks to be sure"
        elif not _surely_positive(saved):
            doubt = "chance could explain it"
        else:
            doubt = "everyone's error in the first seconds rose" if new_near > old_near else ""
        return cls(float(np.nanmean(old)), float(np.nanmean(new)), len(saved), doubt)

    def __str__(self) -> str:
        walks = f"{self.walks} walk{'s' * (self.walks != 1)}"
        change = f"the error on {walks} went from {self.before:.3f} to {self.after:.3f} m"
        outcome = self.doubt or f"a gain of {1 - self.after / self.before:.1%}"
        return f"{change}: {outcome}" if self.walks else outcome


def _surely_positive(trials: Floats) -> bool:
    """By Student's one-sided test of their mean."""
    standard_error = trials.std(ddof=1) / math.sqrt(len(trials))
    return bool(trials.mean() > stdtrit(len(trials) - 1, CONFIDENCE) * standard_error)
