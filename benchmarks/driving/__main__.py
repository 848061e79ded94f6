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
from sfm_predictor.base.arrays import Floats
from sfm_predictor.drawing.pictures import frame_view, save_gif

SEEDS, TUNING_SEEDS = range(110), range(1000, 1020)
# Pairs of constant velocity's growth of uncertainty, and the planner's caution.
SETTINGS = {
    STILL: [(0.0, 1.0)],
    STRAIGHT: [(growth, caution) for growth in (0.0, 0.15, 0.3) for caution in (0.5, 1.5)],
    OURS: [(0.0, caution) for caution in (0.25, 0.5, 1.0, 2.0)],
}
data = data_folder(__doc__)


def outcomes(drives: list[Drive]) -> Floats:
    with multiprocessing.get_context("fork").Pool() as pool:
        return np.array([one[:3] for one in pool.map(functools.partial(run, data), drives)], float)


def tuned(crowd: str, method: str) -> Drive:
    """The same rule for each: a second of intrusion is as bad as ten on the way."""
    drives = [Drive(crowd, method, 0, *setting) for setting in SETTINGS[method]]
    if len(drives) == 1:
        return drives[0]
    results = outcomes([drive._replace(seed=seed) for drive in drives for seed in TUNING_SEEDS])
    return drives[(results @ [0, 10, 1]).reshape(len(drives), -1).mean(axis=1).argmin()]


def resampled(results: Floats) -> Floats:
    """Means of the runs, then of 2,000 bootstrap draws. The draws are the same for each method."""
    draws = np.random.default_rng(0).integers(len(results), size=(2000, len(results)))
    return np.vstack([results.mean(axis=0), results[draws].mean(axis=1)])


def interval(values: Floats, form: str) -> str:
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return f"{values[0]:{form}} ({low:{form}} to {high:{form}})"


def film(drives: dict[str, Drive]) -> Iterator[Any]:
    figure, axes = pages.panels(1, 3, 3.7)
    figure.set_dpi(75)
    FigureCanvasAgg(figure)
    films = {method: run(data, drive, True).film for method, drive in drives.items()}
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


def change(ours: Floats, straight: Floats) -> list[str]:
    new, old = resampled(ours), resampled(straight)
    # A ratio means nothing if a draw can leave constant velocity with no intrusion at all.
    return [
        interval(new[:, k] / old[:, k] - 1, "+.0%") if old[:, k].all() else "too rare to compare"
        for k in (1, 2)
    ]


rows, pooled = [], {}
run(data, Drive(next(iter(CROWDS)), OURS, 0))  # loads the kernels before the workers fork
for crowd in CROWDS:
    drives = {method: tuned(crowd, method) for method in SETTINGS}
    pooled[crowd] = {
        method: outcomes([drive._replace(seed=seed) for seed in SEEDS])
        for method, drive in drives.items()
    }
    for method, drive in drives.items():
        setting = f"{drive.caution:g}" + (f", {drive.growth:g} m/s" if method == STRAIGHT else "")
        rows.append(
            [
                crowd,
                method,
                setting,
                *map(interval, resampled(pooled[crowd][method]).T, (".0%", ".2f", ".1f")),
            ]
        )
header = [
    "Crowd",
    "People as",
    "Tuned to",
    "Runs with a collision",
    "Time intruding (s)",
    "Time to goal (s)",
]
pooled["Both"] = {
    method: np.vstack([one[method] for one in pooled.values()]) for method in (STRAIGHT, OURS)
}
changes = [[crowd, *change(one[OURS], one[STRAIGHT])] for crowd, one in pooled.items()]
compared = pages.table(["Against constant velocity", "Time intruding", "Time to goal"], changes)
pages.publish("planners.md", "driving", f"{pages.table(header, rows)}\n\n{compared}")
save_gif(film(drives), pages.DOCS / "images/driving.gif", 0.3)
reaction.report(data)
