"""A site memory as a picture: which ways people walk, where they stand, and where they go."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs
from sfm_predictor.base.geometry import norm
from sfm_predictor.drawing import marks
from sfm_predictor.drawing.page import Page, View, set_title
from sfm_predictor.scene.floor_plan import WALL
from sfm_predictor.scene.memory import PLACE, STILL_SPEED, VELOCITY
from sfm_predictor.scene.occupancy import OccupancyMap
from sfm_predictor.scene.scene import Scene
from sfm_predictor.scene.site import Site

# Arrows are drawn for this many cells across, and this many directions in each.
ACROSS, SECTORS = 32, 8


def save_flows(floors: Mapping[str, Site], scene: Scene | None, paths: Sequence[Path]) -> None:
    """Without a scene, the walls are those of the memory's own coarse plan."""
    page = Page(10)
    for title, site in floors.items():
        listing = site.listing()
        points = listing["state"][:, PLACE] + (0 if site.origin is None else site.origin)
        view = View.of([points if len(points) else (0, 0)])
        (axes,) = page.add_views([view])
        if scene:
            marks.draw_scene(axes, scene)
        elif plan := site.plan:
            grid = OccupancyMap(plan.cells == WALL, plan.cell, plan.origin)
            marks.draw_scene(axes, Scene(map=grid))
        _draw_flows(axes, listing, points, float((view.high - view.low).max()) / ACROSS)
        places, names, shares = site.destinations()
        marks.draw_points(axes, "learned destination", places)
        for name, at, share in zip(names, places, shares, strict=True):
            marks.draw_label(axes, f"{name}, {share:.0%}", at, 9)
        set_title(axes, f"{title}: {len(np.unique(listing['walker']))} tracks, in '{site.frame}'")
    page.save(paths)


def _draw_flows(axes: Any, listing: Structs, points: Floats, cell: float) -> None:
    velocities = listing["state"][:, VELOCITY]
    walking = norm(velocities) > STILL_SPEED
    turns = np.arctan2(*velocities.T[::-1]) / (2 * np.pi)
    groups = np.column_stack([points // cell, np.rint(turns * SECTORS) % SECTORS * walking])
    values = np.hstack([points, velocities])
    if walking.any():
        means, shades = _pooled(groups[walking], listing["walker"][walking], values[walking])
        arrows = 0.85 * cell * means[:, 2:] / norm(means[:, 2:])[:, None]
        colours = np.column_stack([np.tile(marks.BLUE, (len(shades), 1)), shades])
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "mid", "width": 0.0025}
        label = "darker: more people"
        axes.quiver(*means[:, :2].T, *arrows.T, color=colours, zorder=2, label=label, **style)
    if not walking.all():
        means, shades = _pooled(groups[~walking], listing["walker"][~walking], values[~walking])
        style = {"color": marks.RED, "alpha": 0.5, "linewidths": 0, "label": "people stand"}
        axes.scatter(*means[:, :2].T, s=70 * shades**2, **style)


def _pooled(groups: Floats, walkers: Ints, values: Floats) -> tuple[Floats, Floats]:
    """Each group's mean values, and a shade for how many people it has."""
    which = np.unique(groups, axis=0, return_inverse=True)[1].ravel()
    people = np.bincount(np.unique(np.column_stack([which, walkers]), axis=0)[:, 0])
    sums = np.column_stack([np.bincount(which, column) for column in values.T])
    return sums / np.bincount(which)[:, None], (people / np.quantile(people, 0.95)).clip(0.1, 1)
