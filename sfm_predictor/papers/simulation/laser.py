"""What a laser sees of walls and of people's legs."""

from collections.abc import Iterable, Iterator

import numpy as np

from sfm_predictor.base.arrays import Floats, Vectors
from sfm_predictor.base.vectors import as_vectors
from sfm_predictor.papers.simulation.simulator import Tick

# Metres: a leg's radius, a stride of two steps, and the distance from each leg to the middle.
LEG, STRIDE, HIP = 0.06, 1.4, 0.09


def ranges_to_circles(beams: Vectors, centres: Vectors, radii: Floats | float) -> Floats:
    """B, C. `beams` are unit vectors, and `centres` are from the laser. A miss is infinite."""
    local = centres * beams.conj()[:, None]
    inside = np.square(radii) - local.imag**2
    ranges = local.real - np.sqrt(inside.clip(0))
    return np.where((inside > 0) & (ranges > 0), ranges, np.inf)


def ranges_to_walls(beams: Vectors, origin: complex, walls: Floats) -> Floats:
    """B, W, for rows of x1, y1, x2, y2."""
    first, last = (
        (as_vectors(walls[:, k : k + 2]) - origin) * beams.conj()[:, None] for k in (0, 2)
    )
    with np.errstate(all="ignore"):
        ranges = first.real + (last - first).real * first.imag / (first - last).imag
    return np.where((first.imag * last.imag <= 0) & (ranges > 0), ranges, np.inf)


def legs_of(positions: Vectors, headings: Vectors, walked: Floats) -> Vectors:
    """N, 2, for people who have `walked` that far. Each foot stands for about half of a stride."""
    ahead = STRIDE / (2 * np.pi) * np.sin(2 * np.pi * walked / STRIDE)
    return positions[:, None] + np.outer(headings * (ahead + 1j * HIP), [1, -1])


def scans_of(ticks: Iterable[Tick], walls: Floats, origin: complex, count: int) -> Iterator[Floats]:
    """The ranges of a fixed laser, whose beams make a whole turn from the x axis."""
    beams = np.exp(2j * np.pi * np.arange(count) / count)
    room = ranges_to_walls(beams, origin, walls)
    for tick in ticks:
        headings = np.exp(1j * np.angle(as_vectors(tick.velocities)))
        # Everyone keeps in step, at one stride a second.
        legs = legs_of(as_vectors(tick.positions), headings, np.array([STRIDE * tick.time]))
        yield np.hstack([room, ranges_to_circles(beams, legs.ravel() - origin, LEG)]).min(axis=1)
