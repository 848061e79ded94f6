"""The limit at walls: a path goes round what it can, and slides along the rest."""

import numpy as np

from sfm_predictor.base.arrays import Bools, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled, unit
from sfm_predictor.scene.sliding import is_clear, slide_in_sight
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, room_at

# Metres that a way round keeps from walls, or half of the person's own distance if that is less.
ELBOW_ROOM = 0.25
# Metres to the left of where a person is heading, at which they look for a way round.
DETOURS = np.outer(np.geomspace(0.15, 2.5, 12), [-1, 1]).ravel()


def keep_within_walls(paths: Vectors, walls: Walls, steps_ahead: int = 0) -> Vectors:
    """Changes paths, which begin with the present place, and gives them back."""
    if len(walls.pieces):
        _walk(paths.reshape(-1, paths.shape[-1]), walls, steps_ahead)
    return paths


def in_sight(places: Vectors, others: Vectors, walls: Walls) -> Bools:
    seen = np.ones(np.broadcast(places, others).shape, bool)
    if len(walls.pieces):
        _look((places * seen).ravel(), (others * seen).ravel(), walls, seen.ravel())
    return seen


@helper
def is_free(walls: Walls, start: complex, end: complex, width: float) -> bool:
    middle = scaled(start + end, 0.5)
    if room_at(walls, middle.real, middle.imag) > length(end - middle) + width:
        return True
    return free_length(walls, start.real, start.imag, end.real, end.imag, width) == FAR


@kernel
def _look(places: Vectors, others: Vectors, walls: Walls, seen: Bools) -> None:
    for n in range(len(seen)):
        seen[n] = is_free(walls, places[n], others[n], walls.margin / 2)


@helper
def _way_round(walls: Walls, at: complex, ahead: complex) -> complex:
    """The least turn that gets as far ahead, as a unit vector. It is 0 if none does."""
    if is_free(walls, at, at + ahead, ELBOW_ROOM):
        return 1 + 0j
    clearance = nearest_wall(walls, at.real, at.imag)[0]
    width = max(min(clearance / 2, ELBOW_ROOM), walls.margin / 4)
    ahead = scaled(ahead, min((clearance + 1) / length(ahead), 1.0))  # what is near comes first
    for k in range(-1, len(DETOURS)):
        turn = complex(1, DETOURS[k] / length(ahead) if k >= 0 else 0.0)
        if is_free(walls, at, at + ahead * turn, width):
            return unit(turn)
    return 0j


@kernel
def _walk(paths: Vectors, walls: Walls, steps_ahead: int) -> None:
    for path in paths:
        at, before, turn, looks = path[0], path[0], 1 + 0j, steps_ahead > 0
        for k in range(1, len(path)):
            if looks and (turn != 1 or (k - 1) % max(steps_ahead // 2, 1) == 0):
                turn = _way_round(walls, at, path[min(k + steps_ahead, len(path)) - 1] - before)
                looks, turn = turn != 0, turn if turn != 0 else 1 + 0j
            step, before = turn * (path[k] - before), path[k]
            if is_clear(walls, at.real, at.imag, step.real, step.imag):
                path[k] = at = at + step
            else:
                path[k] = at = complex(
                    *slide_in_sight(walls, at.real, at.imag, step.real, step.imag)
                )
