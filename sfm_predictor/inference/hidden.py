"""Plans are made from each person's last sighting. This brings them up to the present."""

import numpy as np

from sfm_predictor.base.arrays import Floats, Ints, Structs, Vectors
from sfm_predictor.base.jit import helper, kernel
from sfm_predictor.base.vectors import scaled
from sfm_predictor.inference.model import SPLINE_STEP, spline_table
from sfm_predictor.inference.walls import keep_within_walls
from sfm_predictor.scene.memory import KNOTS
from sfm_predictor.scene.walls import Walls

# The walk since then is kept within the walls in this many steps.
STEPS = 12


def catch_up(people: Structs, plans: Vectors, walls: Walls) -> Vectors:
    """N, K: where each plan has led by now. What is left of the plans replaces them."""
    starts = people["position"][:, None].repeat(plans.shape[1], 1)
    if len(rows := people["unseen"].nonzero()[0]):
        walked = np.empty((len(rows), plans.shape[1], STEPS if len(walls.pieces) else 1), complex)
        room = np.empty(plans.shape[2], complex)
        _divide(people, rows, spline_table(plans.shape[2]), room, walked, plans)
        if len(walls.pieces):
            keep_within_walls(walked, 0, starts[rows], walls)
        starts[rows] = walked[..., -1]
    return starts


@helper
def _at(plan: Vectors, table: Floats, time: float) -> complex:
    row, place = min(int(time / SPLINE_STEP), len(table) - 2), 0j
    share = time / SPLINE_STEP - row
    for k in range(len(plan)):
        place += scaled(plan[k], table[row, k] + share * (table[row + 1, k] - table[row, k]))
    return place


@kernel
def _divide(
    people: Structs, rows: Ints, table: Floats, plan: Vectors, walked: Vectors, plans: Vectors
) -> None:
    for n in range(len(rows)):
        person, steps = people[rows[n]], walked.shape[2]
        for mode in range(plans.shape[1]):
            left, so_far = plans[rows[n], mode], 0j
            for k in range(len(plan)):
                plan[k] = left[k]
            for step in range(steps):
                so_far = _at(plan, table, person["unseen"] * (step + 1) / steps)
                walked[n, mode, step] = person["position"] + so_far
            for k in range(len(plan)):
                left[k] = _at(plan, table, person["unseen"] + KNOTS[k]) - so_far
