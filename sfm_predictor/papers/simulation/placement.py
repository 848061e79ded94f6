"""Finds each member of a crowd a place of their own in its area."""

from collections import defaultdict

import numpy as np
from scipy.spatial import cKDTree

from sfm_predictor.base.arrays import Floats
from sfm_predictor.base.errors import InputError
from sfm_predictor.base.geometry import norm
from sfm_predictor.papers.simulation.scenario import Person
from sfm_predictor.scene.walls import Walls, clearances

# The room that anyone takes, even in a model whose people are points.
LEAST_RADIUS = 0.18
ATTEMPTS = 2000
# A crowd is jammed if this many attempts leave so many pairs, and this share of their overlap.
JAM_ATTEMPTS, JAM_PAIRS, JAM_SHARE = 25, 500, 0.97


def place(
    people: list[Person], radii: Floats, starts: Floats, walls: Walls, rng: np.random.Generator
) -> Floats:
    """Scatter people at random, then nudge apart those who enter together and overlap."""
    areas = np.array([person.area for person in people])
    low, high = areas[:, :2], areas[:, 2:]
    movable = np.array([person.in_crowd for person in people])
    radii = np.maximum(radii, LEAST_RADIUS)
    positions = rng.uniform(low, high)
    for _ in range(ATTEMPTS):
        in_wall = movable & (clearances(walls, positions) < radii)
        if not in_wall.any():
            break
        positions[in_wall] = rng.uniform(low[in_wall], high[in_wall])
    else:
        raise _no_room(people[int(in_wall.argmax())].title)

    # A crush has millions of pairs, so it is refused before they are listed.
    shares = np.pi * radii**2 / (high - low + 2 * radii[:, None]).prod(axis=1)
    covered: dict[tuple[str, float], float] = defaultdict(float)
    for person, start, share in zip(people, starts, shares, strict=True):
        covered[person.title, start] += share
        if covered[person.title, start] > 1:
            raise _no_room(person.title)
    last_overlap = np.inf
    for attempt in range(ATTEMPTS):
        i, j = cKDTree(positions).query_pairs(2 * radii.max(), output_type="ndarray").T
        apart = positions[i] - positions[j]
        overlap = radii[i] + radii[j] - norm(apart)
        clash = (overlap > 0) & (starts[i] == starts[j]) & (movable[i] | movable[j])
        if not clash.any():
            return positions
        i, j = i[clash], j[clash]
        if attempt % JAM_ATTEMPTS == 0:
            if len(i) > JAM_PAIRS and overlap[clash].sum() > JAM_SHARE * last_overlap:
                break
            last_overlap = overlap[clash].sum()
        apart = apart[clash] + rng.normal(0, 0.01, (len(i), 2))
        push = apart * ((0.5 * overlap[clash] + 0.003) / norm(apart))[:, None]
        moved = positions.copy()
        np.add.at(moved, i, push)
        np.add.at(moved, j, -push)
        moved = moved.clip(low, high)
        clear = clearances(walls, moved) >= radii
        positions[clear] = moved[clear]
    raise _no_room(people[i[0] if movable[i[0]] else j[0]].title)


def _no_room(title: str) -> InputError:
    return InputError(f"{title} does not fit its area: give it more open floor, or fewer people")
