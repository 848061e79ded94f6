"""Walls in a forecast: plans are routed round them, and no path crosses one."""

import numpy as np

from sfm_predictor.base.arrays import Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import length, scaled
from sfm_predictor.papers.integration import is_clear, slide_in_sight
from sfm_predictor.scene.walls import FAR, Walls, free_length, nearest_wall, room_at

# Metres that a route keeps from walls, or this share of the person's own distance if that is less.
BERTH, CLOSE_SHAVE = 0.25, 0.5
# Metres to either side of a plan at which a route is looked for.
SHIFTS = np.array([0.12, 0.25, 0.45, 0.7, 1.0, 1.4, 1.9, 2.5])


@helper
def free_ahead(walls: Walls, start: complex, end: complex, width: float) -> float:
    middle = scaled(start + end, 0.5)
    if room_at(walls, middle.real, middle.imag) > length(end - middle) + width:
        return FAR
    return free_length(walls, start.real, start.imag, end.real, end.imag, width)


@helper
def berth_at(walls: Walls, position: complex) -> float:
    """0 for someone seen inside a wall, where the map must be wrong."""
    clearance = nearest_wall(walls, position.real, position.imag)[0]
    return min(CLOSE_SHAVE * clearance, BERTH) if clearance > walls.margin else 0.0


@helper
def _knot(plan: Vectors, k: int, shift: complex, ramp: float) -> complex:
    """A knot of a plan that moves aside by `shift` over its first `ramp` metres."""
    return plan[k] + scaled(shift, min(length(plan[k]) / ramp, 1.0)) if k >= 0 else 0j


@helper
def _route(walls: Walls, start: complex, plan: Vectors, leg: int, berth: float, hit: float) -> bool:
    """Shift a plan by the least that clears one leg, and gets past what it hits after `hit` m."""
    along = plan[leg] - plan[leg - 1] if leg else plan[0]
    left = scaled(1j * along, 1 / length(along))
    for trial in range(2 * len(SHIFTS)):
        size = SHIFTS[trial // 2]
        shift, ramp = scaled(left, size if trial % 2 else -size), max(hit, size / 2)
        k = min(leg + 1, len(plan) - 1)
        while k >= 0:
            end, begin = (
                start + _knot(plan, k, shift, ramp),
                start + _knot(plan, k - 1, shift, ramp),
            )
            if free_length(walls, end.real, end.imag, begin.real, begin.imag, berth) < FAR:
                break
            k -= 1
        if k < 0:
            for k in range(len(plan)):
                plan[k] = _knot(plan, k, shift, ramp)
            return True
    return False


@kernel
def route_round_walls(plans: Vectors, people: Structs, walls: Walls) -> None:
    """Bends each of N, K plans, in place. One that finds no way round walks up to the wall."""
    for n in range(len(plans)):
        start = people[n]["position"]
        berth = berth_at(walls, start)
        for mode in range(plans.shape[1] if berth else 0):
            plan, before = plans[n, mode], 0j
            for leg in range(len(plan)):
                free = free_ahead(walls, start + before, start + plan[leg], berth)
                if free < FAR and not _route(walls, start, plan, leg, berth, length(before) + free):
                    break
                before = plan[leg]


@kernel
def keep_within_walls(paths: Vectors, first: int, starts: Vectors, walls: Walls) -> None:
    """From the `first` of K on, each step of N, K paths slides along any wall that it meets."""
    for n in range(len(paths)):
        for mode in range(first, paths.shape[1]):
            at = before = starts[n, mode]
            for k in range(paths.shape[2]):
                step, before = paths[n, mode, k] - before, paths[n, mode, k]
                if is_clear(walls, at.real, at.imag, step.real, step.imag):
                    at += step
                else:
                    at = complex(*slide_in_sight(walls, at.real, at.imag, step.real, step.imag))
                paths[n, mode, k] = at
