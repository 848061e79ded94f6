"""Whether what was fitted is worth keeping, for `learn`, `calibrate` and `train` alike."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from sfm_predictor.evaluation.comparison import Comparison
from sfm_predictor.evaluation.near_future import LEAST_TRACKS
from sfm_predictor.evaluation.truth import Recorded

# The share of each recording that is not fitted, and shows the gain.
HELD_BACK = 0.3
CONFIDENCE = 0.95


def split_time(recorded: Recorded, held_back: float = HELD_BACK) -> float:
    """The stamp after which that share of the readings comes."""
    stamps = [one.stamp for one in recorded.observations for _ in one.positions]
    return float(np.quantile(stamps, 1 - held_back)) if stamps and held_back else math.inf


class Gain(NamedTuple):
    """A change in the error of people who walk, up to the horizon or the end of their track."""

    before: float
    after: float
    walks: int
    doubt: str  # why it is not worth keeping, if it is not

    @classmethod
    def of(cls, comparison: Comparison, earlier: str, later: str) -> "Gain":
        """The gain between two models. Chance must not explain it, nor others pay for it."""
        times, walking = comparison.times, comparison.walking
        if not walking.any():
            return cls(math.nan, math.nan, 0, "nobody walks")
        both = comparison.samples[earlier], comparison.samples[later]
        old, new = (one.errors[walking][:, times.steps] for one in both)
        old_near, new_near = (np.nanmean(one.errors[:, times.near]) for one in both)
        # One person's errors go together, so each walk is one trial of Student's test.
        _, walk = np.unique(both[0].tracks[walking], return_inverse=True)
        saved = np.bincount(walk, np.nansum(old - new, axis=1))
        if saved.sum() <= 0:
            doubt = "no gain"
        elif (walks := len(saved)) < LEAST_TRACKS:
            doubt = "too few walks to be sure"
        elif saved.mean() <= stdtrit(walks - 1, CONFIDENCE) * saved.std(ddof=1) / walks**0.5:
            doubt = "chance could explain it"
        else:
            doubt = "everyone's error in the first seconds rose" if new_near > old_near else ""
        return cls(float(np.nanmean(old)), float(np.nanmean(new)), len(saved), doubt)

    def __str__(self) -> str:
        walks = f"{self.walks} walk{'s' * (self.walks != 1)}"
        change = f"the error on {walks} went from {self.before:.3f} to {self.after:.3f} m"
        outcome = self.doubt or f"a gain of {1 - self.after / self.before:.1%}"
        return f"{change}: {outcome}" if self.walks else outcome
