"""Each kind of mark on the floor. An artist's label names its entry in the legend."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing.lettering import lettered, shortened
from sfm_predictor.drawing.regions import likely_region
from sfm_predictor.forecast import Forecast, attention_lines
from sfm_predictor.messages.outgoing.colours import COLOURS
from sfm_predictor.scene.scene import Scene

REGION_CHANCE = 0.5
REGION = f"{100 * REGION_CHANCE:.0f} % likely"
# Regions are paler from this many people up, where they all overlap.
SHADE, CROWDS_SHADE, CROWD = 0.22, 0.1, 25
# Modes below this weight are left out, and so are all but this many of the surest intentions.
LEAST_WEIGHT, MOST_ARROWS = 0.03, 30
WALL, RETURN, RED, GOLD, EXAMPLE = "0.2", "0.4", "#d62728", "goldenrod", tuple(COLOURS[0])

_LINES: dict[str, dict[str, Any]] = {
    "track": {"color": EXAMPLE, "linewidth": 1.2},
    "seen so far": {"color": "0.65", "linewidth": 1.3},
    "forecast": {"color": EXAMPLE, "linewidth": 2.6},
    "other paths": {"color": EXAMPLE, "linewidth": 0.8},
    "what they did": {"color": "black", "linewidth": 1.4, "linestyle": ":"},
    "robot's track": {"color": (0, 0, 0, 0.2), "linewidth": 5.0},
    "wall": {"color": WALL, "linewidth": 3.0},
}
_POINTS: dict[str, dict[str, Any]] = {
    "person": {"marker": "o", "color": EXAMPLE, "size": 10},
    "hidden person": {"marker": "X", "color": EXAMPLE, "size": 10},
    "track's start": {"marker": "o", "color": EXAMPLE, "size": 6},
    "destination": {"marker": "*", "color": GOLD, "size": 14},
    "learned destination": {"marker": "P", "color": GOLD, "size": 9},
    "laser": {"marker": "D", "color": "black", "size": 9},
    "laser returns": {"marker": "s", "color": RETURN, "size": 3},
}
_ARROWS = {"follows": ("0.15", "-", r"$\rightarrow$"), "avoids": (RED, "--", r"$\dashrightarrow$")}
_ROBOT = np.array([[1.0, 0], [0.3, 0.7], [-0.8, 0.7], [-0.8, -0.7], [0.3, -0.7], [1, 0]])
_ORDER = (
    *(
        "person",
        "hidden person",
        "track's start",
        "track",
        "seen so far",
        "forecast",
        REGION,
        "other paths",
    ),
    *("what they did", *_ARROWS, "robot", "robot's track"),
    *("laser", "laser returns", "wall", "destination", "learned destination"),
)


def legend_for(artists: Iterable[Any]) -> list[Any]:
    """An entry for each kind of mark among them."""

    def entry(name: str) -> Any:
        if name == REGION:
            return Patch(facecolor=to_rgba(EXAMPLE, SHADE), label=name)
        if name in _LINES:
            return Line2D([], [], label=name, **_LINES[name])
        if name in _ARROWS:
            style = {"color": _ARROWS[name][0], "marker": _ARROWS[name][2], "size": 17}
        else:
            style = _POINTS.get(name) or {"color": "black", "marker": _ROBOT, "size": 13}
        shown = {key: style[key] for key in ("marker", "color")}
        return Line2D([], [], linestyle="", markersize=style["size"], mew=0, label=name, **shown)

    names = {artist.get_label() for artist in artists}
    return [entry(name) for name in _ORDER if name in names]


def draw_lines(axes: Any, name: str, lines: Sequence[Any], **style: Any) -> list[Any]:
    if not any(len(line) > 1 for line in lines):
        return []
    collection = LineCollection(
        [np.reshape(line, (-1, 2)) for line in lines], label=name, **(_LINES[name] | style)
    )
    return [axes.add_collection(collection, autolim=False)]


def draw_points(axes: Any, name: str, points: Floats, colours: Any = None) -> list[Any]:
    style = _POINTS[name]
    shown = {"marker": style["marker"], "s": style["size"] ** 2, "edgecolors": "white"}
    shown["color"] = style["color"] if colours is None else colours
    return [axes.scatter(*points.T, zorder=4, label=name, **shown)] if len(points) else []


def draw_scans(axes: Any, scans: Sequence[Vectors], piled: bool = False) -> list[Any]:
    """Scans that are `piled` up are faint, so that only what stays in place is dark."""
    returns = np.concatenate([[], *scans])
    style = {"ms": 1.1, "alpha": 0.15, "rasterized": True} if piled else {"ms": 2.6}
    shown = {"color": RETURN, "mew": 0, "zorder": 1.5, "label": "laser returns", **style}
    return [*axes.plot(returns.real, returns.imag, "s", **shown)] if len(returns) else []


def draw_label(axes: Any, text: str, at: Floats, size: float, above: bool = True) -> Any:
    text, font = lettered(shortened(text), size)
    style = {"textcoords": "offset points", "ha": "center", "va": "bottom" if above else "top"}
    halo = [withStroke(linewidth=2.5, foreground="white")]
    offset = (0, 7 if above else -7)
    return axes.annotate(
        text, at, offset, fontproperties=font, path_effects=halo, zorder=7, **style
    )


def draw_scene(axes: Any, scene: Scene | None, pose: Pose2D | None = None) -> list[Any]:
    """Walls and destinations, moved by `pose`."""
    if scene is None:
        return []
    pose = pose or Pose2D()
    drawn = draw_lines(axes, "wall", list(pose.apply(scene.walls.reshape(-1, 2, 2))))
    if scene.map is not None:
        grid, placed = scene.map, Affine2D()
        for one in (grid.origin, pose):
            placed.rotate(one.yaw).translate(one.x, one.y)
        height, width = np.array(grid.occupied.shape) * grid.resolution
        limits = axes.get_xlim(), axes.get_ylim()
        shades = ListedColormap(np.linspace(to_rgba("white"), to_rgba(WALL), 16))
        style = {"cmap": shades, "vmin": 0, "vmax": 1, "origin": "lower", "zorder": 0}
        image = axes.imshow(grid.occupied, extent=(0, width, 0, height), label="wall", **style)
        image.set_transform(placed + axes.transData)
        axes.set(xlim=limits[0], ylim=limits[1])
        drawn.append(image)
    places = pose.apply(scene.destinations)
    names = zip(scene.destination_names, places, strict=True)
    drawn += [draw_label(axes, name, at, 10, above=False) for name, at in names]
    return drawn + draw_points(axes, "destination", places)


def draw_robot(axes: Any, pose: Pose2D | None, track: Sequence[Floats]) -> list[Any]:
    if pose is None:
        return []
    outline = Pose2D(yaw=pose.yaw).rotate(_ROBOT)
    # matplotlib scales a marker by its largest coordinate, which changes as it turns.
    style = {"marker": outline, "s": (21 * np.abs(outline).max()) ** 2, "color": "black"}
    body = axes.scatter(pose.x, pose.y, zorder=5, linewidths=0, label="robot", **style)
    return [body, *draw_lines(axes, "robot's track", [np.array(track)])]


def draw_forecast(axes: Any, forecast: Forecast, rows: Ints, colours: Floats) -> list[Any]:
    """The paths and regions of those `rows`. `colours` are everyone's."""
    parts = zip(
        forecast.modes[rows], forecast.weights[rows], forecast.covariances[rows], strict=True
    )
    regions = PathCollection(
        [Path.make_compound_path_from_polys(_swept(*one)) for one in parts],
        facecolors=[
            to_rgba(one, SHADE if len(rows) < CROWD else CROWDS_SHADE) for one in colours[rows]
        ],
        linewidths=0,
        label=REGION,
    )
    regions.set_transform(axes.transData)
    which, modes = np.nonzero(forecast.weights[rows, 1:] > LEAST_WEIGHT)
    people, modes, here = rows[which], modes + 1, forecast.positions[:, None]
    alphas = (0.25 + 1.5 * forecast.weights[people, modes]).clip(max=0.8)
    others = np.concatenate([here[people], forecast.modes[people, modes]], axis=1)
    paths = np.concatenate([here[rows], forecast.path[rows]], axis=1)
    return [
        axes.add_collection(regions, autolim=False),
        *draw_lines(axes, "other paths", list(others), color=np.c_[colours[people], alphas]),
        *draw_lines(axes, "forecast", list(paths), color=colours[rows], zorder=3),
    ]


