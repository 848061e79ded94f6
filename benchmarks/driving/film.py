"""An animation of drives through the same crowd, side by side."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from benchmarks import pages
from benchmarks.driving.crowds import BODY, TICK
from benchmarks.driving.drive import Outcome
from benchmarks.driving.measures import first_touches, gaps_of
from benchmarks.driving.robots import SMALL
from sfm_predictor.base.arrays import Floats
from sfm_predictor.drawing.page import frame_view, save_gif
from sfm_predictor.guard.chassis import Footprint

EVERY, SPEED_UP, SECONDS_SHOWN = 3, 2, 3.0
ROBOT, PERSON, TOUCHED, FORECAST, PLAN = "tab:blue", "0.45", "tab:red", "tab:orange", "tab:green"
KEY = [
    Line2D([], [], color=ROBOT, marker="o", label="robot"),
    Line2D([], [], color=PLAN, marker="*", label="plan and goal"),
    Line2D([], [], color=PERSON, marker="o", linestyle="", label="person"),
    Line2D([], [], color=TOUCHED, marker="o", linestyle="", label="touched"),
    Line2D([], [], color=FORECAST, label=f"forecast, {SECONDS_SHOWN:g} s"),
]


def save_film(drives: dict[str, Outcome], walls: Floats, path: Path) -> None:
    figure, panels = pages.panels(1, len(drives), 4.4)
    figure.set_dpi(75)
    figure.legend(handles=KEY, loc="outside lower center", ncols=len(KEY), frameon=False)
    FigureCanvasAgg(figure)
    driven = np.array([still.robot[:2] for one in drives.values() for still in one.film])
    middle = (driven.min(axis=0) + driven.max(axis=0)) / 2

    def frames() -> Iterator[Any]:
        for tick in range(1, max(len(one.film) for one in drives.values()) + 15, EVERY):
            for panel, (title, outcome) in zip(panels, drives.items(), strict=True):
                panel.clear()
                panel.plot(walls[:, ::2].T, walls[:, 1::2].T, color="black")
                _draw(panel, title, outcome, min(tick, len(outcome.film) - 1))
                frame_view(panel, middle - [5.5, 3.7], middle + np.array([5.5, 3.7]))
            yield figure

    save_gif(frames(), path, EVERY * TICK / SPEED_UP)


def _draw(panel: Any, title: str, outcome: Outcome, tick: int) -> None:
    robot, forecast, plan = outcome.film[tick]
    people = outcome.frames[tick - len(outcome.film)]
    driven = np.array([still.robot for still in outcome.film])
    touches = first_touches(gaps_of(driven, Footprint(SMALL), outcome.frames))
    touched = {person for person, when in touches.items() if when <= tick}
    shown = forecast.modes[:, :, forecast.times <= SECONDS_SHOWN]
    for modes, weights in zip(shown, forecast.weights, strict=True):
        for mode, weight in zip(modes, weights, strict=True):
            panel.plot(*mode.T, color=FORECAST, alpha=0.15 + 0.8 * weight, linewidth=1.2)
    for person, at in people.items():
        panel.add_patch(Circle(at, BODY, color=TOUCHED if person in touched else PERSON))
    panel.plot(*plan.T, color=PLAN, marker="*", markersize=12, markevery=[-1], linewidth=1)
    panel.plot(*driven[: tick + 1, :2].T, color=ROBOT)
    panel.add_patch(Circle(robot[:2], SMALL, color=ROBOT, zorder=3))
    panel.set_title(f"{title}: {tick * TICK:.0f} s, {len(touched)} touched")
