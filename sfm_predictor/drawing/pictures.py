"""Draws scenes, tracks and forecasts. No display is needed."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D
from PIL import Image
from tqdm import tqdm

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.colours import colour_of
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing.stills import Album, Still
from sfm_predictor.forecast import Forecast, PersonId
from sfm_predictor.scene.scene import Scene

# Humble's Pillow 9.0 has no `Image.Quantize`.
_FAST_OCTREE = getattr(Image, "Quantize", Image).FASTOCTREE
_KEY = {
    "seen": {"color": "0.6", "linewidth": 1.5},
    "forecast": {"color": "tab:blue", "linewidth": 2.5},
    "other modes": {"color": "tab:blue", "linewidth": 1, "alpha": 0.4},
    "attends to": {"color": "0.35", "linewidth": 0.7, "linestyle": "--"},
    "what they did": {"color": "black", "linewidth": 1.2, "linestyle": ":"},
}
_MAX_LABELS, _MAX_EXPLAINED = 30, 6


def draw_scene(axes: Any, scene: Scene | None, pose: Pose2D | None = None) -> list[Any]:
    """Walls and destinations, moved by `pose`. Gives the artists."""
    if scene is None:
        return []
    pose = pose or Pose2D()
    walls = pose.apply(scene.walls.reshape(-1, 2, 2))
    drawn = [
        axes.add_collection(LineCollection(walls, colors="0.15", linewidths=2.5), autolim=False)
    ]
    if scene.map is not None:
        grid, placed = scene.map, Affine2D()
        for one in (grid.origin, pose):
            placed.rotate(one.yaw).translate(one.x, one.y)
        height, width = np.array(grid.occupied.shape) * grid.resolution
        limits = axes.get_xlim(), axes.get_ylim()
        style = {"cmap": "Greys", "vmin": 0, "vmax": 1.3, "origin": "lower", "zorder": 0}
        image = axes.imshow(grid.occupied, extent=(0, width, 0, height), **style)
        image.set_transform(placed + axes.transData)
        axes.set(xlim=limits[0], ylim=limits[1])
        drawn.append(image)
    for name, at in zip(scene.destination_names, pose.apply(scene.destinations), strict=True):
        drawn += axes.plot(*at, marker="*", markersize=11, color="goldenrod")
        drawn.append(_label(axes, name, at, 9))
    return drawn


def frame_view(axes: Any, low: Floats, high: Floats) -> None:
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.tick_params(labelsize=8, colors="0.35")


def view_of(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """A box round the given one, with a margin, and no more than three times as wide as high."""
    half = (high - low) / 2 + 2
    half = np.maximum(half, [half[1] / 1.3, half[0] / 3])
    return (low + high) / 2 - half, (low + high) / 2 + half


def save_highlights(album: Album, scene: Scene | None, path: Path, title: str) -> None:
    stills = _some(album.highlights())
    columns = min(len(stills), 2)
    rows = math.ceil(len(stills) / columns)
    low, high = view_of(album.low, album.high)
    figure = _figure(low, high, 5.5, rows, columns)
    for index, still in enumerate(stills, 1):
        axes = figure.add_subplot(rows, columns, index)
        frame_view(axes, low, high)
        draw_scene(axes, scene if still.from_scene else None, still.from_scene)
        _draw_still(axes, still)
    figure.suptitle(_plain(title))
    _add_key(figure, stills[0])
    figure.savefig(path, dpi=100)


def save_film(album: Album, scene: Scene | None, path: Path) -> None:
    stills = _some(album.film)
    low, high = view_of(album.low, album.high)
    figure = _figure(low, high, 6.5)
    axes = figure.add_subplot()
    frame_view(axes, low, high)
    draw_scene(axes, scene if stills[-1].from_scene else None, stills[-1].from_scene)
    if stills[0].forecast is not None:
        _add_key(figure, stills[0])

    def frames() -> Iterator[Any]:
        for still in tqdm(stills, "drawing", unit=" frames", delay=1, disable=None):
            drawn = _draw_still(axes, still)
            yield figure
            for artist in drawn:
                artist.remove()

    period = np.median(np.diff([still.time for still in stills])) if len(stills) > 1 else 1
    save_gif(frames(), path, float(period))


def save_gif(figures: Iterator[Any], path: Path, period: float) -> None:
    def image_of(figure: Any) -> Image.Image:
        figure.canvas.draw()
        pixels = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
        return pixels.quantize(64, _FAST_OCTREE)

    first, *rest = map(image_of, figures)
    first.save(path, save_all=True, append_images=rest, duration=round(1000 * period), loop=0)


def save_tracks(tracks: Mapping[PersonId, Floats], scene: Scene, path: Path, title: str) -> None:
    """Whole tracks, each with a dot where it starts."""
    points = np.vstack(list(tracks.values()))
    low, high = view_of(points.min(axis=0), points.max(axis=0))
    figure = _figure(low, high, 9)
    axes = figure.add_subplot()
    frame_view(axes, low, high)
    draw_scene(axes, scene)
    draw_tracks(axes, tracks)
    axes.set_title(_plain(title))
    figure.savefig(path, dpi=100)


def draw_tracks(axes: Any, tracks: Mapping[PersonId, Floats]) -> None:
    colours = [colour_of(person) for person in tracks]
    width = 2 if len(tracks) < 10 else 0.8
    axes.add_collection(LineCollection(list(tracks.values()), colors=colours, linewidths=width))
    axes.scatter(*np.transpose([track[0] for track in tracks.values()]), s=14, c=colours, zorder=3)


def _draw_still(axes: Any, still: Still) -> list[Any]:
    colours = [colour_of(person) for person in still.positions]
    positions = np.array(list(still.positions.values()))
    lines = [LineCollection(list(still.trails.values()), **_KEY["seen"])]
    if (forecast := still.forecast) is not None:
        starts = np.broadcast_to(positions[:, None, None], forecast.modes[:, :, :1].shape)
        modes = np.concatenate([starts, forecast.modes], axis=2)
        alphas = 0.12 + 0.4 * forecast.weights / forecast.weights.max(axis=1, keepdims=True)
        faded = [
            to_rgba(one, alpha) for one, row in zip(colours, alphas, strict=True) for alpha in row
        ]
        paths = np.concatenate([positions[:, None], forecast.path], axis=1)
        lines += [
            LineCollection(modes.reshape(-1, *modes.shape[2:]), colors=faded, linewidths=1),
            LineCollection(positions[forecast.attending_rows()], **_KEY["attends to"]),
            LineCollection(paths, colors=colours, linewidths=2.5),
            LineCollection(list(still.futures.values()), **_KEY["what they did"]),
        ]
    drawn = [axes.add_collection(one, autolim=False) for one in lines]
    drawn.append(axes.scatter(*positions.T, s=40, c=colours, edgecolors="white", zorder=4))
    if len(positions) <= _MAX_LABELS:
        drawn += [_label(axes, str(person)[-12:], at, 7) for person, at in still.positions.items()]
        if forecast is not None:
            drawn.append(_explain(axes, forecast))
    axes.set_title(f"{still.time:.1f} s", fontsize=10)
    return drawn


def _explain(axes: Any, forecast: Forecast) -> Any:
    """The surest intentions, in a corner: beside each person they would hide one another."""
    words, chances = forecast.explanations(), forecast.intention_probabilities
    rows = sorted(forecast.attending_rows()[:, 0], key=lambda row: -chances[row].max())
    lines = (f"{str(forecast.ids[row])[-12:]} {words[row]}" for row in rows[:_MAX_EXPLAINED])
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
    style = {"transform": axes.transAxes, "va": "top", "fontsize": 8, "bbox": box, "zorder": 6}
    return axes.text(0.02, 0.98, _plain("\n".join(lines)), **style)


def _label(axes: Any, text: str, at: Floats, size: int) -> Any:
    style = {"textcoords": "offset points", "ha": "center", "color": "0.25"}
    return axes.annotate(_plain(text), at, (0, 6), fontsize=size, zorder=5, **style)


def _figure(low: Floats, high: Floats, width: float, rows: int = 1, columns: int = 1) -> Any:
    height = rows * (0.9 * width * (high - low)[1] / (high - low)[0] + 0.5) + 0.9
    figure = Figure(figsize=(width * columns, height), dpi=90)
    FigureCanvasAgg(figure)
    edge = 0.5 / (width * columns)
    figure.subplots_adjust(edge, 0.65 / height, 1 - edge / 2, 1 - 0.7 / height, 0.1, 0.18)
    return figure


def _add_key(figure: Any, still: Still) -> None:
    key = dict(_KEY)
    if still.forecast is None or not still.forecast.attends_to:
        del key["attends to"]
    handles = [Line2D([], [], label=name, **style) for name, style in key.items()]
    figure.legend(handles=handles, loc="lower center", ncol=len(handles), frameon=False, fontsize=9)


def _some(stills: list[Still]) -> list[Still]:
    if not stills:
        raise InputError("nobody was seen, so there is nothing to draw: check the topic")
    return stills


def _plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")
