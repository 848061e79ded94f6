"""Each kind of mark on the floor. An artist's label names its entry in the legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

from sfm_predictor.base.arrays import Floats, Ints, Vectors
from sfm_predictor.base.geometry import Pose2D
from sfm_predictor.drawing.lettering import lettered, shortened
from sfm_predictor.forecast import Forecast, attention_lines
from sfm_predictor.messages.outgoing.colours import COLOURS
from sfm_predictor.scene.scene import Scene

REGION, REGION_CHANCE = "50 % likely", 0.5
# Regions are paler from this many people up, where they all overlap.
SHADE, CROWDS_SHADE, CROWD = 0.22, 0.1, 25
# Modes below this weight are left out, and so are all but this many of the surest intentions.
LEAST_WEIGHT, MOST_ARROWS = 0.03, 30
RED, GOLD, BLUE = "#d62728", "goldenrod", tuple(COLOURS[0])
_ROBOT = np.array([[1.0, 0], [0.3, 0.7], [-0.8, 0.7], [-0.8, -0.7], [0.3, -0.7], [1, 0]])
_CIRCLE = Path.unit_regular_polygon(20).vertices

# The style of each mark, as arguments of Line2D, in the order of the legend.
STYLES: dict[str, dict[str, Any]] = {
    "person": {"marker": "o", "color": BLUE, "ms": 10},
    "hidden person": {"marker": "X", "color": BLUE, "ms": 10},
    "track's start": {"marker": "o", "color": BLUE, "ms": 6},
    "track": {"color": BLUE, "linewidth": 1.2},
    "seen so far": {"color": "0.65", "linewidth": 1.3},
    "forecast": {"color": BLUE, "linewidth": 2.6, "zorder": 3},
    REGION: {"color": BLUE, "linewidth": 7, "alpha": SHADE},
    "other paths": {"color": BLUE, "linewidth": 0.8},
    "what they did": {"color": "black", "linewidth": 1.4, "linestyle": ":", "zorder": 3},
    "follows": {"marker": r"$\rightarrow$", "color": "0.15", "ms": 17},
    "avoids": {"marker": r"$\dashrightarrow$", "color": RED, "ms": 17},
    "darker: more people": {"marker": r"$\rightarrow$", "color": BLUE, "ms": 14},
    "people stand": {"marker": ".", "color": RED, "ms": 14, "alpha": 0.5},
    "robot": {"marker": _ROBOT, "color": "black", "ms": 13},
    "robot's track": {"color": (0, 0, 0, 0.2), "linewidth": 5.0},
    "laser": {"marker": "D", "color": "black", "ms": 9},
    "laser returns": {"marker": "s", "color": "0.4", "ms": 2.6},
    "wall": {"color": "0.2", "linewidth": 3.0},
    "destination": {"marker": "*", "color": GOLD, "ms": 14},
    "learned destination": {"marker": "P", "color": GOLD, "ms": 9},
}


def marks_in(axes: Any) -> set[str]:
    return {one.get_label() for one in axes.get_children()}.intersection(STYLES)


def draw_lines(axes: Any, name: str, lines: Sequence[Any], **style: Any) -> None:
    if any(len(line) > 1 for line in lines):
        axes.add_collection(LineCollection(lines, label=name, **(STYLES[name] | style)), False)


def draw_points(axes: Any, name: str, points: Floats, colours: Any = None) -> None:
    marker, colour, size = (STYLES[name][key] for key in ("marker", "color", "ms"))
    style = {"marker": marker, "color": colour if colours is None else colours, "s": size**2}
    if len(points):
        axes.scatter(*points.T, zorder=4, label=name, edgecolors="white", **style)


def draw_scans(axes: Any, scans: Sequence[Vectors], **style: Any) -> None:
    if len(returns := np.concatenate([[], *scans])):
        style = STYLES["laser returns"] | {"ls": "", "mew": 0, "zorder": 1.5} | style
        axes.plot(returns.real, returns.imag, label="laser returns", **style)


def draw_label(axes: Any, text: str, at: Floats, size: float, above: bool = True) -> None:
    text, font = lettered(shortened(text), size)
    style = {"textcoords": "offset points", "ha": "center", "va": "bottom" if above else "top"}
    look = {"fontproperties": font, "path_effects": [withStroke(linewidth=2.5, foreground="white")]}
    axes.annotate(text, at, (0, 7 if above else -7), zorder=7, **style, **look)


def draw_scene(axes: Any, scene: Scene, pose: Pose2D | None = None) -> None:
    """Draws the walls and destinations, moved by `pose`."""
    pose = pose or Pose2D()
    draw_lines(axes, "wall", list(pose.apply(scene.walls.reshape(-1, 2, 2))))
    if grid := scene.map:
        x, y, yaw = pose.after(grid.origin)
        height, width = np.array(grid.occupied.shape) * grid.resolution
        style = {"cmap": "binary", "vmin": 0, "vmax": 1.25, "origin": "lower", "zorder": 0}
        image = axes.imshow(grid.occupied, extent=(0, width, 0, height), label="wall", **style)
        image.set_transform(Affine2D().rotate(yaw).translate(x, y) + axes.transData)
    draw_points(axes, "destination", places := pose.apply(scene.destinations))
    for name, at in zip(scene.destination_names, places, strict=True):
        draw_label(axes, name, at, 10, above=False)


def draw_robot(axes: Any, pose: Pose2D | None, track: Sequence[Floats]) -> None:
    if pose is not None:
        outline = pose.rotate(_ROBOT)
        # matplotlib scales a marker by its largest coordinate, which changes as it turns.
        style = {"marker": outline, "s": (21 * np.abs(outline).max()) ** 2, "color": "black"}
        axes.scatter(pose.x, pose.y, zorder=5, linewidths=0, label="robot", **style)
        draw_lines(axes, "robot's track", [track])


def draw_forecast(axes: Any, forecast: Forecast, rows: Ints, colours: Floats) -> None:
    """Draws the paths and regions of those `rows`. `colours` are everyone's."""
    regions = [Path.make_compound_path_from_polys(_swept(forecast, row)) for row in rows]
    shades = np.c_[colours[rows], np.full(len(rows), SHADE if len(rows) < CROWD else CROWDS_SHADE)]
    style = {"facecolors": shades, "linewidths": 0, "transform": axes.transData}
    axes.add_collection(PathCollection(regions, label=REGION, **style), autolim=False)
    which, modes = np.nonzero(forecast.weights[rows, 1:] > LEAST_WEIGHT)
    people, modes, here = rows[which], modes + 1, forecast.positions[:, None]
    alphas = (0.25 + 1.5 * forecast.weights[people, modes]).clip(max=0.8)
    others = np.concatenate([here[people], forecast.modes[people, modes]], axis=1)
    draw_lines(axes, "other paths", list(others), color=np.c_[colours[people], alphas])
    paths = np.concatenate([here[rows], forecast.path[rows]], axis=1)
    draw_lines(axes, "forecast", list(paths), color=colours[rows])


