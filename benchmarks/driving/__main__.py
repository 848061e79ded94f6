"""Rewrites the closed-loop table and animation, and the check of `robot_reaction`, in the docs."""

import functools
import multiprocessing
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from benchmarks import pages
from benchmarks.driving import reaction
from benchmarks.driving.runs import CROWDS, OURS, STILL, STRAIGHT, Drive, run
from benchmarks.public_data import data_folder
from sfm_predictor.arrays import Floats
from sfm_predictor.evaluation.pictures import frame_view, save_gif

SEEDS, TUNING_SEEDS = range(150), range(1000, 1030)
GROWTHS = (0.0, 0.1, 0.2, 0.3, 0.45)
data = data_folder(__doc__)


def outcomes(drives: list[Drive]) -> Floats:
    with multiprocessing.get_context("fork").Pool() as pool:
        return np.array([one[:3] for one in pool.map(functools.partial(run, data), drives)], float)


def tuned_growth(crowd: str) -> float:
    """The fewest intrusions among those that cost at most 5 % more time than the quickest."""
    means = np.array(
        [
            outcomes([Drive(crowd, STRAIGHT, seed, growth) for seed in TUNING_SEEDS]).mean(0)
            for growth in GROWTHS
        ]
    )
    return GROWTHS[np.where(means[:, 2] <= 1.05 * means[:, 2].min(), means[:, 1], np.inf).argmin()]


def resampled(results: Floats) -> Floats:
    """Means of the runs, then of 2,000 bootstrap draws. The draws are the same for each method."""
    draws = np.random.default_rng(0).integers(len(results), size=(2000, len(results)))
    return np.vstack([results.mean(axis=0), results[draws].mean(axis=1)])


def interval(values: Floats, form: str) -> str:
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return f"{values[0]:{form}} ({low:{form}} to {high:{form}})"


def film(growth: float) -> Iterator[Any]:
    figure, axes = pages.panels(1, 3, 3.7)
    figure.set_dpi(75)
    FigureCanvasAgg(figure)
    films = {
        method: run(data, Drive(list(CROWDS)[1], method, 0, growth), True).film
        for method in (STILL, STRAIGHT, OURS)
    }
    for index in range(max(map(len, films.values()))):
        for panel, (method, frames) in zip(axes, films.items(), strict=True):
            robot, plan, forecast, goal = frames[min(index, len(frames) - 1)]
            panel.clear()
            for at, modes, weights in zip(
                forecast.positions, forecast.modes, forecast.weights, strict=True
            ):
                for mode, weight in zip(modes, weights, strict=True):
                    panel.plot(
                        *np.vstack([at, mode]).T,
                        color="tab:blue",
                        alpha=0.15 + 0.7 * weight,
                        linewidth=1,
                    )
            panel.scatter(*forecast.positions.T, s=35)
            panel.plot(
                *np.vstack([robot, plan]).T, "o-", color="tab:red", markevery=[0], markersize=8
            )
            panel.plot(*goal, "*", color="goldenrod", markersize=12)
            frame_view(panel, np.array([-7.5, -7]), np.array([7.5, 7]))
            panel.set_title(method)
        yield figure


rows, pooled = [], {}
run(data, Drive(next(iter(CROWDS)), OURS, 0))  # loads the kernels before the workers fork
for crowd in CROWDS:
    growth = tuned_growth(crowd)
    results = {
        method: outcomes([Drive(crowd, method, seed, growth) for seed in SEEDS])
        for method in (STILL, STRAIGHT, OURS)
    }
    pooled[crowd] = results
    for method, result in results.items():
        name = f"{method}, {growth:g} m/s" if method == STRAIGHT else method
        rows.append([crowd, name, *map(interval, resampled(result).T, (".0%", ".2f", ".1f"))])
header = ["Crowd", "People as", "Runs with a collision", "Time intruding (s)", "Time to goal (s)"]
pooled["Both"] = {
    method: np.vstack([one[method] for one in pooled.values()]) for method in (STRAIGHT, OURS)
}
changes = [
    [
        crowd,
        *(
            interval(change, "+.0%")
            for change in (resampled(one[OURS]) / resampled(one[STRAIGHT]).clip(1e-9) - 1).T[1:]
        ),
    ]
    for crowd, one in pooled.items()
]
block = (
    pages.table(header, rows)
    + "\n\n"
    + pages.table(["Against constant velocity", *header[3:]], changes).replace(" (s)", "")
)
pages.publish("planners.md", "driving", block)
save_gif(film(growth), pages.DOCS / "images/driving.gif", 0.3)
reaction.report(data)