def surest_attention(forecast: Forecast, rows: Ints) -> list[int]:
    """Those of `rows` who follow or avoid someone."""
    heeding = [
        row for row, one in enumerate(forecast.attends_to) if one is not None and row in rows
    ]
    return sorted(heeding, key=lambda row: -forecast.intention_probabilities[row].max())


def draw_attention(axes: Any, forecast: Forecast, rows: Ints, robot: Pose2D | None) -> list[Any]:
    """Bent, so that two people who avoid each other have an arrow each."""
    arrows, lines = [], attention_lines(forecast, robot)
    for one in [row for row in surest_attention(forecast, rows) if row in lines][:MOST_ARROWS]:
        name = "follows" if forecast.intentions[one] == "follow" else "avoids"
        colour, dashes, _ = _ARROWS[name]
        shape = {"arrowstyle": "-|>", "mutation_scale": 13, "connectionstyle": "arc3,rad=0.2"}
        style = {"color": colour, "linestyle": dashes, "shrinkA": 6, "shrinkB": 6, "zorder": 6}
        ends = map(tuple, lines[one])
        arrows.append(axes.add_artist(FancyArrowPatch(*ends, label=name, **shape, **style)))
    return arrows


def draw_tracks(axes: Any, tracks: Sequence[Floats], colours: Floats) -> list[Any]:
    width = 2.0 if len(tracks) < 10 else 1.2 if len(tracks) < 100 else 0.6
    starts = np.array([track[0] for track in tracks])
    lines = draw_lines(axes, "track", tracks, color=colours, linewidth=width)
    return lines + draw_points(axes, "track's start", starts, colours)


def _swept(modes: Floats, weights: Floats, covariances: Floats) -> Floats:
    """With times in between, or a fast walker's region would be a string of beads."""
    steps = np.arange(modes.shape[1])
    finer = np.linspace(0, steps[-1], max(len(steps), 48))
    shares = np.array([np.interp(finer, steps, one) for one in np.eye(len(steps))])
    modes, covariances = (np.einsum("kt...,tf->kf...", one, shares) for one in (modes, covariances))
    return likely_region(modes, weights, covariances, REGION_CHANCE)