def draw_attention(
    axes: Any, forecast: Forecast, verbs: dict[int, str], robot: Pose2D | None
) -> None:
    """Draws an arrow for each row that "follows" or "avoids". It is bent, as both may have one."""
    lines, sureness = attention_lines(forecast, robot), forecast.intention_probabilities.max(axis=1)
    shape = {"arrowstyle": "-|>", "mutation_scale": 13, "connectionstyle": "arc3,rad=0.2"}
    for row in sorted(verbs.keys() & lines, key=lambda row: -sureness[row])[:MOST_ARROWS]:
        name, (start, end) = verbs[row], map(tuple, lines[row])
        style = {"color": STYLES[name]["color"], "ls": "-" if name == "follows" else "--"}
        arrow = FancyArrowPatch(start, end, shrinkA=6, shrinkB=6, zorder=6, **shape, **style)
        axes.add_artist(arrow).set_label(name)


def likely_region(modes: Floats, weights: Floats, covariances: Floats, chance: float) -> Floats:
    """Closed ellipses that together hold one person with at least `chance`, at each time.

    All modes are cut at one density, so that the narrow and the likely come first.
    """
    peaks = weights[:, None] / np.sqrt(np.linalg.det(covariances))
    order = np.argsort(-peaks, axis=0)
    # Above the level c, a mode holds its weight less c times its area. Solve for the first k.
    held, areas = weights[order], np.take_along_axis(weights[:, None] / peaks, order, axis=0)
    level = ((held.cumsum(axis=0) - chance) / areas.cumsum(axis=0)).max(axis=0)
    shown = peaks > level
    radii = np.sqrt(2 * np.log((peaks / level)[shown]))
    outlines = np.einsum("mij,pj->mpi", np.linalg.cholesky(covariances[shown]), _CIRCLE)
    return modes[shown][:, None] + radii[:, None, None] * outlines


def _swept(forecast: Forecast, row: int) -> Floats:
    """A person's regions at many times, since at few a fast walker's are a string of beads."""
    steps = np.arange(len(forecast.times))
    finer = np.linspace(0, steps[-1], max(len(steps), 48))
    shares = np.array([np.interp(finer, steps, one) for one in np.eye(len(steps))])
    both = forecast.modes[row], forecast.covariances[row]
    modes, covariances = (np.einsum("kt...,tf->kf...", one, shares) for one in both)
    return likely_region(modes, forecast.weights[row], covariances, REGION_CHANCE)
