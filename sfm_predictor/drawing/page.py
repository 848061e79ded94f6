"""Figures, their views of the floor and their legends. No display is needed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.drawing.lettering import lettered, shortened
from sfm_predictor.drawing.marks import STYLES, marks_in

DPI = 100
# Metres round what is shown, and the least half-width of a view.
MARGIN, LEAST_HALF = 1.2, 3.0
# Inches: for the ticks, a title, a row of the legend, and an entry of it.
TICKS, TITLE, LEGEND_ROW, LEGEND_ENTRY = 0.5, 0.4, 0.27, 1.55


class View(NamedTuple):
    """A box on the floor, by two of its corners."""

    low: Floats
    high: Floats

    @classmethod
    def of(cls, parts: Sequence[Any]) -> "View":
        """A view of all the points in those parts."""
        if not parts:
            raise InputError("nobody was seen, so there is nothing to draw: check topic and time")
        points = np.vstack([np.reshape(part, (-1, 2)) for part in parts])
        low, high = points.min(axis=0), points.max(axis=0)
        half = np.maximum((high - low) / 2 + MARGIN, LEAST_HALF)
        return cls((low + high) / 2 - half, (low + high) / 2 + half)

    def shaped(self, tallest: float = 1.0, flattest: float = 0.4) -> "View":
        """A box round this one, whose height over its width is within those two."""
        middle, half = (self.low + self.high) / 2, (self.high - self.low) / 2
        half = np.maximum(half, [half[1] / tallest, half[0] * flattest])
        return View(middle - half, middle + half)

    @property
    def shape(self) -> float:
        width, height = self.high - self.low
        return float(height / width)


def frame_view(axes: Any, low: Floats, high: Floats) -> None:
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.tick_params(labelsize=8, colors="0.35")


def set_title(axes: Any, text: str, size: float = 12) -> None:
    text, font = lettered(shortened(text, 90), size)
    axes.set_title(text, fontproperties=font)


class Page:
    """Rows of panels, added from the top. It grows to hold them, so that nothing overlaps."""

    def __init__(self, width: float) -> None:
        self.figure: Any = Figure(figsize=(width, 1), dpi=DPI)
        FigureCanvasAgg(self.figure)
        self._width, self._height = width, 0.0

    def add_row(self, count: int, shape: float, labelled: bool = False) -> list[Any]:
        """Adds panels of that height over width. `labelled` leaves room for the axes' names."""
        edge, room = TICKS + 0.2 * labelled, (self._width - 0.2) / count
        top, width = self._height + TITLE, room - edge
        self._height = top + shape * width + edge - 0.2
        # The figure is one inch high, and the panels hang below it, until `finish` scales them.
        bottom, lefts = -top - shape * width, (room * np.arange(count) + edge) / self._width
        boxes = [(left, bottom, width / self._width, shape * width) for left in lefts]
        return [*map(self.figure.add_axes, boxes)]

    def add_views(self, views: Sequence[View], columns: int = 1, shape: float = 0) -> list[Any]:
        """Adds a panel for each view. With no `shape`, a row takes that of its tallest view."""
        panels = []
        for first in range(0, len(views), columns):
            some = views[first : first + columns]
            tallest = shape or max(view.shaped().shape for view in some)
            row = self.add_row(columns, tallest)
            row[-1].set_visible(len(some) == columns)
            for axes, view in zip(row, some, strict=False):
                frame_view(axes, *view.shaped(tallest, tallest))
                panels.append(axes)
        return panels

    def finish(self, marks: set[str]) -> None:
        """Gives the page its size, and a legend of those marks."""
        legend = [
            Line2D([], [], label=name, mew=0, **({"ls": ""} if "marker" in style else {}), **style)
            for name, style in STYLES.items()
            if name in marks
        ]
        rows = math.ceil(len(legend) / (self._width // LEGEND_ENTRY))
        total = self._height + rows * LEGEND_ROW + 0.15
        self.figure.set_size_inches(self._width, total)
        for axes in self.figure.axes:
            left, bottom, width, height = axes.get_position(original=True).bounds
            axes.set_position((left, 1 + bottom / total, width, height / total))
        if legend:
            style = {"loc": "lower center", "frameon": False, "fontsize": 10, "columnspacing": 1.4}
            self.figure.legend(handles=legend, ncol=math.ceil(len(legend) / rows), **style)

    def save(self, paths: Iterable[Path]) -> None:
        self.finish({name for axes in self.figure.axes for name in marks_in(axes)})
        for path in paths:
            self.figure.savefig(path, dpi=DPI)


def save_gif(figures: Iterator[Any], path: Path, period: float) -> None:
    frames = []
    for figure in figures:
        figure.canvas.draw()
        frames.append(Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).quantize())
    # All frames share the palette of a sample of their pixels, or the colours would flicker.
    sample = np.vstack([np.asarray(one.convert("RGB"))[::7, ::7].copy() for one in frames])
    shared, none = Image.fromarray(sample).quantize(), Image.Dither.NONE
    first, *rest = (one.convert("RGB").quantize(palette=shared, dither=none) for one in frames)
    first.save(path, save_all=True, append_images=rest, duration=round(1000 * period), loop=0)
