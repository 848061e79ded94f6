"""Where the robot drives. A seed picks the place, and all that happens there."""

import functools
from pathlib import Path

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

from benchmarks.driving import layouts
from benchmarks.driving.crowds import NO_WALLS, Crowd, Replayed
from benchmarks.driving.reacting import Reacting
from benchmarks.public_data import load
from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.geometry import norm
from sfm_predictor.scene.occupancy import OccupancyMap

# Each with the values that were fitted without it.
TABLES = {
    "zara1": "zara1",
    "zara2": "zara2",
    "univ3": "univ",
    "hotel": "hotel",
    "magni_a": "without_magni_a",
    "thor1": "without_thor1",
    "atc_10h": "",
    "dut_intersection": "without_navware13",
    "sdd_hyang": "",
}
LAYOUTS = {
    "hall": layouts.HALL,
    "corridor": layouts.CORRIDOR,
    "doorway": layouts.DOORWAY,
    "offices": layouts.OFFICES,
    "corner": layouts.CORNER,
    "junction": layouts.JUNCTION,
    "foyer": layouts.FOYER,
}
TUNED = ("zara1", "zara2", "univ3", "hotel", "magni_a", "hall", "corridor", "doorway")
# Nothing may be chosen by its result in these.
UNSEEN = tuple(place for place in (*TABLES, *LAYOUTS) if place not in TUNED)
FIRST_TUNED_SEED = 1000
# m/s. Anyone faster is on wheels, and is left out.
FASTEST = 2.5
# Metres.
SPECKS_WITHIN = 0.6


def place_of(seed: int) -> str:
    places = UNSEEN if seed < FIRST_TUNED_SEED else TUNED
    return places[seed % len(places)]


def crowd_of(data: Path, seed: int, watching: float) -> Crowd:
    if (place := place_of(seed)) in LAYOUTS:
        return Reacting(LAYOUTS[place], seed)
    return Replayed(*_table(data, place), TABLES[place], seed, watching)


@functools.cache
def _table(data: Path, name: str) -> tuple[list[Floats], Floats]:
    recorded = load(data, name)
    tracks = [one for one in recorded.tracks.values() if len(one) > 1 and _speed(one) < FASTEST]
    grid = recorded.scene.map if recorded.scene else None
    return tracks, NO_WALLS if grid is None else _outlines(grid)


def _speed(track: Floats) -> float:
    return float(np.median(norm(np.diff(track[:, 1:], axis=0)) / np.diff(track[:, 0])))


def _outlines(grid: OccupancyMap) -> Floats:
    """Its walls, as few segments. Specks that lie close together become one thing."""
    import contourpy
    import shapely

    segments, reach = [], round(SPECKS_WITHIN / 2 / grid.resolution)
    solid = np.pad(grid.occupied, reach + 1)
    solid = minimum_filter(maximum_filter(solid, 2 * reach + 1), 2 * reach + 1)
    for line in contourpy.contour_generator(z=solid.astype(float)).lines(0.5):
        outline = shapely.LineString(grid.origin.apply((line - reach - 0.5) * grid.resolution))
        corners = shapely.get_coordinates(outline.simplify(0.12))
        segments.append(np.hstack([corners[:-1], corners[1:]]))
    return np.vstack(segments)
