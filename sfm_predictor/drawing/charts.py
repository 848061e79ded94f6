"""Plots of `Scores`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from sfm_predictor.evaluation.metrics import Scores


def save_scores(scores: Mapping[str, Scores], path: Path) -> None:
    """Error against time, and whether the stated probabilities hold. All are of the same data."""
    figure = Figure(figsize=(11, 4.2), constrained_layout=True)
    errors, honesty = figure.subplots(1, 2)
    shares = np.linspace(0, 1, 21)
    for name, one in scores.items():
        errors.plot(one.times, one.curves()["ours"], linewidth=2, label=name)
        honesty.plot(
            shares, (one.of("ranks")[:, None] <= shares).mean(axis=0), linewidth=2, label=name
        )
    errors.plot(
        one.times, one.curves()["best_cv"], color="0.3", label="constant velocity, best averaging"
    )
    errors.plot(
        one.times, one.curves()["cv"], ":", color="0.3", label="constant velocity, last 0.4 s"
    )
    errors.set(
        xlabel="seconds ahead", ylabel="mean error (m)", title="The best path", xlim=0, ylim=0
    )
    honesty.plot([0, 1], [0, 1], ":", color="0.3", label="ideal")
    honesty.set(
        xlabel="probability of a region",
        ylabel="share of people inside it",
        title="The spread at the horizon",
    )
    errors.legend()
    honesty.legend()
    figure.savefig(path, dpi=100)
